"""Proofs of the hypotheses. The search signs a slope, and the checker's rules of calculus do the rest."""

from dataclasses import replace

from lasalle.incidence_check.hypotheses import ABOUT_SLOPE, RELAXED
from lasalle.incidence_check.oracle import Oracle, Split
from lasalle.incidence_check.problem import I_STAR, S0, S_STAR, I, S
from lasalle.incidence_check.regularity import meets_h1, meets_relaxed_h1, slope_at_zero
from symbolic.certificate.meaning import change
from symbolic.certificate.reasons import Evident, Increasing, Minimum, Plus, Reason, Rewrite, SameSide, Times
from symbolic.statement.build import add, multiply, negate, number, subtract
from symbolic.statement.expressions import ONE, ZERO, Derivative, Expr, Quotient, Symbol
from symbolic.statement.relations import Comparison, SameSign
from symbolic.statement.trees import fresh_name, substitute, summands

MAX_SPLITS = 3


def prove(name: str, oracle: Oracle, splits: int = 0) -> bool:
    """Whether the hypothesis is proved, if need be case by case, as for p = 1 and p > 1 in I^p."""
    try:
        return _prove(name, oracle)
    except Split as split:
        return splits < MAX_SPLITS and all(
            prove(name, case, splits + 1) for case in oracle.cases(split.pivot)
        )


def _prove(name: str, oracle: Oracle) -> bool:
    if name in ABOUT_SLOPE:
        slope = slope_at_zero(oracle)
        return slope is not None and _about_slope(name, oracle, slope)
    return {"H1": meets_h1, "H2": _h2, "H3": _h3, "H4": _h4, RELAXED: meets_relaxed_h1}[name](oracle)


def _about_slope(name: str, oracle: Oracle, slope: Expr) -> bool:
    if name in ("H6", "H7.2"):
        return _below_tangent(oracle, slope, strictly=name == "H7.2")
    along = substitute(slope, {S.name: oracle.runner})
    return _rises(oracle, along, S0) if name == "H5" else _rises_strictly(oracle, along, S0)


def _h2(oracle: Oracle) -> bool:
    return _rises_strictly(oracle, oracle.problem.f(oracle.runner, I_STAR), S_STAR)


def _slope(oracle: Oracle, function: Expr) -> Expr:
    return Derivative(function, oracle.runner.name, oracle.runner)


def _rises(oracle: Oracle, function: Expr, centre: Expr) -> bool:
    """(S - centre)*(F(S) - F(centre)) >= 0, for a function of the oracle's runner."""
    name = oracle.runner.name
    statement = Comparison(multiply(subtract(S, centre), change(function, name, S, centre)), ">=", ZERO)
    slope = Comparison(_slope(oracle, function), ">=", ZERO)
    return oracle.proves_by(statement, [slope], lambda why: Increasing(name, function, S, centre, why))


def _rises_strictly(oracle: Oracle, function: Expr, centre: Expr) -> bool:
    name = oracle.runner.name
    statement = SameSign(change(function, name, S, centre), subtract(S, centre))
    slope = Comparison(_slope(oracle, function), ">", ZERO)
    if oracle.proves_by(statement, [slope], lambda why: Increasing(name, function, S, centre, why)):
        return True
    # Trusted: the formula is analytic, so if it is constant on an interval it is constant everywhere.
    return _rises(oracle, function, centre) and oracle.is_positive(change(function, name, number(2), ONE))


def _h3(oracle: Oracle) -> bool:
    formula = oracle.problem.formula
    ways = dict.fromkeys([tuple(summands(formula)), (formula,)])
    return oracle.is_nonzero(formula) and any(_within_wedge(oracle, terms) for terms in ways)


def _within_wedge(oracle: Oracle, terms: tuple[Expr, ...]) -> bool:
    """Each of the terms of f rises with I, and falls once divided by I.

    The statement is (H3) times the positive I_star*f(S, I_star)^2.
    """
    f, runner = oracle.problem.f, oracle.runner
    side = Symbol(fresh_name("v", set(oracle.problem.parameters)))
    here, there = f(S, I), f(S, I_STAR)
    product = multiply(subtract(here, there), subtract(multiply(I, there), multiply(I_STAR, here)))

    def rising(term: Expr, at: Symbol) -> tuple[Expr, Expr]:
        moved = substitute(term, {I.name: at})
        return moved, negate(Quotient(moved, at))

    def rule(*slopes: Reason) -> Reason:
        sums = Plus(slopes[0::2]), Plus(slopes[1::2])
        pairs = zip(rising(here, runner), sums, strict=True)
        sides = tuple(Increasing(runner.name, function, side, I_STAR, why) for function, why in pairs)
        return Times(
            (Evident(multiply(I, I_STAR)), SameSide(side.name, rising(here, side), I, I_STAR, sides))
        )

    slopes = [Comparison(_slope(oracle, each), ">=", ZERO) for term in terms for each in rising(term, runner)]
    return oracle.proves_by(Comparison(product, ">=", ZERO), slopes, rule)


def _h4(oracle: Oracle) -> bool:
    """One of two numbers is positive if a sum of them with positive weights is."""
    problem = oracle.problem
    rise = problem.partial(S)
    bend = subtract(Quotient(problem.formula, I), problem.partial(I))
    return any(map(oracle.is_positive, (rise, bend, add(multiply(S, rise), multiply(I, bend)))))


def _below_tangent(oracle: Oracle, slope: Expr, *, strictly: bool) -> bool:
    problem, runner = oracle.problem, oracle.runner
    gap = subtract(multiply(I, slope), problem.formula)
    statement = Comparison(gap, ">" if strictly else ">=", ZERO)
    if _termwise_below_tangent(oracle, statement) or oracle.proves(statement):
        return True
    along = substitute(gap, {I.name: runner})
    widens = Comparison(multiply(runner, _slope(oracle, along)), statement.operator, ZERO)
    return oracle.proves_by(
        statement, [widens], lambda why: Rewrite(gap, Minimum(runner.name, along, I, ZERO, why))
    )


def _termwise_below_tangent(oracle: Oracle, statement: Comparison) -> bool:
    terms, gaps = summands(oracle.problem.formula), []
    if len(terms) == 1:
        return False
    for term in terms:
        if (slope := slope_at_zero(Oracle(replace(oracle.problem, formula=term)))) is None:
            return False
        gaps.append(Comparison(subtract(multiply(I, slope), term), ">=", ZERO))
    return oracle.proves_by(statement, gaps, lambda *reasons: Plus(reasons))
