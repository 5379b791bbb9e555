"""What is known of a sign: the set of signs that a value may have."""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum

from symbolic.algebra.polynomials import Rational


class Sign(Enum):
    NEGATIVE = frozenset({-1})
    ZERO = frozenset({0})
    POSITIVE = frozenset({1})
    NONPOSITIVE = frozenset({-1, 0})
    NONNEGATIVE = frozenset({0, 1})
    NONZERO = frozenset({-1, 1})
    ANY = frozenset({-1, 0, 1})

    __hash__ = object.__hash__

    @staticmethod
    def of(value: Rational) -> Sign:
        return POSITIVE if value > 0 else NEGATIVE if value < 0 else Sign.ZERO

    @staticmethod
    def total(signs: Iterable[Sign]) -> Sign:
        result = Sign.ZERO
        for sign in signs:
            result = _SUMS[result, sign]
            if result is ANY:
                break
        return result

    @staticmethod
    def product(signs: Iterable[Sign]) -> Sign:
        result = POSITIVE
        for sign in signs:
            if sign is not POSITIVE:
                result = _PRODUCTS[result, sign]
        return result

    def __mul__(self, other: Sign) -> Sign:
        return _PRODUCTS[self, other]

    def __neg__(self) -> Sign:
        return _PRODUCTS[self, NEGATIVE]

    def __pow__(self, exponent: Rational) -> Sign:
        """A fractional exponent is only ever put on a positive base."""
        return self if exponent % 2 else Sign(frozenset(sign * sign for sign in self.value))

    def __and__(self, other: Sign) -> Sign:
        """Both pieces of knowledge. If they clash the hypotheses are absurd, and either will do."""
        return Sign(self.value & other.value or self.value)

    def within(self, other: Sign) -> bool:
        return self is other or self.value <= other.value

    @property
    def is_strict(self) -> bool:
        return self is POSITIVE or self is NEGATIVE

    @property
    def is_one_sided(self) -> bool:
        return self is not ANY and self is not NONZERO

    @property
    def averaged(self) -> Sign:
        """The sign of a mean of such values, which may cancel if they take both signs."""
        return self if self.is_one_sided else ANY


def _sum(first: Sign, second: Sign) -> Sign:
    pairs = [(a, b) for a in first.value for b in second.value]
    return Sign.ANY if any(a * b < 0 for a, b in pairs) else Sign(frozenset(a or b for a, b in pairs))


_SUMS = {(a, b): _sum(a, b) for a in Sign for b in Sign}
_PRODUCTS = {(a, b): Sign(frozenset(x * y for x in a.value for y in b.value)) for a in Sign for b in Sign}

POSITIVE, NEGATIVE, NONZERO, ANY = Sign.POSITIVE, Sign.NEGATIVE, Sign.NONZERO, Sign.ANY
NONNEGATIVE, NONPOSITIVE = Sign.NONNEGATIVE, Sign.NONPOSITIVE
