"""The g-form, which needs no search.

Put m = g(m) + 1 + ln m in every monomial of ratios. For a Volterra functional the constants and
the logarithms then cancel. Terms are first grouped by their states that vanish at the equilibrium.
"""

from dataclasses import dataclass

from symbolic.algebra.polynomials import NIL, UNIT, Monomial, Poly
from symbolic.algebra.signs import NONNEGATIVE
from symbolic.certificate.reasons import Evident, Reason
from symbolic.search.combining import plus
from symbolic.search.factors import MAX_FACTORED_GOAL, by_factors
from symbolic.search.lifting import Lifting
from symbolic.search.pieces import coefficient, g_tree, term
from symbolic.search.situation import Situation
from symbolic.search.workspace import FAILURES


@dataclass(frozen=True)
class Group:
    """prefix*(sum of amount*g(monomial) + rest)."""

    prefix: Monomial
    whole: Poly  # without the prefix
    amounts: dict[Monomial, Poly]
    rest: Poly


def groups(lifting: Lifting, lifted: Poly) -> list[Group]:
    algebra = lifting.algebra
    by_prefix = lifted.collect(
        lambda i: algebra.is_moving(i) and not lifting.is_log(i) and not lifting.steady(i)
    )
    return [_group(lifting, prefix, whole) for prefix, whole in by_prefix.items()]


def _group(lifting: Lifting, prefix: Monomial, whole: Poly) -> Group:
    algebra = lifting.algebra
    amounts: dict[Monomial, Poly] = {}
    rest: list[Poly] = []
    by_variable: dict[int, list[Poly]] = {}
    for monomial, part in lifting.rows(whole).items():
        if not monomial or any(lifting.is_log(index) for index, _ in monomial):
            rest.append(part.scaled(monomial))
        elif not algebra.is_zero(part):
            amount = algebra.cancelled(part * lifting.scale(monomial))
            amounts[monomial] = amount = algebra.unfolded(amount) if len(amount) > 1 else amount
            rest.append(amount)
            for index, exponent in monomial:
                by_variable.setdefault(index, []).append(amount.scaled(factor=exponent))
    rest += [Poly.total(parts) * lifting.log_ratio(((index, 1),)) for index, parts in by_variable.items()]
    left = Poly.total(rest)
    return Group(prefix, whole, amounts, NIL if algebra.is_zero(left) else left)


def by_groups(situation: Situation, lifting: Lifting, lifted: Poly) -> Reason | None:
    reasons = []
    for group in groups(lifting, lifted):
        if (reason := signed_group(situation, lifting, group)) is None:
            return None
        reasons.append(reason)
    return plus(reasons)


def signed_group(situation: Situation, lifting: Lifting, group: Group) -> Reason | None:
    if group.prefix and (group.amounts or group.rest):
        return _by_factoring(situation, lifting, group) or _by_g_terms(situation, lifting, group)
    return _by_g_terms(situation, lifting, group) or _by_factoring(situation, lifting, group)


def _by_g_terms(situation: Situation, lifting: Lifting, group: Group) -> Reason | None:
    if not situation.is_constant(group.rest) or not lifting.algebra.monomial_sign(group.prefix).within(
        NONNEGATIVE
    ):
        return None
    terms = []
    for monomial, amount in [*group.amounts.items(), ((), group.rest)]:
        if amount:
            if (reason := g_term(situation, lifting, group.prefix, monomial, amount)) is None:
                return None
            terms.append(reason)
    return plus(terms)


def g_term(
    situation: Situation, lifting: Lifting, prefix: Monomial, monomial: Monomial, amount: Poly
) -> Reason | None:
    measures = lifting.measures_of(index for index, _ in prefix + monomial)
    if len(measures) > 1:
        return None
    return term(
        situation, lifting, amount, next(iter(measures), None), Evident(g_tree(lifting, prefix, monomial))
    )


def _by_factoring(situation: Situation, lifting: Lifting, group: Group) -> Reason | None:
    poly = group.whole.scaled(group.prefix)
    measures = lifting.measures_of(poly.atoms)
    measure = next(iter(measures), None)
    if len(measures) > 1 or not lifting.is_positive(measure) or len(poly) > MAX_FACTORED_GOAL:
        return None
    try:
        inner = situation.within(lifting.scope_of(measure))
        reason = by_factors(inner, poly * coefficient(lifting, UNIT, measure))
    except FAILURES:
        return None
    return reason and lifting.lowered(reason, measure)[1]
