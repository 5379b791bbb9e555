"""The intermediate value theorem, on an interval that starts at 0.

A tree that is defined and has a derivative is continuous; its integrals are taken to converge.
"""

from dataclasses import replace
from functools import partial

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import NIL, Monomial, Poly, Rational
from symbolic.algebra.signs import NEGATIVE, NONPOSITIVE, POSITIVE, Sign
from symbolic.certificate.local import Crossing
from symbolic.checker.local.premises import limit_at, require_constant, require_positive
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
    at = partial(limit_at, judge, inner, name)
    start = at(function, ZERO)
    finish = _leading(algebra, inner.scope.value(function), variable) if end is None else at(function, end)
    return at(slope, ZERO) if algebra.is_zero(start) else start, -finish


def _leading(algebra: Algebra, poly: Poly, variable: int) -> Poly:
    """The limit of poly/x^n as x grows without bound, where x^n is the highest power in it."""
    degree = max(poly.powers_of(variable), default=0)
    scaled = poly.scaled(((variable, -degree),) if degree else ())
    groups = scaled.collect(lambda index: variable in algebra.inside[index])
    demand(all(_fades(algebra, key, variable) for key in groups if key), "a limit at infinity is not known")
    return groups.get((), NIL)


def _fades(algebra: Algebra, monomial: Monomial, variable: int) -> bool:
    """Whether its modulus falls to 0 monotonically, as then does that of its integral."""
    trends = [_trend(algebra, *pair, variable) for pair in monomial if variable in algebra.inside[pair[0]]]
    return Sign.total(trends) is NEGATIVE


def _trend(algebra: Algebra, index: int, exponent: Rational, variable: int) -> Sign:
    """Negative if the power falls to 0; nonpositive if it does not rise."""
    atom = algebra.atoms[index]
    if index == variable:
        return Sign.of(exponent)
    if atom.kind == "integral" and variable not in algebra.nested(*algebra.bound_by(index)[1:]):
        return -Sign.of(exponent) if _fades(algebra, atom.parts[1].first()[0], variable) else Sign.ANY
    powers = atom.parts[0].powers_of(variable) if atom.kind in ("sum", "exp") else {}
    if not powers or min(powers) < 0 or variable in algebra.nested(*powers.values()):
        return Sign.ANY
    if atom.kind == "sum":
        rises = Sign.total(map(algebra.sign, powers.values())).is_strict
        unbounded = algebra.sign(powers[max(powers)]).is_strict
        return (NEGATIVE if unbounded else NONPOSITIVE) if rises and exponent < 0 else Sign.ANY
    return Sign.of(exponent) * Sign.total(algebra.sign(part) for power, part in powers.items() if power)
