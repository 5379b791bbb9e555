"""Using a fact to remove one constant from a goal, as in Fourier-Motzkin elimination."""

from dataclasses import replace

from symbolic.algebra.polynomials import NIL, Poly
from symbolic.certificate.reasons import Reason, Rewrite
from symbolic.search.combining import plus, times
from symbolic.search.situation import Situation
from symbolic.search.workspace import Fact

MAX_PIVOTS = 2
MAX_TERMS = 80
ATTEMPTS = 4


def by_pivoting(situation: Situation, poly: Poly, given: list[Fact]) -> Reason | None:
    """goal = share*fact + rest, with the share chosen so that the rest is free of one atom."""
    algebra = situation.algebra
    if situation.pivots >= MAX_PIVOTS or len(poly) > MAX_TERMS:
        return None
    inner = replace(situation.without_calculus(), pivots=situation.pivots + 1)
    splits = []
    for fact in given:
        for index in sorted(poly.atoms & fact.value.atoms) if len(fact.value) <= MAX_TERMS else ():
            own, other = poly.powers_of(index), fact.value.powers_of(index)
            is_linear = set(own) == set(other) == {0, 1} and index not in algebra.sums
            is_plain = is_linear and (len(other[1]) == 1 or algebra.sums.isdisjoint(other[1].atoms))
            if is_plain and situation.sign_at_samples(other[1]):
                share = algebra.product([own[1], situation.writer.single_term(other[1]) ** -1])
                rest = poly - share * fact.value
                if situation.sign_at_samples(share) <= 0:
                    continue
                if not situation.samples[0].significant(rest) and algebra.is_zero(rest):
                    splits.append((share, fact, NIL))
                elif situation.sign_at_samples(rest) > 0 and situation.writer.is_short(rest):
                    splits.append((share, fact, algebra.lowest_terms(rest)))
    for share, fact, rest in sorted(splits, key=lambda split: len(split[2]))[:ATTEMPTS]:
        if (second := inner.show(rest)) and (first := inner.show(share)):
            return Rewrite(situation.writer.expanded(poly), plus([times(first, fact.reason), second]))
    return None
