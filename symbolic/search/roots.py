"""Square roots, removed by multiplying with the conjugate."""

from fractions import Fraction

from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import POSITIVE
from symbolic.certificate.reasons import Evident, Reason, Rewrite
from symbolic.search.combining import times
from symbolic.search.situation import Situation
from symbolic.search.workspace import FAILURES

MAX_TERMS = 200
_HALF = Fraction(1, 2)


def by_conjugate(situation: Situation, poly: Poly) -> Reason | None:
    """A + B*r is (A^2 - B^2*r^2)/(A - B*r), which helps if the sign of A - B*r is evident."""
    try:
        return _without_root(situation, poly) if len(poly) <= MAX_TERMS else None
    except FAILURES:
        return None


def _without_root(situation: Situation, poly: Poly) -> Reason | None:
    algebra, writer = situation.algebra, situation.writer
    if (
        not any(e.denominator == 2 for monomial in poly.terms for _, e in monomial)
        and not algebra.sums & poly.atoms
    ):
        return None
    common, rest = algebra.together(poly)
    scale, rest = algebra.unfolded(rest).primitive()
    common *= scale
    for index in sorted(rest.atoms):
        powers = rest.powers_of(index)
        if set(powers) != {0, _HALF}:
            continue
        conjugate = powers[0] - powers[_HALF] * Poly.atom(index, _HALF)
        for sign in (1, -1):
            if algebra.sign(weight := common.scaled(factor=sign) * conjugate) is POSITIVE:
                norm = algebra.unfolded(rest * conjugate).scaled(factor=sign)
                if reason := situation.show(norm) or by_conjugate(situation, norm):
                    share = writer.factored(common * common * algebra.inverse(weight))
                    return Rewrite(writer.expanded(poly), times(Evident(share), reason))
    return None
