"""An incidence function, with what is assumed of its parameters."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from symbolic.statement.expressions import Derivative, Expr, Symbol
from symbolic.statement.relations import Comparison
from symbolic.statement.trees import substitute

S, I = Symbol("S"), Symbol("I")  # noqa: E741
S_STAR, I_STAR, S0 = Symbol("S_star"), Symbol("I_star"), Symbol("S0")
COORDINATES = tuple(symbol.name for symbol in (S, I, S_STAR, I_STAR, S0))


@dataclass(frozen=True)
class Problem:
    """For a Python function, `formula` is the call f(S, I).

    S_star, I_star and S0 are among the `parameters` only if the formula or an assumption names them.
    """

    formula: Expr
    parameters: tuple[str, ...] = ()
    assumptions: tuple[Comparison, ...] = ()
    function: Callable[[Any, Any], Any] | None = None
    warnings: tuple[str, ...] = ()

    def f(self, susceptible: Expr, infected: Expr) -> Expr:
        return substitute(self.formula, {S.name: susceptible, I.name: infected})

    def partial(self, variable: Symbol, susceptible: Expr = S, infected: Expr = I) -> Expr:
        """f_1 or f_2 at a point."""
        general = Derivative(self.formula, variable.name, variable)
        return substitute(general, {S.name: susceptible, I.name: infected})

    def assuming(self, *more: Comparison) -> Problem:
        return replace(self, assumptions=(*self.assumptions, *more))
