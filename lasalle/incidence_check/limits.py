"""Leading terms as one coordinate falls to 0. The checker has no limits, so these rules are trusted.

Every sign and every zero that a rule needs is proved by the checker, for all positive values of the
other coordinate. So each estimate is uniform where that coordinate stays in a compact set.
"""

from dataclasses import dataclass

from lasalle.incidence_check.oracle import Oracle
from lasalle.incidence_check.problem import I, S
from symbolic.checker.derivative import slope_at
from symbolic.statement.build import add, divide, multiply, negate, number, subtract
from symbolic.statement.expressions import (
    ONE,
    ZERO,
    Apply,
    Expr,
    Negation,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
)
from symbolic.statement.model import Model, Parameter
from symbolic.statement.trees import free_names

MAX_CANCELLATIONS = 4
_HALF = Quotient(ONE, number(2))


class NoLimit(Exception):
    """No rule applies."""


@dataclass(frozen=True)
class Leading:
    """x^order*(size + o(1)). The order holds only parameters. The size may be 0."""

    order: Expr
    size: Expr


def derivative(oracle: Oracle, formula: Expr, variable: Symbol) -> Expr:
    model = Model(tuple(map(Parameter, oracle.problem.parameters)), ())
    return slope_at(formula, variable.name, variable, model, set())


@dataclass(frozen=True)
class Limits:
    """For formulas that are defined on the open quadrant. May raise NoLimit, or the oracle's Split."""

    oracle: Oracle
    variable: Symbol
    cancellations: int = 0

    def leading(self, node: Expr) -> Leading:
        if self.variable.name not in free_names(node):
            return Leading(ZERO, node)
        match node:
            case Symbol():
                return Leading(ONE, ONE)
            case Negation(operand):
                inner = self.leading(operand)
                return Leading(inner.order, negate(inner.size))
            case Product(factors):
                parts = [self.leading(factor) for factor in factors]
                return Leading(add(*(p.order for p in parts)), multiply(*(p.size for p in parts)))
            case Quotient(top, bottom):
                above, below = self.leading(top), self.leading(bottom)
                _require(self.oracle.is_nonzero(below.size))
                return Leading(subtract(above.order, below.order), divide(above.size, below.size))
            case Sum(terms):
                return self._sharpened(node, self._total([self.leading(term) for term in terms]))
            case Power(base, exponent):
                return self._power(base, exponent)
            case Apply("sqrt", argument):
                return self._power(argument, _HALF)
            case Apply("exp", argument):
                return Leading(ZERO, Apply("exp", self.limit(argument)))
            case Apply(function, argument):
                _require(self.oracle.is_positive(limit := self.limit(argument)))
                return self._sharpened(node, Leading(ZERO, Apply(function, limit)))
        raise NoLimit

    def limit(self, node: Expr) -> Expr:
        """The limit, which must be finite."""
        term = self.leading(node)
        sign = self.oracle.sign(term.order)
        _require(sign >= 0)
        return ZERO if sign else term.size

    def _total(self, terms: list[Leading]) -> Leading:
        least = terms[0]
        for term in terms[1:]:
            sign = self.oracle.sign(subtract(term.order, least.order))
            least = Leading(least.order, add(least.size, term.size)) if sign == 0 else least
            least = term if sign < 0 else least
        return least

    def _power(self, base: Expr, exponent: Expr) -> Leading:
        inner = self.leading(base)
        if {S.name, I.name} & free_names(exponent):
            _require(self.oracle.is_zero(inner.order) and self.oracle.is_positive(inner.size))
            return Leading(ZERO, Power(inner.size, self.limit(exponent)))
        # The checker raises a size to a power only if it is positive, or 0, or the exponent is whole.
        size = ONE if inner.size is ONE else Power(inner.size, exponent)
        _require(self.oracle.is_defined(size))
        return Leading(multiply(inner.order, exponent), size)

    def _sharpened(self, node: Expr, term: Leading) -> Leading:
        """Where the leading terms cancel and the node tends to 0, it is the integral of its derivative."""
        oracle = self.oracle
        if self.cancellations >= MAX_CANCELLATIONS or not oracle.is_zero(term.size):
            return term
        if not oracle.is_nonnegative(term.order):
            return term
        deeper = Limits(oracle, self.variable, self.cancellations + 1)
        slope = deeper.leading(derivative(oracle, node, self.variable))
        order = add(slope.order, ONE)
        return Leading(order, divide(slope.size, order)) if oracle.is_positive(order) else term


def _require(condition: bool) -> None:
    if not condition:
        raise NoLimit
