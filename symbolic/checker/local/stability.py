"""No characteristic root has Re z >= 0: by Hurwitz's minors, or by a comparison of moduli."""

from symbolic.algebra.polynomials import NIL
from symbolic.algebra.signs import NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE
from symbolic.certificate.local import Feedback, Hurwitz, Moduli, Stable
from symbolic.checker.local.linearisation import Linearisation
from symbolic.checker.local.matrices import hurwitz_minors
from symbolic.checker.local.premises import require_constant, require_positive
from symbolic.checker.local.spectrum import check_factors, is_lag, linear_parts, monic, reduced
from symbolic.checker.meanings import Scope
from symbolic.checker.regularity import may_jump
from symbolic.checker.rejection import Rejected, demand
from symbolic.checker.rules import Judge
from symbolic.statement.build import add, divide, multiply, negate, subtract
from symbolic.statement.expressions import (
    INFINITY,
    ONE,
    TIME,
    ZERO,
    Apply,
    Expr,
    Integral,
    Number,
    Power,
    Product,
    Quotient,
    State,
    Sum,
)
from symbolic.statement.trees import children, free_names, substitute, walk

LINEARISED_STABILITY = (
    "the principle of linearised stability (with no characteristic root in Re z >= 0, "
    "the equilibrium is locally asymptotically stable)"
)
FADING_MEMORY = "kernels and survival functions on unbounded ages decay exponentially"


def check_stable(proof: Stable, judge: Judge) -> None:
    name = proof.variable
    inner = judge.for_all(name)
    require_smoothing(judge)
    require_constant(proof.scale, also=name)
    judge.scope.required(proof.scale, NONZERO)
    factors = [
        _hurwitz(each, name, judge) if isinstance(each, Hurwitz) else check_moduli(each, name, inner)
        for each in proof.factors
    ]
    poles = [monic(name, [pole]) for pole in proof.poles]
    check_factors(inner, reduced(inner, name, proof.eliminated), poles, (proof.scale, *factors))
    judge.scope.setting.assumed.add(LINEARISED_STABILITY)


def require_smoothing(judge: Judge) -> None:
    """Refuse the equations whose stability the characteristic roots do not settle."""
    setting = judge.scope.setting
    smooth = {state for state, equation in setting.equations.items() if equation.kind == "ode"}
    for state, equation in setting.equations.items():
        if state not in smooth and _has_point_delay(equation.boundary or equation.right, smooth):
            raise Rejected(f"{state} is given by a single past value, so its equation is of neutral type")
        if equation.age:
            growth = Linearisation(setting, NIL).growth(state)
            demand(
                growth and setting.algebra.sign(growth).within(NONPOSITIVE),
                f"a cohort of {state} may not decay",
            )
        if equation.age or INFINITY in walk(equation.right):
            setting.assumed.add(FADING_MEMORY)


def _has_point_delay(node: Expr, smooth: set[str], averaged: frozenset[str] = frozenset()) -> bool:
    """Whether a past time or an age occurs that no integral averages over.

    A `smooth` state is the integral of its own rate, so its past values are averages already.
    """
    if isinstance(node, State) and node.name not in smooth:
        return (node.time is not TIME or node.age is not None) and averaged.isdisjoint(free_names(node))
    inner = averaged | {node.variable} if isinstance(node, Integral) else averaged
    return any(_has_point_delay(child, smooth, inner) for child in children(node))


def _hurwitz(factor: Hurwitz, name: str, judge: Judge) -> Expr:
    polynomial = monic(name, factor.coefficients)
    minors = hurwitz_minors([judge.scope.value(each) for each in factor.coefficients])
    demand(len(minors) == len(factor.minors), "each Hurwitz minor needs one reason")
    for minor, reason in zip(minors, factor.minors, strict=True):
        require_positive(judge, minor, reason, "a Hurwitz minor")
    return polynomial


def check_moduli(factor: Moduli, name: str, judge: Judge) -> Expr:
    """The terms together have a modulus below 1, so they cannot cancel the 1."""
    terms = (*factor.added, *factor.subtracted)
    damped = [is_damped(term, name, judge.scope) for term in terms]
    bound = add(*(substitute(term.transform, {name: ZERO}) for term in terms))
    sign = judge.shows(subtract(ONE, bound), factor.slack, "the sum of the moduli")
    demand(sign is POSITIVE or all(damped), "the moduli are not shown to sum to less than 1")
    added, subtracted = ([written(term, name) for term in own] for own in (factor.added, factor.subtracted))
    return add(ONE, *added, *map(negate, subtracted))


def written(term: Feedback, name: str) -> Expr:
    ratios = (divide(monic(name, [lead]), monic(name, [add(lead, gap)])) for lead, gap in term.ratios)
    return multiply(term.transform, *ratios)


def is_damped(term: Feedback, name: str, scope: Scope) -> bool:
    """Check the bound on the modulus, and say whether a ratio keeps the term strictly below it."""
    require_constant(term.transform)
    _require_transform(term.transform, name, scope)
    for lead, gap in term.ratios:
        require_constant(lead, gap, also=name)
        scope.required(lead, NONNEGATIVE)
        scope.required(gap, NONNEGATIVE)
        scope.required(add(lead, gap), POSITIVE)
    return any(scope.sign(gap) is POSITIVE for _, gap in term.ratios)


def _require_transform(node: Expr, name: str, scope: Scope) -> None:
    """The node is the Laplace transform of something nonnegative, so its modulus is greatest at z = 0."""
    algebra, z = scope.algebra, scope.bound[name]
    match node:
        case _ if name not in free_names(node):
            scope.required(node, NONNEGATIVE)
        case Sum(parts) | Product(parts):
            for part in parts:
                _require_transform(part, name, scope)
        case Power(base, Number(exponent)) if exponent.denominator == 1 and exponent > 0:
            _require_transform(base, name, scope)
        case Quotient(top, bottom):
            _require_transform(top, name, scope)
            _require_lags(bottom, name, scope)
        case Apply("exp", argument) if not may_jump(argument, name):
            line = linear_parts(algebra, scope.value(argument), z)
            demand(line and algebra.sign(line[1]).within(NONPOSITIVE), "an exponential may grow with z")
        case Integral(body, variable, low, high) if name not in free_names(low) | free_names(high):
            inner, bound, direction = scope.under_integral(variable, low, high)
            span = algebra.orientation(*algebra.atoms[bound].parts)
            demand(direction == 1 and span.within(NONNEGATIVE), "the limits are not shown to be in order")
            _require_transform(body, name, inner)
        case _:
            raise Rejected("a term is not a Laplace transform")


def _require_lags(node: Expr, name: str, scope: Scope) -> None:
    match node:
        case _ if name not in free_names(node):
            scope.required(node, POSITIVE)
        case Product(parts):
            for part in parts:
                _require_lags(part, name, scope)
        case Power(base, Number(exponent)) if exponent.denominator == 1 and exponent > 0:
            _require_lags(base, name, scope)
        case _:
            is_line = not may_jump(node, name) and is_lag(scope.algebra, scope.value(node), scope.bound[name])
            demand(is_line, "a denominator may be small")
