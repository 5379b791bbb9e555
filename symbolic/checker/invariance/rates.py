"""What stays fixed, bounded, or away from 0, on a bounded solution."""

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import NIL, Poly
from symbolic.algebra.signs import NONNEGATIVE, POSITIVE


def is_fixed(algebra: Algebra, index: int) -> bool:
    return not algebra.is_moving(index) and algebra.time.atoms.isdisjoint(algebra.inside[index])


def is_bounded(algebra: Algebra, poly: Poly) -> bool:
    """Whether it is a polynomial in the states."""
    moving = poly.collect(lambda index: not is_fixed(algebra, index))
    return all(algebra.atoms[i].kind == "state" and e > 0 for key in moving for i, e in key)


def stays_positive(algebra: Algebra, rate: Poly) -> bool:
    """Whether it stays above a positive constant. Dividing by what is positive and bounded keeps it so."""
    below = tuple(
        (index, -exponent)
        for index, exponent in rate.content()
        if exponent < 0 and index in algebra.sums and is_bounded(algebra, algebra.opened(index))
        if algebra.atom_sign(index) is POSITIVE
    )
    return _has_floor(algebra, rate) or _has_floor(algebra, algebra.unfolded(rate.scaled(below)))


def _has_floor(algebra: Algebra, poly: Poly) -> bool:
    floor = poly.collect(lambda index: not is_fixed(algebra, index)).get((), NIL)
    return algebra.sign(floor) is POSITIVE and algebra.sign(poly - floor).within(NONNEGATIVE)
