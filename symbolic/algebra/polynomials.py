"""Sparse Laurent polynomials with rational coefficients, over atoms known only by number.

Atoms come into being as a proof goes on and exponents may be negative or fractional, which rules
out FLINT's fixed rings here. `factoring` hands the hard operations to FLINT.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import comb, gcd, lcm

from symbolic.algebra.budget import TooLarge, budget

Rational = int | Fraction
Monomial = tuple[tuple[int, Rational], ...]  # (atom, exponent), sorted by atom

MAX_BITS = 200_000  # of a coefficient


def bits(value: Rational) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length() - 2


def _require_short(length: int) -> None:
    if length > MAX_BITS:
        raise TooLarge(f"a coefficient passes the limit of {MAX_BITS:,} bits")


def ratio(numerator: Rational, denominator: Rational) -> Rational:
    if denominator == 1 and type(numerator) is int:
        return numerator
    value = Fraction(numerator, denominator)
    return value.numerator if value.denominator == 1 else value


def times(first: Monomial, second: Monomial) -> Monomial:
    if not first or not second:
        return first or second
    if first[-1][0] < second[0][0]:
        return first + second
    if second[-1][0] < first[0][0]:
        return second + first
    merged = dict(first)
    for atom, exponent in second:
        if total := exponent + merged.get(atom, 0):
            merged[atom] = total
        else:
            del merged[atom]
    return tuple(sorted(merged.items()))


def raised(monomial: Monomial, power: Rational) -> Monomial:
    return tuple([(atom, exponent * power) for atom, exponent in monomial]) if power else ()


def over(first: Monomial, second: Monomial) -> Monomial:
    return times(first, raised(second, -1))


def magnitude(value: Rational) -> Rational:
    return -value if value < 0 else value


class Poly:
    """Never changed once built. `==` compares forms; equal values are `Algebra.is_zero` of the difference."""

    __slots__ = ("_atoms", "_hash", "_primitive", "terms")

    def __init__(self, terms: dict[Monomial, Rational]) -> None:
        self.terms = terms
        self._hash: int | None = None
        self._atoms: frozenset[int] | None = None
        self._primitive: tuple[Poly, Poly] | None = None

    @staticmethod
    def constant(value: Rational) -> Poly:
        if not isinstance(value, int | Fraction):
            raise ArithmeticError(f"not an exact number: {value!r}")
        return Poly({(): ratio(value, 1)} if value else {})

    @staticmethod
    def atom(atom: int, exponent: Rational = 1) -> Poly:
        return Poly({((atom, exponent),): 1})

    @staticmethod
    def total(parts: Iterable[Poly]) -> Poly:
        terms: dict[Monomial, Rational] = {}
        for part in parts:
            budget.spend(2 * len(part.terms))
            if not terms:
                terms.update(part.terms)
                continue
            for monomial, coefficient in part.terms.items():
                terms[monomial] = terms.get(monomial, 0) + coefficient
        return Poly(terms if all(terms.values()) else {key: value for key, value in terms.items() if value})

    @staticmethod
    def of_terms(factors: list[Poly]) -> Poly:
        """The product of polynomials of at most one term each, in one pass."""
        exponents: dict[int, Rational] = {}
        size: Rational = 1
        for factor in factors:
            if not factor.terms:
                return NIL
            for monomial, coefficient in factor.terms.items():
                for atom, exponent in monomial:
                    exponents[atom] = exponents.get(atom, 0) + exponent
                if coefficient != 1:
                    _require_short(length := bits(size) + bits(coefficient))
                    budget.spend((length >> 9) ** 2)
                    size *= coefficient
        budget.spend(4 * len(factors) + len(exponents))
        return Poly({tuple(sorted([pair for pair in exponents.items() if pair[1]])): size})

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __len__(self) -> int:
        return len(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Poly) and self.terms == other.terms

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset(self.terms.items()))
        return self._hash

    def __repr__(self) -> str:
        return f"Poly({self.terms})"

    def __add__(self, other: Poly) -> Poly:
        return Poly.total((self, other))

    def __neg__(self) -> Poly:
        return Poly({monomial: -value for monomial, value in self.terms.items()})

    def __sub__(self, other: Poly) -> Poly:
        return self + -other

    def __mul__(self, other: Poly) -> Poly:
        small, large = (self, other) if len(self.terms) <= len(other.terms) else (other, self)
        if len(small.terms) == 1:
            return large.scaled(*next(iter(small.terms.items())))
        budget.afford(len(small) * large.weight)
        return Poly.total(large.scaled(*term) for term in small.terms.items())

    def __pow__(self, exponent: int) -> Poly:
        """A negative exponent needs a single term, which the caller knows to be nonzero."""
        if len(self) == 1:
            monomial, value = self.first()
            if value == 1:
                return Poly({raised(monomial, exponent): 1})
            _require_short(bits(value) * abs(exponent))
            return Poly({raised(monomial, exponent): ratio(Fraction(value) ** exponent, 1)})
        if exponent < 0:
            raise ArithmeticError("only a single term has an inverse")
        if exponent == 1 or (exponent and not self):
            return self
        budget.afford(exponent)
        budget.afford(comb(len(self) + exponent - 1, len(self)) * self.weight if exponent else 0)
        result = UNIT
        for _ in range(exponent):
            result *= self
        return result

    def scaled(self, monomial: Monomial = (), factor: Rational = 1) -> Poly:
        if not factor:
            return NIL
        if not monomial and factor == 1:
            return self
        if self.terms:
            length = bits(factor) + bits(self.first()[1])
            _require_short(length)
            budget.spend(self.weight + len(self.terms) * (len(monomial) + (length >> 9) ** 2))
        if not monomial:
            return Poly({own: value * factor for own, value in self.terms.items()})
        return Poly({times(own, monomial): value * factor for own, value in self.terms.items()})

    def first(self) -> tuple[Monomial, Rational]:
        return next(iter(self.terms.items()))

    @property
    def weight(self) -> int:
        """About the work of copying it."""
        return 4 * len(self.terms) + sum(map(len, self.terms))

    @property
    def atoms(self) -> frozenset[int]:
        if self._atoms is None:
            self._atoms = frozenset([atom for monomial in self.terms for atom, _ in monomial])
        return self._atoms

    def as_number(self) -> Rational | None:
        return None if any(self.terms) else self.terms.get((), 0)

    def as_atom(self) -> int | None:
        if len(self) == 1 and len(self.atoms) == 1 and self == Poly.atom(atom := min(self.atoms)):
            return atom
        return None

    def collect(self, chosen: Callable[[int], bool]) -> dict[Monomial, Poly]:
        """The coefficient of each monomial in the chosen atoms."""
        keys = frozenset(filter(chosen, self.atoms))
        if not keys:
            return {(): self} if self else {}
        budget.spend(self.weight)
        groups: dict[Monomial, dict[Monomial, Rational]] = {}
        for monomial, value in self.terms.items():
            key = tuple([pair for pair in monomial if pair[0] in keys])
            groups.setdefault(key, {})[tuple([pair for pair in monomial if pair[0] not in keys])] = value
        return {key: Poly(terms) for key, terms in groups.items()}

    def powers_of(self, atom: int) -> dict[Rational, Poly]:
        return {key[0][1] if key else 0: part for key, part in self.collect(atom.__eq__).items()}

    def content(self) -> Monomial:
        """The least exponent of each atom."""
        if len(self.terms) == 1:
            return next(iter(self.terms))
        least: dict[int, Rational] = {}
        seen: dict[int, int] = {}
        for monomial in self.terms:
            for atom, exponent in monomial:
                seen[atom] = seen.get(atom, 0) + 1
                if exponent < least.setdefault(atom, exponent):
                    least[atom] = exponent
        count = len(self.terms)
        return tuple(sorted([pair for pair in least.items() if pair[1] < 0 or seen[pair[0]] == count]))

    def primitive(self) -> tuple[Poly, Poly]:
        """A single term and the rest, which is the same for all single-term multiples of a nonzero self."""
        if len(self) == 1:
            return self, UNIT
        if self._primitive is None:
            self._primitive = self._without_content()
        return self._primitive

    def _without_content(self) -> tuple[Poly, Poly]:
        content = self.content()
        rest = self.scaled(raised(content, -1))
        values = rest.terms.values()
        size = ratio(gcd(*[v.numerator for v in values]), lcm(*[v.denominator for v in values]))
        if rest.terms[min(rest.terms)] < 0:
            size = -size
        if size != 1:
            rest = Poly({monomial: ratio(value, size) for monomial, value in rest.terms.items()})
        return Poly({content: size}), rest


NIL = Poly({})
UNIT = Poly({(): 1})
