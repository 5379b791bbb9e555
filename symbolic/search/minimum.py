"""V >= V(equilibrium). Most parts of V show this by their shape, and are not multiplied out."""

from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import NONNEGATIVE
from symbolic.certificate.reasons import Evident, Reason
from symbolic.search.combining import integrated, plus, times
from symbolic.search.prover import prove
from symbolic.search.situation import Situation
from symbolic.search.workspace import FAILURES
from symbolic.statement.build import add, divide, multiply, subtract
from symbolic.statement.expressions import ONE, Expr, Integral, Product, Quotient
from symbolic.statement.trees import at_equilibrium, has_state, substitute, summands, unnamed


def above_equilibrium(situation: Situation, tree: Expr) -> Reason | None:
    parts = summands(tree)
    reasons = [_by_shape(situation, part) for part in parts]
    rest = add(*(part for part, reason in zip(parts, reasons, strict=True) if reason is None))
    if (last := prove(situation, _excess(situation, rest), [rest])) is not None:
        return plus([*(reason for reason in reasons if reason), last])
    return prove(situation, _excess(situation, tree), [tree]) if any(reasons) else None


def _excess(situation: Situation, tree: Expr) -> Poly:
    return situation.scope.value(subtract(tree, at_equilibrium(tree)))


def _by_shape(situation: Situation, part: Expr) -> Reason | None:
    scope = situation.scope
    if scope.sign(part).within(NONNEGATIVE) and scope.algebra.is_zero(scope.value(at_equilibrium(part))):
        return Evident(part)
    weight, core = _weighted(part)
    try:
        if isinstance(core, Integral):
            inner = _under_integral(situation, core)
        else:
            inner = above_equilibrium(situation, core) if weight is not ONE else None
        is_evident = scope.sign(weight).within(NONNEGATIVE)
        sign = inner and (Evident(weight) if is_evident else prove(situation, scope.value(weight)))
    except FAILURES:
        return None
    return times(sign, inner) if sign and inner else None


def _weighted(part: Expr) -> tuple[Expr, Expr]:
    """A factor that is free of the states, and the rest."""
    inner = unnamed(part)
    if isinstance(inner, Quotient) and not has_state(inner.denominator):
        weight, core = _weighted(inner.numerator)
        return divide(weight, inner.denominator), core
    if isinstance(inner, Product) and sum(map(has_state, inner.factors)) == 1:
        weight, core = _weighted(next(filter(has_state, inner.factors)))
        return multiply(*(factor for factor in inner.factors if not has_state(factor)), weight), core
    return ONE, inner


def _under_integral(situation: Situation, integral: Integral) -> Reason | None:
    algebra, writer = situation.algebra, situation.writer
    name = situation.fresh(integral.variable)
    scope, variable, direction = situation.scope.under_integral(name, integral.low, integral.high)
    low, high = limits = algebra.atoms[variable].parts
    if (
        direction < 0
        or any(map(algebra.varies, limits))
        or not algebra.orientation(*limits).within(NONNEGATIVE)
    ):
        return None
    body = substitute(integral.body, {integral.variable: writer.expanded(scope.bound[name])})
    inner = above_equilibrium(situation.within(situation.scope.binding({name: Poly.atom(variable)})), body)
    return inner and integrated(name, writer.expanded(low), writer.expanded(high), inner)
