"""The functions of one quantity from which parts are made. Each is least, and 0, at the equilibrium."""

from symbolic.checker.meanings import Scope
from symbolic.statement.build import add, divide, number, power, subtract
from symbolic.statement.expressions import Apply, Expr
from symbolic.statement.trees import at_equilibrium, summands


def steady_value(scope: Scope, quantity: Expr) -> Expr:
    """Without the terms that vanish at the equilibrium."""
    terms = [at_equilibrium(term) for term in summands(quantity)]
    return add(*(term for term in terms if not scope.algebra.is_zero(scope.value(term))))


def volterra(quantity: Expr, steady: Expr) -> tuple[Expr, Expr]:
    """x_star and g(x/x_star); or 1 and x itself where x_star is 0."""
    if steady is number(0):
        return number(1), quantity
    return steady, Apply("g", divide(quantity, steady))


def square(quantity: Expr, steady: Expr) -> tuple[Expr, Expr]:
    return divide(number(1), number(2)), power(subtract(quantity, steady), 2)
