"""Factoring and exact division, by FLINT."""

from collections import Counter
from math import lcm
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx, fmpz

from symbolic.algebra.polynomials import UNIT, Poly, Rational, TooLarge, ratio

MAX_DEGREE = 2000


class _Ring:
    """A FLINT ring for polynomials without negative exponents. A root of an atom is its generator."""

    def __init__(self, *polys: Poly) -> None:
        self.roots: dict[int, int] = {}
        for poly in polys:
            for monomial in poly.terms:
                for atom, exponent in monomial:
                    self.roots[atom] = lcm(self.roots.get(atom, 1), exponent.denominator)
        self.atoms = sorted(self.roots)
        self.places = {atom: place for place, atom in enumerate(self.atoms)}
        self.context = fmpq_mpoly_ctx.get(("x", max(len(self.atoms), 1)))

    def into(self, poly: Poly) -> Any:
        terms = {}
        for monomial, value in poly.terms.items():
            exponents = [0] * max(len(self.atoms), 1)
            for atom, exponent in monomial:
                exponents[self.places[atom]] = int(exponent * self.roots[atom])
            if max(exponents) > MAX_DEGREE:
                raise TooLarge(f"a polynomial to be factored has a degree above {MAX_DEGREE}")
            terms[tuple(exponents)] = fmpq(value.numerator, value.denominator)
        return self.context.from_dict(terms)

    def back(self, element: Any) -> Poly:
        terms = {}
        for exponents, value in element.terms():
            pairs = zip(self.atoms, exponents, strict=False)
            monomial = tuple((atom, ratio(int(e), self.roots[atom])) for atom, e in pairs if e)
            terms[monomial] = ratio(int(value.p), int(value.q))
        return Poly(terms)


def factor(poly: Poly) -> tuple[Poly, dict[Poly, int]]:
    """A single term, and primitive irreducible factors with their multiplicities. `poly` is not zero."""
    term, rest = poly.primitive()
    if rest == UNIT:
        return term, {}
    if _is_plainly_irreducible(rest):
        return term, {rest: 1}
    ring = _Ring(rest)
    size, pieces = ring.into(rest).factor()
    term = term.scaled(factor=ratio(int(size.p), int(size.q)))
    factors = {}
    for piece, multiplicity in pieces:
        scale, primitive = ring.back(piece).primitive()
        term *= scale ** int(multiplicity)
        factors[primitive] = int(multiplicity)
    return term, factors


def _is_plainly_irreducible(primitive: Poly) -> bool:
    """monomial*x + (terms free of x) has no proper factor but a monomial."""
    occurrences = Counter(atom for monomial in primitive.terms for atom, _ in monomial)
    return any(e == 1 and occurrences[atom] == 1 for monomial in primitive.terms for atom, e in monomial)


def exact_quotient(poly: Poly, primitive: Poly) -> Poly | None:
    """poly/primitive, if that is a Laurent polynomial."""
    if len(poly) < 2 or not primitive.atoms <= poly.atoms:
        return None
    term, rest = poly.primitive()
    if rest == primitive:
        return term
    ring = _Ring(rest, primitive)
    quotient, remainder = divmod(ring.into(rest), ring.into(primitive))
    return None if remainder else term * ring.back(quotient)


def integer_factors(value: Rational) -> dict[int, int]:
    """|value| as a product of powers of small primes, and of what is left."""
    above = {int(p): int(k) for p, k in fmpz(abs(value.numerator)).factor_smooth(bits=20)}
    below = {int(p): -int(k) for p, k in fmpz(value.denominator).factor_smooth(bits=20)}
    return above | below
