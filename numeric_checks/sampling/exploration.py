"""Walks through the designs of a theorem, guided by which requirement failed last."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from random import Random
from typing import TypeVar

from numeric_checks.instances.designs import Course, Design, Pinning, neighbours, other_shapes, plain_design
from numeric_checks.instances.requirements import Unmet
from numeric_checks.instances.survey import Survey
from numeric_checks.results import Certify
from numeric_checks.sampling.effort import Effort
from numeric_checks.sampling.fitting import fitted_designs
from symbolic.statement.model import Theorem

Found = TypeVar("Found")

_PINNINGS: tuple[Pinning, ...] = ("none", "tight", "slack", "midway")
_COURSES: tuple[Course, ...] = ("monotone", "monotone", "still", "wavy", "wavy")
_SECONDS_FOR_A_DESIGN = 0.006
_FAILURES_BEFORE_RETURN = 8
_OPTIONS = 6
_MOST_CERTIFICATIONS = 8


def explore(
    survey: Survey, effort: Effort, attempt: Callable[[Design], Found | None], *, attempts: int
) -> Found | None:
    """`attempt` returns None if the design has instances but not the one sought, and raises Unmet if it
    has none."""
    walk = _Walk(survey, effort)
    for index in range(attempts):
        design = walk.design(index)
        try:
            if (found := attempt(design)) is not None:
                return found
            walk.note_instances(design)
        except Unmet as unmet:
            walk.note_failure(design, unmet.functions)
        effort.seconds -= _SECONDS_FOR_A_DESIGN
        if effort.is_spent:
            break
    return None


class _Walk:
    """Each step reshapes one function that is to blame. A pinned design is a side trip from the walk."""

    def __init__(self, survey: Survey, effort: Effort) -> None:
        self._survey, self._random = survey, Random(int(effort.random.integers(1 << 62)))
        self._here = plain_design(survey)
        self._fitted = fitted_designs(self._here, survey, effort)
        self._blamed: frozenset[str] = frozenset()
        self._good: list[Design] = []
        self._neighbours: Iterator[Design] = iter(())
        self._failures = 0
        self._tried: Counter[tuple[str, tuple[str, ...]]] = Counter()

    def design(self, index: int) -> Design:
        if not index:
            return self._here
        period = 4 if self._here.shapes else 1  # with functions to vary, fewer designs are pinned
        pinning = _PINNINGS[((index - 1) // period + 1) % 4] if (index - 1) % period == 0 else "none"
        if index == 2 and self._survey.has_profiles_or_histories:
            return replace(self._here, course="wavy" if self._good else "still")
        if pinning == "none":
            if index % 4 and (neighbour := next(self._neighbours if self._good else self._fitted, None)):
                self._here = neighbour
                return neighbour
            self._step()
        shuffle = index if index > 3 and self._random.random() < 0.7 else 0
        course = self._random.choice(_COURSES[: None if self._good else 3]) if index > 2 else "monotone"
        is_first_pin = pinning != "none" and index <= 3 * period
        base = self._good[0] if is_first_pin and self._good else self._here
        return replace(base, pinning=pinning, shuffle=shuffle, course=course)

    def note_instances(self, design: Design) -> None:
        if design.pinning == "none":
            if not self._good:
                self._neighbours = neighbours(design, self._survey)
            self._good.append(design)
            self._failures = _FAILURES_BEFORE_RETURN

    def note_failure(self, design: Design, blamed: frozenset[str]) -> None:
        if design.pinning == "none":
            self._blamed = blamed
            self._failures += 1

    def _step(self) -> None:
        if self._good and self._failures >= _FAILURES_BEFORE_RETURN:
            self._here = self._random.choice((self._good[0], *self._good))
            self._blamed, self._failures = frozenset(self._here.shapes), 0
        if not self._blamed:
            return
        name = self._random.choice(sorted(self._blamed))
        self._tried[name, self._here.shapes[name]] += 1
        options = [other_shapes(self._here, self._survey, name, self._random) for _ in range(_OPTIONS)]
        shapes = min(options, key=lambda option: self._tried[name, option])
        self._here = replace(self._here, shapes={**self._here.shapes, name: shapes})


def rationed(certify: Certify | None) -> Certify:
    """Each call is a whole proof search, so answers are kept, and only the first few are asked for."""
    asked = 0

    @cache
    def ask(theorem: Theorem) -> bool:
        nonlocal asked
        asked += 1
        return certify is not None and asked <= _MOST_CERTIFICATIONS and certify(theorem)

    return ask
