"""The intermediate value theorem, on an interval that starts at 0."""

from dataclasses import replace
from functools import partial

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import NIL, Poly
from symbolic.algebra.signs import NEGATIVE, POSITIVE
from symbolic.certificate.local import Crossing
from symbolic.checker.continuity import limit_at
from symbolic.checker.convergence import trend
from symbolic.checker.local.premises import require_constant, require_positive
from symbolic.checker.rejection import demand
from symbolic.checker.rules import Judge
from symbolic.statement.expressions import ZERO, Expr


def on_interval(judge: Judge, name: str, end: Expr | None) -> Judge:
    """The judge for whom `name` is any point strictly between 0 and `end`."""
    inner = judge.for_all(name)
    if end is None:
        return inner
    require_constant(end, also=name)
    algebra, high = judge.scope.algebra, judge.scope.required(end, POSITIVE)
    point = Poly.atom(algebra.variable(name, NIL, high))
    algebra.learn(algebra.factored(high - point), POSITIVE)
    return replace(judge, scope=judge.scope.binding({name: point}))


def check_crossing(crossing: Crossing, name: str, judge: Judge) -> None:
    start, finish = margins(crossing.function, name, crossing.end, judge)
    require_positive(judge, start, crossing.start, "the function just above 0")
    require_positive(judge, finish, crossing.finish, "the fall of the function at the end")


def margins(function: Expr, name: str, end: Expr | None, judge: Judge) -> tuple[Poly, Poly]:
    """If both are positive, the function is positive near 0 and negative near the end."""
    require_constant(function)
    inner = on_interval(judge, name, end)
    algebra, slope = judge.scope.algebra, judge.slope(function, name)
    (variable,) = inner.scope.bound[name].atoms
    at = partial(limit_at, judge.scope, inner.scope, name)
    start = at(function, ZERO)
    finish = _leading(algebra, inner.scope.value(function), variable) if end is None else at(function, end)
    return at(slope, ZERO) if algebra.is_zero(start) else start, -finish


def _leading(algebra: Algebra, poly: Poly, variable: int) -> Poly:
    """The limit of poly/x^n as x grows without bound, where x^n is the highest power in it."""
    degree = max(poly.powers_of(variable), default=0)
    scaled = poly.scaled(((variable, -degree),) if degree else ())
    groups = scaled.collect(lambda index: variable in algebra.inside[index])
    fades = all(trend(algebra, key, variable) is NEGATIVE for key in groups if key)
    demand(fades, "a limit at infinity is not known")
    return groups.get((), NIL)
