"""The sign that the shape of a defined tree shows, with nothing multiplied out."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symbolic.algebra.polynomials import UNIT
from symbolic.algebra.signs import ANY, NONNEGATIVE, NONZERO, POSITIVE, Sign
from symbolic.statement.expressions import (
    Apply,
    Call,
    Expr,
    Integral,
    Named,
    Negation,
    Power,
    Product,
    Quotient,
    State,
    Steady,
    Sum,
    Symbol,
)
from symbolic.statement.trees import free_names

if TYPE_CHECKING:
    from symbolic.checker.meanings import Scope


def shape_sign(scope: Scope, node: Expr) -> Sign:
    setting, sign = scope.setting, scope.sign
    match node:
        case Product(factors):
            return Sign.product(map(sign, factors))
        case Quotient(top, bottom):
            return sign(top) * (sign(bottom) & NONZERO)
        case Sum(terms):
            return Sign.total(map(sign, terms))
        case Symbol(name) if name not in scope.bound:
            return setting.symbol_signs.get(name, ANY)
        case State(name) | Steady(name) if name in setting.without_inflow:
            return ANY
        case State(name):
            return setting.state_signs.get(name, ANY)
        case Steady(name):
            fixed = setting.fixed.get(name)
            return POSITIVE if fixed is None else ANY if scope.bound or free_names(node) else sign(fixed)
        case Negation(operand):
            return -sign(operand)
        case Named(_, _, body):
            return sign(body)
        case Power(base, exponent):
            whole = scope.value(exponent).as_number()
            if whole is not None and whole.denominator == 1:
                return sign(base) ** whole if whole else POSITIVE
            return sign(base) & NONNEGATIVE
        case Apply("ln", argument):
            return scope.algebra.sign(scope.value(argument) - UNIT)
        case Apply(function, argument):
            return {"g": NONNEGATIVE, "exp": POSITIVE}.get(function) or sign(argument) & NONNEGATIVE
        case Call(name, arguments, ()) if all(sign(x) is POSITIVE for x in arguments):
            return NONNEGATIVE if name in setting.kernels else POSITIVE
        case Integral():
            return _of_integral(scope, node)
    return ANY


def _of_integral(scope: Scope, node: Integral) -> Sign:
    inner, variable, direction = scope.under_integral(node.variable, node.low, node.high)
    inner.require_defined(node.body)
    span = scope.algebra.orientation(*scope.algebra.atoms[variable].parts)
    return inner.sign(node.body).averaged * span * Sign.of(direction)
