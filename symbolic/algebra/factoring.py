"""Factoring and exact division, by FLINT."""

from collections import Counter
from math import lcm, prod
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx, fmpz

from symbolic.algebra.budget import NODE, TooLarge, budget
from symbolic.algebra.polynomials import UNIT, Poly, Rational, ratio

MAX_DEGREE = 500
LOW_DEGREE = 8
MAX_DENSE_TERMS = 50_000  # that the atoms above LOW_DEGREE could make: x^n - y^n has a long factor
MAX_FACTORED_BITS = 256  # of an integer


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
            terms[tuple(exponents)] = fmpq(value.numerator, value.denominator)
        high = [degree for degree in map(max, zip(*terms, strict=True)) if degree > LOW_DEGREE]
        if max(high, default=0) > MAX_DEGREE or prod(high) > MAX_DENSE_TERMS:
            raise TooLarge("a polynomial to be factored passes the limit on its degrees")
        budget.spend(len(terms) * (NODE + len(self.atoms)) + prod(high) * sum(high))
        return self.context.from_dict(terms)

    def back(self, element: Any) -> Poly:
        budget.spend(len(element) * (NODE + len(self.atoms)))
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
    top, bottom = ring.into(rest), ring.into(primitive)
    # A failing division may run very long. By Gauss's lemma a divisor also divides at a whole point.
    point = [fmpq(pow(3, 100 + place, 1_000_003)) for place in range(len(ring.atoms))]
    if (divisor := bottom(*point)) and (top(*point) / divisor).q != 1:
        return None
    quotient, remainder = divmod(top, bottom)
    return None if remainder else term * ring.back(quotient)


def integer_factors(value: Rational) -> dict[int, int]:
    """|value| as a product of powers of small primes, and of what is left."""
    return _small_primes(abs(value.numerator)) | {p: -k for p, k in _small_primes(value.denominator).items()}


def _small_primes(whole: int) -> dict[int, int]:
    if whole.bit_length() > MAX_FACTORED_BITS:
        return {whole: 1}
    budget.spend(whole.bit_length() ** 2)
    return {int(p): int(k) for p, k in fmpz(whole).factor_smooth(bits=20)}
