"""The function on the axes: (H1), its relaxed form, and the slope f_2(S, 0). These rules are trusted.

They rest on one fact: a formula is continuous wherever it is defined, unless it has the form 0^0 there.
"""

from collections.abc import Iterator, Mapping

from lasalle.incidence_check.limits import Limits, NoLimit, derivative
from lasalle.incidence_check.oracle import Oracle, Split
from lasalle.incidence_check.problem import I, S
from symbolic.statement.build import subtract
from symbolic.statement.expressions import (
    ONE,
    ZERO,
    Apply,
    Expr,
    Negation,
    Power,
    Product,
    Quotient,
    Symbol,
)
from symbolic.statement.trees import children, free_names, substitute, walk

Place = Mapping[str, Expr]  # the coordinates that are 0
CORNER: Place = {S.name: ZERO, I.name: ZERO}


def meets_h1(oracle: Oracle) -> bool:
    formula = oracle.problem.formula
    return (
        meets_relaxed_h1(oracle)
        and _vanishes_smoothly(oracle, S)
        and _is_continuous(oracle, formula, CORNER)
        and _is_differentiable(oracle, formula, CORNER)
    )


def meets_relaxed_h1(oracle: Oracle) -> bool:
    return oracle.is_positive(oracle.problem.formula) and _vanishes_smoothly(oracle, I)


def vanishes_without_susceptibles(oracle: Oracle) -> bool:
    """f(S, I) tends to 0 with S, for I > 0."""
    formula = oracle.problem.formula
    try:
        return oracle.is_defined(formula) and oracle.is_zero(Limits(oracle, S).limit(formula))
    except (NoLimit, Split):
        return False


def _vanishes_smoothly(oracle: Oracle, variable: Symbol) -> bool:
    """f is 0 where the variable is, and f and its partial derivatives are continuous up to there."""
    formula, edge = oracle.problem.formula, {variable.name: ZERO}
    return (
        oracle.is_zero(substitute(formula, edge))
        and _is_continuous(oracle, formula, edge)
        and all(_has_limit(oracle, derivative(oracle, formula, each), variable) for each in (I, S))
    )


def _has_limit(oracle: Oracle, formula: Expr, variable: Symbol) -> bool:
    if _is_continuous(oracle, formula, {variable.name: ZERO}):
        return True
    try:
        order = Limits(oracle, variable).leading(formula).order
    except NoLimit:
        return False
    return oracle.is_nonnegative(order) or oracle.sign(order) >= 0


def _is_continuous(oracle: Oracle, formula: Expr, place: Place) -> bool:
    varying_powers = [
        node
        for node in walk(formula)
        if isinstance(node, Power) and {S.name, I.name} & free_names(node.exponent)
    ]
    return oracle.is_defined(substitute(formula, place)) and all(
        oracle.is_positive(substitute(node.base, place))
        or oracle.is_positive(substitute(node.exponent, place))
        for node in varying_powers
    )


def _is_differentiable(oracle: Oracle, node: Expr, place: Place) -> bool:
    """For a formula that is continuous at the place, with all its parts."""
    if {S.name, I.name}.isdisjoint(free_names(node)):
        return True
    if isinstance(node, Product | Quotient):
        # Beside a differentiable factor that vanishes, the others need only be continuous.
        for factor in _numerator_factors(node):
            if oracle.is_zero(substitute(factor, place)) and _is_differentiable(oracle, factor, place):
                return True
    if isinstance(node, Apply) and node.function == "sqrt":
        if not oracle.is_positive(substitute(node.argument, place)):
            return False
    elif isinstance(node, Power) and not oracle.is_nonzero(substitute(node.base, place)):
        is_constant = {S.name, I.name}.isdisjoint(free_names(node.exponent))
        if not (is_constant and oracle.is_nonnegative(subtract(node.exponent, ONE))):
            return False
    return all(_is_differentiable(oracle, child, place) for child in children(node))


def _numerator_factors(node: Expr) -> Iterator[Expr]:
    match node:
        case Product(factors):
            for factor in factors:
                yield from _numerator_factors(factor)
        case Quotient(inner, _) | Negation(inner):
            yield from _numerator_factors(inner)
        case _:
            yield node


def slope_at_zero(oracle: Oracle) -> Expr | None:
    """f_2(S, 0), if it is shown to be finite. Where the derivative has no formula at I = 0, it is the
    limit of f/I. May raise Split."""
    problem, edge = oracle.problem, {I.name: ZERO}
    if not oracle.is_defined(problem.formula):
        return None
    slope = derivative(oracle, problem.formula, I)
    if _is_continuous(oracle, problem.formula, edge) and _is_continuous(oracle, slope, edge):
        return problem.partial(I, S, ZERO)
    try:
        return Limits(oracle, I).limit(Quotient(_rise(oracle, I), I))
    except NoLimit:
        return None


def is_steep(oracle: Oracle, variable: Symbol) -> bool:
    """Whether the difference quotient is unbounded where the variable is 0. May raise Split."""
    if not oracle.is_defined(oracle.problem.formula):
        return False
    try:
        term = Limits(oracle, variable).leading(_rise(oracle, variable))
    except NoLimit:
        return False
    return oracle.is_positive(subtract(ONE, term.order)) and oracle.is_nonzero(term.size)


def _rise(oracle: Oracle, variable: Symbol) -> Expr:
    """f less its value on the axis. A formula that has none there is taken to be 0, as (H1) asks."""
    formula = oracle.problem.formula
    start = substitute(formula, {variable.name: ZERO})
    return subtract(formula, start) if oracle.is_defined(start) and not oracle.is_zero(start) else formula
