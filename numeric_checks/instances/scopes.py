"""The context in which an expression is turned into a formula."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from numeric_checks.arithmetic.calculus import Range
from numeric_checks.arithmetic.nodes import ZERO, Node, bound
from symbolic.statement.expressions import TIME, Expr


class Unsupported(Exception):
    """The theorem has a construct for which no instance can be built."""


@dataclass(frozen=True)
class Scope:
    """Where an expression is read: the values of bound names and of t, and the integrals around it."""

    names: Mapping[str, Node] = field(default_factory=lambda: {TIME.name: ZERO})
    at_rest: bool = False  # every state is at its equilibrium value
    depth: int = 0
    ranges: tuple[Range, ...] = ()
    steps: tuple[Node, ...] = ()
    solving: tuple[str, Node, Node] | None = None  # a steady profile being found: its name, age and value
    done: dict[Expr, Node] = field(default_factory=dict, init=False)

    def fresh(self) -> tuple[Node, Scope]:
        return bound(self.depth), replace(self, depth=self.depth + 1)

    def naming(self, names: Mapping[str, Node]) -> Scope:
        return replace(self, names={**self.names, **names})
