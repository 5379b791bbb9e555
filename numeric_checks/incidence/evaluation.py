"""Expression trees and comparisons at one point."""

from collections.abc import Callable, Mapping
from functools import reduce
from operator import add, mul

from flint import fmpq

from numeric_checks.incidence.jets import UNIT, Jet, Real, Unknown
from symbolic.statement.expressions import (
    Apply,
    Call,
    Derivative,
    Expr,
    Named,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
)
from symbolic.statement.relations import Comparison

BITS = 320
Values = dict[str, Real]
Function = Callable[..., Jet]


class Point:
    """`function` gives the value of every `Call`. Use it inside `flint.ctx.workprec(BITS)`."""

    def __init__(self, values: Mapping[str, Real], function: Function | None = None) -> None:
        self.values = values
        self.function = function
        self._jets: dict[Expr, Jet] = {}

    def value(self, node: Expr) -> Real:
        """Raises Undefined or Unknown."""
        return self._jet(node).value

    def gap(self, comparison: Comparison) -> Real:
        """Positive inside the set that the comparison describes, and 0 on its edge."""
        difference = self.value(comparison.left) - self.value(comparison.right)
        return -difference if comparison.operator in ("<", "<=") else difference

    def meets(self, comparison: Comparison) -> bool | None:
        """None if a ball is too wide to tell."""
        gap = self.gap(comparison)
        if gap == 0:
            return comparison.operator in ("=", "<=", ">=")
        if gap > 0:
            return comparison.operator != "="
        return False if gap < 0 else None

    def _jet(self, node: Expr) -> Jet:
        jet = self._jets.get(node)
        if jet is None:
            jet = self._jets[node] = self._compute(node)
        return jet

    def _compute(self, node: Expr) -> Jet:
        match node:
            case Symbol(name):
                return Jet(self.values[name])
            case Product(factors):
                return reduce(mul, map(self._jet, factors))
            case Sum(terms):
                return reduce(add, map(self._jet, terms))
            case Quotient(top, bottom):
                return self._jet(top) / self._jet(bottom)
            case Number(value):
                return Jet(fmpq(value.numerator, value.denominator))
            case Negation(operand):
                return -self._jet(operand)
            case Power(base, exponent):
                return self._jet(base) ** self._jet(exponent)
            case Apply("exp", argument):
                return self._jet(argument).exp()
            case Apply("sqrt", argument):
                return self._jet(argument).sqrt()
            case Apply(function, argument):
                inner = self._jet(argument)
                return inner.log() if function == "ln" else inner - 1 - inner.log()
            case Named(_, _, body):
                return self._jet(body)
            case Derivative(body, variable, at):
                return self._slope(body, variable, at)
            case Call(_, arguments, ()) if self.function:
                return self.function(*map(self._jet, arguments))
        raise TypeError(f"a {type(node).__name__} has no value at a point")

    def _slope(self, body: Expr, variable: str, at: Expr) -> Jet:
        moving = Point(self.values, self.function)
        moving._jets[Symbol(variable)] = Jet(self.value(at), UNIT)
        slope = moving._jet(body).slope
        if slope is None:
            raise Unknown
        return Jet(slope, None)
