"""Formulas as expressions of the proof language."""

from fractions import Fraction

from numeric_checks.arithmetic.balls import enclose
from numeric_checks.arithmetic.calculus import expand
from numeric_checks.arithmetic.nodes import ZERO as NO_RATE
from numeric_checks.arithmetic.nodes import Node, add, exp, factors_of, multiply, number, power, walk
from numeric_checks.arithmetic.normal_form import tidy
from symbolic.statement import build
from symbolic.statement.expressions import (
    INFINITY,
    ZERO,
    Apply,
    Expr,
    Integral,
    Negation,
    Number,
    Power,
    Symbol,
)
from symbolic.statement.trees import free_names, fresh_name, substitute

_DIGITS = 20
_BITS = 256


class NoClosedForm(ArithmeticError):
    """The formula holds a number that is known only as the root of an equation."""


def readable(node: Node, variable: Node) -> Node:
    """With like terms collected, if it is a sum of powers times exponentials of the variable."""
    terms = expand(node, variable)
    if terms is None:
        return node
    collected: dict[tuple[int, Node], Node] = {}
    for (degree, rate), coefficient in terms.items():
        key = degree, tidy(rate)
        collected[key] = collected.get(key, NO_RATE) + coefficient
    return add(
        multiply((tidy(coefficient), power(variable, number(degree)), exp(rate * variable)))
        for (degree, rate), coefficient in collected.items()
    )


def has_root(node: Node) -> bool:
    return any(part.op == "root" for part in walk(node))


def to_expression(node: Node) -> Expr:
    if has_root(node):
        raise NoClosedForm
    return _expression(node)


def to_rounded_expression(node: Node) -> Expr:
    """Exact, except that a constant with no closed form becomes a decimal."""
    return _expression(node)


def _decimal(constant: Node) -> Expr:
    ball = enclose(constant, _BITS)
    if not ball.is_finite():
        raise NoClosedForm
    value = Fraction(ball.mid().str(_DIGITS, radius=False))
    return Negation(Number(-value)) if value < 0 else Number(value)


def _expression(node: Node) -> Expr:
    if not node.uses and has_root(node):
        return _decimal(node)
    match node.op:
        case "symbol":
            return Symbol(node.data)
        case "number" | "multiply":
            return _product(node)
        case "add":
            terms = [_expression(term) for term in sorted(node.args, key=lambda term: term.op != "number")]
            return build.add(*sorted(terms, key=lambda term: isinstance(term, Negation)))
        case "power":
            return _product(node) if _is_reciprocal(node) else _power(*node.args)
        case "exp" | "ln":
            return Apply(node.op, _expression(node.args[0]))
        case "positive":
            return _expression(node.args[0])
    body = _expression(node.args[0])
    low, high = map(_expression, node.args[2:]) if node.op == "integral" else (ZERO, INFINITY)
    name = fresh_name("u", free_names(body))
    return Integral(substitute(body, {node.args[1].data: Symbol(name)}), name, low, high)


def _power(base: Node, exponent: Node) -> Expr:
    if exponent.op == "number" and 2 * exponent.data == 1:
        return Apply("sqrt", _expression(base))
    return Power(_expression(base), _expression(exponent))


def _is_reciprocal(node: Node) -> bool:
    return node.op == "power" and node.args[1].op == "number" and node.args[1].sign < 0


def _product(node: Node) -> Expr:
    if node.op == "number":
        return build.number(Fraction(int(node.data.p), int(node.data.q)))
    above, below = [], []
    for factor in factors_of(node):
        if factor.op == "number":
            above.append(build.number(int(factor.data.p)))
            below.append(build.number(int(factor.data.q)))
        elif _is_reciprocal(factor):
            below.append(_expression(power(factor.args[0], -factor.args[1])))
        else:
            above.append(_expression(factor))
    return build.divide(build.multiply(*above), build.multiply(*below))
