"""A Python function of two numbers, as a function of jets."""

import math
import warnings
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import arb

from numeric_checks.incidence.jets import NOUGHT, Jet, Undefined, Unknown

FLOAT_RANGE = 1e4  # a function of floats is believed only between this and its inverse
RELATIVE_ERROR = 1e-6
ABSOLUTE_ERROR = 1e-12
_STEP = 1e-4


class BlackBox:
    """The function is given jets if it takes them, and is then as rigorous as a formula.

    Otherwise it is given floats. Its values become balls that allow for rounding, and its slopes are
    difference quotients, which are estimates and no more.
    """

    def __init__(self, function: Callable[[Any, Any], Any]) -> None:
        self.function = function
        self.is_rigorous = self._takes_jets()

    def _takes_jets(self) -> bool:
        try:
            Jet.of(self.function(Jet.of(Fraction(7, 5)), Jet.of(Fraction(3, 11))))
        except (Undefined, Unknown):
            return True
        except Exception:  # a fault of the function itself will be raised again when it is given floats
            return False
        return True

    def __call__(self, *arguments: Jet) -> Jet:
        if self.is_rigorous:
            return Jet.of(self.function(*arguments))
        point = [float(argument.value) for argument in arguments]
        if any(x and not 1 / FLOAT_RANGE <= x <= FLOAT_RANGE for x in point):
            raise Unknown
        value = self._at(point)
        ball = arb(value, RELATIVE_ERROR * abs(value) + ABSOLUTE_ERROR * math.prod(1 + x for x in point))
        moving = [place for place, argument in enumerate(arguments) if argument.slope != 0]
        return Jet(ball, self._slope(point, moving[0], value) if moving else NOUGHT)

    def _slope(self, point: list[float], place: int, value: float) -> arb:
        def quotient(step: float) -> float:
            return (self._at([x + step * (i == place) for i, x in enumerate(point)]) - value) / step

        step = _STEP * (point[place] or _STEP)
        near, far = quotient(step), quotient(2 * step)
        rounding = (ABSOLUTE_ERROR * abs(value) + 1e-15 * (1 + max(point))) / step
        return arb(near, 10 * abs(near - far) + RELATIVE_ERROR * abs(near) + rounding)

    def _at(self, point: list[float]) -> float:
        # Away from the axes, a zero divisor or a NaN may come from underflow alone.
        missing = Undefined if 0 in point else Unknown
        try:
            with warnings.catch_warnings(action="ignore"):
                value = self.function(*point)
        except (ZeroDivisionError, ValueError):
            raise missing from None
        except OverflowError:
            raise Unknown from None
        if isinstance(value, complex):
            raise missing
        if not math.isfinite(value):
            raise missing if math.isnan(value) else Unknown
        return float(value)
