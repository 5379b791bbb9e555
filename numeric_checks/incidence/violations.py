"""Looking for a point at which several comparisons all hold."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from numeric_checks.incidence.evaluation import Function, Point, Values
from numeric_checks.incidence.jets import Real, Undefined, Unknown, exact
from numeric_checks.incidence.points import PLAIN, admissible
from symbolic.statement.relations import Comparison

Kind = Literal["violated", "undefined"]
Confirm = Callable[[Comparison, Values], bool]
_CONFIRMATIONS = 3  # for one hypothesis
_SHORT_BITS = 8  # exact algebra on exp(x) treats x as a degree, so only short numbers are put to it


@dataclass(frozen=True)
class Violation:
    """A hypothesis is false where all the comparisons hold. The `zeros` are coordinates held at 0."""

    comparisons: tuple[Comparison, ...]
    zeros: tuple[str, ...] = ()


@dataclass
class Tally:
    """What the samples so far say of one hypothesis."""

    samples: int = 0
    confirmations: int = 0
    found: dict[Kind, tuple[Violation, Values]] = field(default_factory=dict)


@dataclass
class Sampler:
    """`confirm` proves a comparison at a point. It is asked where two balls may be equal, as no ball
    can show that they are."""

    assumptions: Sequence[Comparison]
    function: Function | None
    confirm: Confirm
    tallies: dict[str, Tally] = field(default_factory=dict)

    def run(self, hypotheses: Mapping[str, Sequence[Violation]], points: Iterable[Values]) -> None:
        waiting = {name: self.tallies.setdefault(name, Tally()) for name in hypotheses}
        for values in points:
            waiting = {name: tally for name, tally in waiting.items() if "violated" not in tally.found}
            if not waiting:
                return
            point = Point(values, self.function)
            for name, tally in waiting.items():
                tally.samples += any([self._try(each, point, tally) for each in hypotheses[name]])  # noqa: C419

    def _try(self, violation: Violation, point: Point, tally: Tally) -> bool:
        """Whether the point was a sample: the comparisons could be evaluated."""
        try:
            kind = self._kind(violation, point, tally)
        except Unknown:
            return False
        if kind and kind not in tally.found:
            tally.found[kind] = violation, self._plainest(violation, dict(point.values), kind)
        return True

    def _kind(self, violation: Violation, point: Point, tally: Tally | None = None) -> Kind | None:
        doubts = []
        try:
            for comparison in violation.comparisons:
                met = point.meets(comparison)
                if met is None and comparison.operator in ("<=", ">="):
                    doubts.append(comparison)
                elif not met:
                    return None
        except Undefined:
            return "undefined"
        if not doubts:
            return "violated"
        is_short = all(value.height_bits() <= _SHORT_BITS for value in point.values.values())
        if tally is None or tally.confirmations >= _CONFIRMATIONS or not is_short:
            return None
        tally.confirmations += 1
        return "violated" if all(self.confirm(doubt, dict(point.values)) for doubt in doubts) else None

    def _plainest(self, violation: Violation, values: Values, kind: Kind) -> Values:
        """Shorten each coordinate in turn, so that the point can be checked by hand."""
        for name in [*values] * 2:
            for value in _plainer(values[name]):
                if value == values[name]:
                    break
                if self._is_still(kind, violation, trial := {**values, name: value}):
                    values = trial
                    break
        return values

    def _is_still(self, kind: Kind, violation: Violation, values: Values) -> bool:
        try:
            is_allowed = admissible(values, self.assumptions)
            return is_allowed and self._kind(violation, Point(values, self.function)) == kind
        except Unknown:
            return False


def _plainer(value: Real) -> Iterator[Real]:
    """Small numbers, powers of ten on the way to the value, then the value to a few digits."""
    yield from PLAIN
    decades = round(math.log10(float(value)))
    for power in range(2, abs(decades) + 1):
        yield exact(10) ** (power if decades > 0 else -power)
    for digits in (1, 2, 4):
        yield exact(float(f"{float(value):.{digits}g}"))
