"""Square roots, removed by multiplying with the conjugate."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import POSITIVE
from symbolic.certificate.reasons import Evident, Reason, Rewrite
from symbolic.search.combining import plus, times
from symbolic.search.situation import Situation
from symbolic.search.workspace import FAILURES, Fact
from symbolic.statement.build import power

MAX_TERMS = 200
MAX_DIVISIONS = 2
MAX_SET_ASIDE = 4
_HALF = Fraction(1, 2)


@dataclass(frozen=True)
class Surd:
    """common*(plain + rooted), where `rooted` is a multiple of one square root and `plain` is free of it."""

    common: Poly
    plain: Poly
    rooted: Poly

    @property
    def conjugate(self) -> Poly:
        return self.plain - self.rooted

    def norm(self, algebra: Algebra) -> Poly:
        return algebra.unfolded((self.plain + self.rooted) * self.conjugate)


def by_conjugate(situation: Situation, poly: Poly) -> Reason | None:
    try:
        for surd in _surds(situation.algebra, poly):
            if reason := _by_norm(situation, surd) or _by_larger_root(situation, surd):
                return Rewrite(situation.writer.expanded(poly), reason)
    except FAILURES:
        return None
    return None


def by_root_of_fact(situation: Situation, poly: Poly, given: list[Fact]) -> Reason | None:
    """The goal as a multiple of a fact that holds a root, which factoring misses as it squares no root."""
    algebra = situation.algebra
    inner = replace(situation, pivots=situation.pivots + 1)
    for fact in given if situation.pivots < MAX_DIVISIONS and len(poly) <= MAX_TERMS else ():
        for surd in _surds(algebra, fact.value):
            if norm := surd.norm(algebra):
                below = algebra.factored(norm) * surd.common
                share = algebra.factored(algebra.unfolded(poly * surd.conjugate)) * below**-1
                is_defined = all(e > 0 or algebra.atom_sign(index).is_strict for index, e in share.first()[0])
                if is_defined and (reason := inner.show(algebra.unfolded(share))):
                    return Rewrite(situation.writer.expanded(poly), times(reason, fact.reason))
    return None


def _surds(algebra: Algebra, poly: Poly) -> Iterator[Surd]:
    has_root = any(e.denominator == 2 for monomial in poly.terms for _, e in monomial)
    if len(poly) > MAX_TERMS or not (has_root or algebra.exponentials & algebra.nested(poly)):
        return
    common, rest = algebra.together(poly)
    if rest := algebra.unfolded(rest):
        scale, rest = rest.primitive()
        for index in sorted(rest.atoms):
            if set(powers := rest.powers_of(index)) == {0, _HALF}:
                yield Surd(common * scale, powers[0], powers[_HALF] * Poly.atom(index, _HALF))


def _by_norm(situation: Situation, surd: Surd) -> Reason | None:
    """A + B is (A^2 - B^2)/(A - B), which helps if the sign of A - B is evident."""
    algebra, common = situation.algebra, surd.common
    for sign in (1, -1):
        if algebra.sign(weight := common.scaled(factor=sign) * surd.conjugate) is POSITIVE:
            norm = surd.norm(algebra).scaled(factor=sign)
            if reason := situation.show(norm):
                share = situation.writer.factored(common * common * algebra.inverse(weight))
                return times(Evident(share), reason)
    return None


def _by_larger_root(situation: Situation, surd: Surd) -> Reason | None:
    """A + B is ((A + B)^2 + B^2 - A^2)/(2*B), so a positive B that is at least |A| prevails.

    Positive terms of A may be set aside first.
    """
    algebra, writer = situation.algebra, situation.writer
    sign = algebra.sign(surd.common)
    if not sign.is_strict or algebra.sign(surd.common * surd.rooted) is not POSITIVE:
        return None
    terms = [Poly({monomial: size}) for monomial, size in surd.plain.terms.items()]
    spare = [term for term in terms if algebra.sign(term) is sign][:MAX_SET_ASIDE]
    for aside in (Poly.total(some) for size in range(len(spare) + 1) for some in combinations(spare, size)):
        rest = replace(surd, plain=surd.plain - aside)
        gap = -rest.norm(algebra)
        if situation.sign_at_samples(gap) > 0 and (excess := situation.show(gap)):
            square = Evident(power(writer.expanded(rest.plain + rest.rooted), 2))
            share = writer.factored(surd.common * algebra.inverse(surd.rooted.scaled(factor=2)))
            main = times(Evident(share), plus([square, excess]))
            return plus([main, Evident(writer.expanded(surd.common * aside))])
    return None
