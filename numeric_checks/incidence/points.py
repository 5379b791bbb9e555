"""Positive rational points that meet the assumptions: plain ones, and ones of every magnitude."""

import random
from collections.abc import Iterator, Sequence

from flint import fmpq

from numeric_checks.incidence.evaluation import Point, Values
from numeric_checks.incidence.jets import UNIT, Real, exact
from symbolic.statement.relations import Comparison
from symbolic.statement.trees import free_names

PLAIN = tuple(fmpq(*pair) for pair in ((1, 1), (2, 1), (1, 2), (3, 1), (4, 1), (1, 4), (10, 1), (1, 10)))
DECADES = (1, 2, 4, 1, 8, 3, 16, 30)  # on each side of 1
_REPAIRS = 12


def admissible(values: Values, assumptions: Sequence[Comparison]) -> bool:
    return not _unmet(values, assumptions)


def _unmet(values: Values, assumptions: Sequence[Comparison]) -> list[Comparison]:
    point = Point(values)
    try:
        return [assumption for assumption in assumptions if not point.meets(assumption)]
    except ArithmeticError:
        return list(assumptions)


class Points:
    """`landmarks` are the constants of a formula, near which it may do what it does nowhere else."""

    def __init__(
        self, names: Sequence[str], assumptions: Sequence[Comparison], landmarks: Sequence[Real], seed: int
    ) -> None:
        self.names = names
        self.assumptions = assumptions
        self.landmarks = [UNIT, *landmarks, *(1 / landmark for landmark in landmarks)]
        self.generator = random.Random(seed)

    def plain(self, tries: int) -> Iterator[Values]:
        for count in range(tries):
            choices = PLAIN[: 1 + (count + 3) // 4]
            yield from self._repaired({name: self.generator.choice(choices) for name in self.names})

    def wide(self, tries: int) -> Iterator[Values]:
        for count in range(tries):
            values: Values = {}
            for name in self.generator.sample(self.names, len(self.names)):
                values[name] = self._draw(DECADES[count % len(DECADES)], list(values.values()))
            yield from self._repaired(values)

    def _draw(self, decades: int, earlier: list[Real]) -> Real:
        if self.generator.random() < 0.3:
            return self._near(
                self.generator.choice(self.generator.choice((earlier or PLAIN, self.landmarks)))
            )
        return exact(float(f"{10 ** self.generator.uniform(-decades, decades):.2g}"))

    def _near(self, value: Real) -> Real:
        """The value itself, or one that shares a few of its digits."""
        shift = fmpq(self.generator.choice((0, 0, -5, -2, -1, 1, 2, 5)), 10 ** self.generator.randint(1, 6))
        return value * (1 + shift)

    def _repaired(self, values: Values) -> Iterator[Values]:
        """Move one parameter at a time to the edge of an unmet assumption, or just beside it."""
        for _ in range(_REPAIRS):
            unmet = _unmet(values, self.assumptions)
            if not unmet:
                yield values
                return
            assumption = self.generator.choice(unmet)
            names = sorted(free_names(assumption.left) | free_names(assumption.right))
            if not names:
                return
            name = self.generator.choice(names)
            edge = _secant_root(values, name, assumption)
            if edge is None:
                values[name] *= self.generator.choice(PLAIN[1:])
            elif assumption.operator == "=":
                values[name] = edge
            else:
                values[name] = self.generator.choice((self._near(edge), edge * self.generator.choice(PLAIN)))


def _secant_root(values: Values, name: str, assumption: Comparison) -> Real | None:
    """Exactly on the edge if the assumption is linear in the parameter."""
    start = values[name]
    try:
        here, there = (Point({**values, name: x}).gap(assumption) for x in (start, 2 * start))
        root = start * (1 - here / (there - here))
        if not isinstance(root, fmpq) or root.height_bits() > 400:
            root = exact(float(f"{float(root):.6g}"))
    except (ArithmeticError, ValueError):
        return None
    return root if root > 0 else None
