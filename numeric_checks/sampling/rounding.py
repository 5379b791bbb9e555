"""From a sample in floats to small rationals that are still as good."""

from collections.abc import Callable
from math import floor, log10

import numpy as np
from flint import fmpq

from numeric_checks.arithmetic.floats import Array
from numeric_checks.arithmetic.nodes import Node
from numeric_checks.sampling.sampler import Flags, Sampler

Test = Callable[[Array], Flags]

_DIGITS = (0, 1, 2, 3, 5, 8, 12, 16)
_FAVOURITES = [
    fmpq(p, q) for p, q in ((1, 1), (2, 1), (1, 2), (3, 1), (1, 3), (4, 1), (1, 4), (10, 1), (1, 10))
]
_MOST_POLISHED = 60


def rounded(value: fmpq, digits: int) -> fmpq:
    """To this many significant digits. With none, to a power of 2 near 1 and a power of 10 far from it."""
    if value <= 0:
        return -rounded(-value, digits) if value else value
    magnitude = log10(int(value.p)) - log10(int(value.q))
    if not digits:
        return (
            fmpq(2) ** round(magnitude / log10(2)) if abs(magnitude) < 0.7 else fmpq(10) ** round(magnitude)
        )
    unit = fmpq(10) ** (floor(magnitude) + 1 - digits)
    return (value / unit).round() * unit


def round_sample(sampler: Sampler, sample: Array, test: Test, *, polish: bool = False) -> dict[Node, fmpq]:
    """The coarsest rounding that passes the test. Polishing then simplifies one coordinate at a time."""
    exact = [fmpq(*float(value).as_integer_ratio()) for value in np.exp(sample)]
    for digits in (_DIGITS[:3], _DIGITS[3:]):
        options = [[rounded(value, each) for value in exact] for each in digits]
        if (point := _first_passing(options, test)) is not None:
            break
    point = options[-1] if point is None else point
    for index in [*range(len(point))] * 2 if polish and len(point) <= _MOST_POLISHED else ():
        simpler = [*_FAVOURITES, *(rounded(point[index], each) for each in _DIGITS[:4])]
        if point[index] != 1:
            options = [[*point[:index], value, *point[index + 1 :]] for value in simpler]
            point = _first_passing(options, test) or point
    return dict(zip(sampler.symbols, point, strict=True))


def _first_passing(options: list[list[fmpq]], test: Test) -> list[fmpq] | None:
    passed = test(np.log(np.array([[float(value) for value in option] for option in options])).T)
    return options[int(passed.argmax())] if passed.any() else None


def admissible_point(sampler: Sampler, sample: Array, *, polish: bool = False) -> dict[Node, fmpq]:
    def is_admissible(batch: Array) -> Flags:
        return np.asarray(sampler.shortfall(sampler.evaluate(batch), batch.shape[1]) == 0)

    return round_sample(sampler, sample, is_admissible, polish=polish)
