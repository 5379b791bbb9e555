"""What a local proof may use."""

from dataclasses import replace

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import NONNEGATIVE, POSITIVE
from symbolic.certificate.local import Slopes
from symbolic.certificate.meaning import expression_of
from symbolic.certificate.proof import Local
from symbolic.certificate.reasons import Reason
from symbolic.checker.continuity import limit_at
from symbolic.checker.regularity import require_proper
from symbolic.checker.rejection import demand
from symbolic.checker.rules import Judge
from symbolic.checker.steps import begin, take
from symbolic.statement.build import add, multiply
from symbolic.statement.expressions import TIME, ZERO, Expr
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Claim, Comparison, Condition, Property
from symbolic.statement.trees import free_names, has_state, substitute


def local_judge(claim: Claim, proof: Local, outer: Judge) -> Judge:
    """A judge that knows nothing of the steps that `outer` has taken."""
    setting = outer.scope.setting
    judge = begin(premises(claim, setting.theorem), Algebra())
    judge.scope.setting.assumed = setting.assumed
    for step in proof.steps:
        if isinstance(step, Slopes):
            derive(step, judge)
        else:
            take(step, judge)
    return judge


def premises(claim: Claim, theorem: Theorem) -> Theorem:
    """A proof of existence loses the equilibrium, and with it every steady-state equation."""
    is_existence = isinstance(claim, Property) and claim.kind == "exists"
    return replace(theorem, equilibrium=None) if is_existence else theorem


def derive(slopes: Slopes, judge: Judge) -> None:
    """Make what follows of the slopes the last hypothesis."""
    setting = judge.scope.setting
    hypotheses = (*setting.theorem.own_hypotheses, _consequence(slopes, judge))
    setting.theorem = replace(setting.theorem, own_hypotheses=hypotheses)


def _consequence(slopes: Slopes, judge: Judge) -> Condition:
    """Divide u*v >= 0 by (x - centre)^2, and let x fall to the centre."""
    scope, name, pair = judge.scope, slopes.variable, (slopes.first, slopes.second)
    require_constant(*pair, slopes.centre)
    inner = judge.for_all(name)
    inner.shows(multiply(*pair), slopes.product, "the product of two functions")
    scope.required(slopes.centre, NONNEGATIVE)
    for function in pair:
        require_proper(function, name)
        value = limit_at(scope, inner.scope, name, function, slopes.centre)
        demand(scope.algebra.is_zero(value), "a function does not vanish at the centre")
        limit_at(scope, inner.scope, name, judge.slope(function, name), slopes.centre)
    first, second = (substitute(judge.slope(function, name), {name: slopes.centre}) for function in pair)
    is_positive = scope.algebra.sign(scope.value(add(first, second))) is POSITIVE
    signed = (first, second) if is_positive else (multiply(first, second),)
    return Condition(None, (), tuple(Comparison(each, ">=", ZERO) for each in signed))


def require_constant(*trees: Expr, also: str = TIME.name) -> None:
    """The trees hold no state, nor the time, nor the name `also`."""
    for tree in trees:
        demand(not has_state(tree) and free_names(tree).isdisjoint((TIME.name, also)), "a constant varies")


def require_positive(judge: Judge, value: Poly, reason: Reason, what: str) -> None:
    demand(judge.sign(reason) is POSITIVE, f"{what} is not shown to be positive")
    shown = judge.scope.value(expression_of(reason, judge.scope.setting.theorem))
    demand(judge.scope.algebra.is_zero(value - shown), f"{what}: the two sides differ")
