"""What the numeric checks hand back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from symbolic.statement.expressions import Expr, State
from symbolic.statement.model import Model, Theorem

if TYPE_CHECKING:
    from numeric_checks.instances.confirmation import Instance

Goal = str | int
""" "minimum" for V >= V(equilibrium), "decrease" for V' <= 0, or the index of a claim."""

Certify = Callable[[Theorem], bool]
"""Proves a theorem that has only claims, or says that it cannot."""


@dataclass(frozen=True)
class Witness:
    """Proof that the hypotheses, the equilibrium and the region can all be met."""

    instance: Instance = field(repr=False)


@dataclass(frozen=True)
class Counterexample:
    """Exact data that meet every hypothesis and violate a goal.

    `values` is keyed "beta", "S", "S_star". `functions` pairs f(tau), I(t - tau) or s(t, a) with its
    formula. `value` is V', or V - V(equilibrium), or the left side of a claim minus its right side.
    If `is_rounded`, the data hold a root with no closed form. It was confirmed as an interval, and the
    numbers that depend on it are written as decimals. For a claim about the dynamics, `finding` says in
    words what was confirmed, and `value` is the number in it, or empty.
    """

    violates: Goal
    values: dict[str, Expr]
    functions: tuple[tuple[Expr, Expr], ...]
    value: str
    is_rounded: bool = False
    finding: str = ""

    def at_rest(self, model: Model) -> Counterexample:
        """Without the present state and its past, for when only the equilibrium matters."""
        values = {name: value for name, value in self.values.items() if name not in model.states}
        functions = tuple(pair for pair in self.functions if not isinstance(pair[0], State))
        return replace(self, values=values, functions=functions)


@dataclass(frozen=True)
class Refutation:
    """A confirmed counterexample if one was found, and the number of admissible samples tried."""

    counterexample: Counterexample | None
    samples: int


class Disagreement(Exception):
    """The two sides of a proved identity differ at a confirmed sample: a fault in the program."""
