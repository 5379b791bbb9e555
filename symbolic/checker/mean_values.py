"""The rules that rest on the mean value theorem, for a function that the certificate chooses."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symbolic.algebra.signs import NONNEGATIVE, NONPOSITIVE, POSITIVE, Sign
from symbolic.certificate.meaning import change, expression_of, fall_of_chords
from symbolic.certificate.reasons import Increasing, Minimum, SameSide, Survival, Tangent
from symbolic.checker.continuity import limit_at, require_continuous
from symbolic.checker.regularity import may_jump, require_proper
from symbolic.checker.rejection import demand
from symbolic.statement.build import multiply, negate, subtract
from symbolic.statement.expressions import INFINITY, ZERO, Expr, Symbol

if TYPE_CHECKING:
    from symbolic.checker.rules import Judge

MeanValue = Increasing | Minimum | SameSide


def mean_value_sign(judge: Judge, reason: MeanValue, *, on_interval: bool = False) -> Sign:
    if isinstance(reason, SameSide):
        return _same_side(judge, reason, on_interval)
    is_strict = slope_sign(judge, reason, on_interval=on_interval) is POSITIVE
    apart = judge.scope.sign(subtract(reason.point, reason.centre)).is_strict
    return POSITIVE if is_strict and apart else NONNEGATIVE


def slope_sign(judge: Judge, reason: Increasing | Minimum, *, on_interval: bool = False) -> Sign:
    inner = _inside(judge, reason, on_interval, reason.function)
    slope = judge.slope(reason.function, reason.variable)
    if isinstance(reason, Minimum):
        slope = multiply(subtract(Symbol(reason.variable), reason.centre), slope)
    return inner.shows(slope, reason.slope, "the slope of a function")


def tangent_sign(judge: Judge, reason: Tangent) -> Sign:
    """Divide the premise by v and let v fall to 0, where F(v)/v tends to F'(0)."""
    scope, name, function = judge.scope, reason.variable, reason.function
    inner = judge.for_all(name)
    scope.required(reason.point, POSITIVE)
    require_proper(function, name)
    start = limit_at(scope, inner.scope, name, function, ZERO)
    demand(scope.algebra.is_zero(start), "a function does not vanish at 0")
    slope = limit_at(scope, inner.scope, name, judge.slope(function, name), ZERO)
    demand(scope.algebra.is_zero(slope - scope.value(reason.slope)), "the slope at 0: the two sides differ")
    inner.shows(fall_of_chords(function, name, reason.point), reason.chords, "the fall of the chords")
    return NONNEGATIVE


def survival_sign(judge: Judge, reason: Survival) -> Sign:
    """F(0) less the loss up to an age is F at that age. As F only falls, the loss has a finite total."""
    name, function = reason.variable, reason.function
    inner = judge.for_all(name)
    if reason.high is not INFINITY:
        judge.scope.required(reason.high, NONNEGATIVE)
    require_proper(function, name)
    inner.scope.required(function, NONNEGATIVE)
    limit_at(judge.scope, inner.scope, name, function, ZERO)
    inner.equal(reason.loss, negate(judge.slope(function, name)), "the loss")
    # The integral is split term by term, so no two terms may cancel.
    algebra, fall = judge.scope.algebra, -inner.scope.value(reason.loss)
    signs = (Sign.of(size) * algebra.monomial_sign(monomial) for monomial, size in fall.terms.items())
    demand(Sign.total(signs).within(NONPOSITIVE), "a term of the loss is not evidently nonnegative")
    judge.scope.require_defined(expression_of(reason, judge.scope.setting.theorem))
    return NONNEGATIVE


def _same_side(judge: Judge, reason: SameSide, on_interval: bool) -> Sign:
    demand(len(reason.functions) == len(reason.sides) == 2, "two functions must change on the same side")
    judge.scope.required(reason.point, POSITIVE)
    inner, free = _inside(judge, reason, on_interval, *reason.functions), Symbol(reason.variable)
    for function, side in zip(reason.functions, reason.sides, strict=True):
        rise = change(function, reason.variable, free, reason.centre)
        inner.shows(multiply(subtract(free, reason.centre), rise), side, "the side on which a function lies")
    return NONNEGATIVE


def _inside(judge: Judge, reason: MeanValue, on_interval: bool, *functions: Expr) -> Judge:
    """Check that the functions are defined where the variable ranges, and continuous up to both ends."""
    scope, name, ends = judge.scope, reason.variable, (reason.point, reason.centre)
    for end in ends:
        scope.required(end, NONNEGATIVE)
    inner = judge.between(name, *ends) if on_interval else judge.for_all(name)
    edges = [end for end in ends if on_interval or scope.sign(end) is not POSITIVE]
    for function in functions:
        require_proper(function, name)
        inner.scope.require_defined(function)
        scope.require_defined(change(function, name, *ends))
        if on_interval or may_jump(function, name):
            require_continuous(inner.scope, name, function)
            for edge in edges:
                limit_at(scope, inner.scope, name, function, edge)
    return inner
