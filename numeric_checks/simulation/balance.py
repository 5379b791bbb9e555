"""A right side as inflow + rate*state, and the exponential step that this form allows.

The step is of second order, exact for constant inflow and rate, keeps a state positive while its inflow
is, and leaves a steady state of an ordinary equation where it is.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from numeric_checks.simulation.evaluation import Scope
from numeric_checks.simulation.quadrature import Value
from symbolic.statement.build import add, divide, multiply, negate
from symbolic.statement.expressions import (
    TIME,
    ZERO,
    Expr,
    Named,
    Negation,
    Product,
    Quotient,
    State,
    Sum,
    Symbol,
)
from symbolic.statement.model import Equation
from symbolic.statement.trees import has_state

TINY = 1e-150  # age profiles are kept above this, so that the ratio of two of them stays defined


class Flow(NamedTuple):
    inflow: Value
    rate: Value


@dataclass(frozen=True)
class Balance:
    state: State
    inflow: Expr
    own: Expr  # the terms that have the state as a factor

    @classmethod
    def of(cls, equation: Equation) -> "Balance":
        state = State(equation.state, TIME, Symbol(equation.age) if equation.age else None)
        return cls(state, *_split(equation.right, state, {}))

    def flow(self, scope: Scope) -> Flow:
        size = scope.value(self.state)
        return Flow(scope.value(self.inflow), scope.value(self.own) / (size + (size == 0)))


def _split(node: Expr, state: State, done: dict[Expr, tuple[Expr, Expr]]) -> tuple[Expr, Expr]:
    """Two expressions that add up to the node; the second has the state as a factor of each term."""
    if node is state:
        return ZERO, node
    if has_state(node) and node not in done:
        match node:
            case Sum(terms):
                inflows, owns = zip(*(_split(term, state, done) for term in terms), strict=True)
                done[node] = add(*inflows), add(*owns)
            case Product(factors):
                inflow, own = _split(factors[0], state, done)
                for factor in factors[1:]:
                    free, bound = _split(factor, state, done)
                    inflow, own = multiply(inflow, free), add(multiply(inflow, bound), multiply(own, factor))
                done[node] = inflow, own
            case Negation(operand):
                inflow, own = _split(operand, state, done)
                done[node] = negate(inflow), negate(own)
            case Quotient(numerator, denominator):
                inflow, own = (_over(part, denominator) for part in _split(numerator, state, done))
                done[node] = inflow, own
            case Named(_, _, body):
                done[node] = _split(body, state, done)
    return done.get(node, (node, ZERO))


def _over(numerator: Expr, denominator: Expr) -> Expr:
    return ZERO if numerator is ZERO else divide(numerator, denominator)


def step_factors(first: Flow, second: Flow, length: Value) -> tuple[Value, Value]:
    """(p, q) such that the step from one flow to the other takes x to p*x + q."""
    exponent = length * (first.rate + second.rate) / 2 - 1e-300  # never 0, so the quotient is defined
    return np.exp(exponent), length * np.expm1(exponent) / exponent * (first.inflow + second.inflow) / 2
