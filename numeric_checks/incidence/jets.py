"""A value with its derivative in one direction, exact while that is possible and in balls after."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import arb, fmpq

Real = Any  # fmpq or arb. Comparing balls gives True only for what is certain.
NOUGHT, UNIT = fmpq(0), fmpq(1)
_LARGEST_EXACT_POWER_BITS = 20_000
_ROUNDING = 1e-14


class Undefined(ArithmeticError):
    """There certainly is no value."""


class Unknown(ArithmeticError):
    """The arithmetic cannot tell."""


def exact(value: int | float | Fraction) -> Real:
    """A float is read as the decimal that it prints as."""
    fraction = Fraction(repr(float(value))) if isinstance(value, float) else Fraction(value)
    return fmpq(int(fraction.numerator), int(fraction.denominator))


def _times(first: Real | None, second: Real | None) -> Real | None:
    if first is None or second is None:
        return None
    return NOUGHT if first == 0 or second == 0 else first * second


def _plus(first: Real | None, second: Real | None) -> Real | None:
    return None if first is None or second is None else first + second


def _require_positive(value: Real) -> None:
    if not value > 0:
        raise Undefined if value <= 0 else Unknown


class Jet:
    """`slope` is None where the function is only known to be continuous.

    NumPy's `exp`, `log` and `sqrt` call the methods of those names, so a user's function can take jets.
    """

    __slots__ = ("slope", "value")

    def __init__(self, value: Real, slope: Real | None = NOUGHT) -> None:
        self.value = value
        self.slope = slope

    @staticmethod
    def of(value: Jet | int | float | Fraction) -> Jet:
        """A float with many digits has been rounded, so it becomes a ball."""
        if isinstance(value, float) and float(f"{value:.12g}") != value:
            return Jet(arb(value, abs(value) * _ROUNDING))
        return value if isinstance(value, Jet) else Jet(exact(value))

    def __add__(self, other: Any) -> Jet:
        other = Jet.of(other)
        return Jet(self.value + other.value, _plus(self.slope, other.slope))

    def __neg__(self) -> Jet:
        return Jet(-self.value, None if self.slope is None else -self.slope)

    def __sub__(self, other: Any) -> Jet:
        return self + -Jet.of(other)

    def __rsub__(self, other: Any) -> Jet:
        return Jet.of(other) - self

    def __mul__(self, other: Any) -> Jet:
        other = Jet.of(other)
        for zero, factor in ((self, other), (other, self)):
            if zero.value == 0 and zero.slope is not None:
                # Beside a differentiable factor that vanishes, the other need only be continuous.
                return Jet(NOUGHT, _times(zero.slope, factor.value))
        slope = _plus(_times(self.slope, other.value), _times(self.value, other.slope))
        return Jet(self.value * other.value, slope)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Jet:
        return self * Jet.of(other).inverse()

    def __rtruediv__(self, other: Any) -> Jet:
        return Jet.of(other) / self

    def inverse(self) -> Jet:
        _require_positive(abs(self.value))
        value = 1 / self.value
        return Jet(value, _times(self.slope, -value * value))

    def __pow__(self, other: Any) -> Jet:
        exponent = Jet.of(other)
        if exponent.slope == 0 and isinstance(exponent.value, fmpq) and exponent.value.q == 1:
            return self._whole_power(int(exponent.value))
        if self.value == 0:
            _require_positive(exponent.value)
            is_flat = self.slope is not None and exponent.value > 1
            return Jet(NOUGHT, NOUGHT if is_flat else None)
        if self.value < 0 and (not isinstance(exponent.value, fmpq) or exponent.value.q == 1):
            raise Unknown  # the exponent may be whole
        return (self.log() * exponent).exp()

    def __rpow__(self, other: Any) -> Jet:
        return Jet.of(other) ** self

    def _whole_power(self, exponent: int) -> Jet:
        if exponent <= 0:
            return self.inverse()._whole_power(-exponent) if exponent else Jet(UNIT)
        base = self.value
        if isinstance(base, fmpq) and base.height_bits() * exponent > _LARGEST_EXACT_POWER_BITS:
            base = arb(base)
        lower = base ** (exponent - 1)
        return Jet(lower * base, _times(self.slope, lower * exponent))

    def exp(self) -> Jet:
        value = UNIT if self.value == 0 else arb(self.value).exp()
        return Jet(value, _times(self.slope, value))

    def log(self) -> Jet:
        _require_positive(self.value)
        value = NOUGHT if self.value == 1 else arb(self.value).log()
        return Jet(value, _times(self.slope, 1 / self.value))

    def sqrt(self) -> Jet:
        return self ** Jet(fmpq(1, 2))

    def log1p(self) -> Jet:
        return (self + 1).log()

    def expm1(self) -> Jet:
        return self.exp() - 1

    def tanh(self) -> Jet:
        return 1 - 2 / ((2 * self).exp() + 1)

    def __eq__(self, other: object) -> bool:
        """A function that branches on its argument must not be followed down one branch unawares."""
        raise TypeError("jets cannot be compared")

    def __bool__(self) -> bool:
        raise TypeError("a jet has no truth value")
