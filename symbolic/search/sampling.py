"""Floating-point values of the constants, at which the search tries its linear programs."""

import math
import random
from collections.abc import Sequence

from symbolic.algebra.atoms import Atom
from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import Monomial, Poly
from symbolic.algebra.signs import NONPOSITIVE

SPREAD = 0.7  # of the logarithm of a free value; narrow, to keep the programs well conditioned
CLIMBING_STEPS = 600
ROUNDING = 1e-11
MAX_EXPONENT = 30.0
NEWTON_STEPS = 40
BISECTIONS = 12
TIGHT_MARGIN = 1e-3
WANTED_MARGIN = 0.02  # of a constraint, as a share of the size of its terms


Free = dict[int | tuple[str, int], float]  # by atom, and by function and argument


def saturating(x: float, c: float, order: int) -> float:
    """A derivative of x/(1 + c*x)."""
    if not order:
        return x / (1 + c * x)
    return math.factorial(order) * (-c) ** (order - 1) / (1 + c * x) ** (order + 1)


class Sample:
    """Each free atom gets a random value when first asked for; sums, logs and exponentials are computed."""

    def __init__(
        self, algebra: Algebra, generator: random.Random, spread: float = SPREAD, free: Free | None = None
    ) -> None:
        self.algebra = algebra
        self.generator = generator
        self.spread = spread
        self.free = free or {}
        self.is_clipped = False  # an exponential was cut off, so a negative value shows nothing
        self._significant: dict[Poly, float] = {}
        self._values: dict[int, float] = {}

    def moved(self, free: Free) -> "Sample":
        return Sample(self.algebra, self.generator, self.spread, free)

    def atom(self, index: int) -> float:
        if index not in self._values:
            self._values[index] = self._computed(index)
        return self._values[index]

    def _computed(self, index: int) -> float:
        atom = self.algebra.atoms[index]
        match atom.kind:
            case "sum":
                return self.value(atom.parts[0])
            case "log":
                return math.log(abs(self.value(atom.parts[0])) or 1e-300)
            case "exp":
                exponent = self.value(atom.parts[0])
                self.is_clipped |= abs(exponent) > MAX_EXPONENT
                return math.exp(max(-MAX_EXPONENT, min(MAX_EXPONENT, exponent)))
            case "call":
                return self.free.setdefault(index, 1.0) * self._saturating(atom)
        if index not in self.free:
            size = math.exp(self.generator.uniform(-self.spread, self.spread))
            self.free[index] = -size if self.algebra.atom_sign(index).within(NONPOSITIVE) else size
        if atom.kind == "variable" and atom.parts and not any(map(self.algebra.is_infinite, atom.parts)):
            low, high = map(self.value, atom.parts)
            return low + (high - low) / (1 + abs(self.free[index]))
        return self.free[index]

    def _saturating(self, call: Atom) -> float:
        """An unspecified function starts as a product of x/(1 + c*x), which meets the usual hypotheses."""
        value = self._shape(call.name, 0)
        for place, argument in enumerate(call.parts, 1):
            x, c, order = abs(self.value(argument)), self._shape(call.name, place), call.marks.count(place)
            value *= saturating(x, c, order) if order or x else 1.0
        return value

    def _shape(self, name: str, place: int) -> float:
        return self.free.setdefault((name, place), math.exp(self.generator.uniform(-SPREAD, SPREAD)))

    def monomial(self, monomial: Monomial) -> float:
        value, known = 1.0, self._values
        for index, exponent in monomial:
            base = known.get(index) or self.atom(index) or (1e-30 if exponent < 0 else 0.0)
            value *= base if exponent == 1 else math.pow(base, exponent)
        return value

    def value(self, poly: Poly) -> float:
        return math.fsum(self._terms(poly))

    def margin(self, poly: Poly) -> float:
        """The value as a share of the size of its terms: between -1 and 1."""
        terms = self._terms(poly)
        return math.fsum(terms) / (math.fsum(map(abs, terms)) or 1.0)

    def significant(self, poly: Poly) -> float:
        """The value, or 0 if it is no more than rounding error."""
        if poly not in self._significant:
            terms = self._terms(poly)
            total = math.fsum(terms)
            self._significant[poly] = total if abs(total) > ROUNDING * math.fsum(map(abs, terms)) else 0.0
        return self._significant[poly]

    def _terms(self, poly: Poly) -> list[float]:
        return [float(size) * self.monomial(monomial) for monomial, size in poly.terms.items()]


def on_relations(sample: Sample) -> Sample:
    """The sample moved onto the unsolved equations, by Newton's method in the logarithms of its values."""
    relations = sample.algebra.relations
    if not relations:
        return sample
    import numpy as np

    def moved(steps: Sequence[float]) -> Sample:
        values = {key: sample.free[key] * math.exp(step) for key, step in zip(keys, steps, strict=True)}
        return sample.moved(sample.free | values)

    for _ in range(NEWTON_STEPS):
        errors = np.array([sample.margin(relation) for relation in relations])
        if np.abs(errors).max() < ROUNDING / 1000:
            return sample
        keys: list[int | tuple[str, int]] = [
            i for i in sorted(sample.algebra.nested(*relations)) if i in sample.free
        ]
        nudged = [[moved(row).margin(relation) for relation in relations] for row in 1e-7 * np.eye(len(keys))]
        step = np.linalg.lstsq((np.array(nudged) - errors).T / 1e-7, -errors)[0]
        sample = moved(np.clip(step, -1, 1).tolist())
    raise ValueError("no solution of the equations was found near this sample")


def satisfying(sample: Sample, constraints: Sequence[Poly], steps: int = CLIMBING_STEPS) -> Sample | None:
    """A sample at which every constraint is positive, found by a random climb from this one."""
    met = {signed for relation in sample.algebra.relations for signed in (relation, -relation)}
    constraints = [poly for poly in constraints if poly and poly not in met]
    algebra, generator = sample.algebra, sample.generator
    try:
        sample = on_relations(sample)
        shortfall = _shortfall(sample, constraints)
        for _ in range(steps):
            if not shortfall:
                return sample
            worst = generator.choice([poly for poly in constraints if sample.margin(poly) < WANTED_MARGIN])
            movable = [index for index in sorted(algebra.nested(worst)) if index in sample.free]
            moved = dict(sample.free)
            for index in generator.sample(movable, min(len(movable), generator.randint(1, 3))):
                moved[index] *= math.exp(generator.gauss(0, 0.7))
            trial = on_relations(sample.moved(moved))
            if (trial_shortfall := _shortfall(trial, constraints)) < shortfall:
                sample, shortfall = trial, trial_shortfall
    except (OverflowError, ValueError):
        return None
    return sample if all(sample.margin(poly) > 1e-5 for poly in constraints) else None


def tightened(sample: Sample, edge: Poly, constraints: Sequence[Poly]) -> Sample | None:
    """A sample where `edge` is barely positive, by bisection towards one where it is negative."""
    others = [poly for poly in constraints if poly is not edge]
    start = sample.moved(dict(sample.free))
    # Another constraint may have the same edge, as R0^2 <= 1 has.
    outside = satisfying(start, [-edge, *others], CLIMBING_STEPS // 2) or satisfying(start, [-edge])
    if outside is None or sample.algebra.relations:
        return None
    for _ in range(BISECTIONS):
        ends = {key: (sample.free.get(key, value), value) for key, value in outside.free.items()}
        free = {key: math.copysign(math.sqrt(abs(a * b)), a) for key, (a, b) in ends.items()}
        middle = sample.moved(free)
        sample, outside = (middle, outside) if middle.margin(edge) > TIGHT_MARGIN else (sample, middle)
    return sample if all(sample.margin(poly) > 0 for poly in others) else None


def _shortfall(sample: Sample, constraints: Sequence[Poly]) -> float:
    return sum(max(0.0, WANTED_MARGIN - sample.margin(poly)) for poly in constraints)
