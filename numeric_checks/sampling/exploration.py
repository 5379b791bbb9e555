"""Walks through the designs of a theorem, guided by which requirement failed last."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from random import Random
from typing import TypeVar

from numeric_checks.instances.designs import Design, Pinning, plain_design, reshaped
from numeric_checks.instances.requirements import Unmet
from numeric_checks.instances.survey import Survey
from numeric_checks.results import Certify
from numeric_checks.sampling.effort import Effort
from symbolic.statement.model import Theorem

Found = TypeVar("Found")

_PINNINGS: tuple[Pinning, ...] = ("none", "tight", "slack", "midway")
_SECONDS_FOR_A_DESIGN = 0.006
_FAILURES_BEFORE_RETURN = 8
_MOST_CERTIFICATIONS = 8


def explore(
    survey: Survey, effort: Effort, attempt: Callable[[Design], Found | None], *, attempts: int
) -> Found | None:
    """`attempt` returns None if the design has instances but not the one sought, and raises Unmet if it
    has none."""
    random = Random(int(effort.random.integers(1 << 62)))
    design = plain_design(survey)
    last_good: Design | None = None
    failures = 0
    for index in range(1, attempts + 1):
        blamed = frozenset(design.shapes)
        try:
            if (found := attempt(design)) is not None:
                return found
            last_good, failures = design, 0
        except Unmet as unmet:
            blamed, failures = unmet.functions, failures + 1
        effort.seconds -= _SECONDS_FOR_A_DESIGN
        if effort.is_spent:
            break
        if last_good and failures > _FAILURES_BEFORE_RETURN:
            design, blamed, failures = last_good, frozenset(design.shapes), 0
        design = _next(design, survey, blamed, index, random)
    return None


def _next(design: Design, survey: Survey, blamed: frozenset[str], index: int, random: Random) -> Design:
    # With functions to vary, only every third design pins inequalities, and it keeps the shapes.
    if not design.shapes:
        pinning = _PINNINGS[index % 4]
    else:
        pinning = _PINNINGS[1 + index // 3 % 3] if index % 3 == 1 else "none"
    if pinning == "none":
        design = reshaped(design, survey, blamed, random)
    shuffle = index if index > 3 and random.random() < 0.7 else 0
    return replace(design, pinning=pinning, shuffle=shuffle, wavy=index > 2 and random.random() < 0.3)


def rationed(certify: Certify | None) -> Certify:
    """Each call is a whole proof search, so answers are kept, and only the first few are asked for."""
    asked = 0

    @cache
    def ask(theorem: Theorem) -> bool:
        nonlocal asked
        asked += 1
        return certify is not None and asked <= _MOST_CERTIFICATIONS and certify(theorem)

    return ask
