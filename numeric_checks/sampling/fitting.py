"""Fits the shapes of the functions to the hypotheses, by changing one argument at a time."""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from math import inf

from numeric_checks.instances.designs import Design, reshaped
from numeric_checks.instances.family import Family
from numeric_checks.instances.requirements import Unmet
from numeric_checks.instances.shapes import SIMPLEST_FIRST
from numeric_checks.instances.survey import Survey
from numeric_checks.sampling.effort import Effort
from numeric_checks.sampling.sampler import Sampler

_MOST_DESIGNS = 150
_BATCH = 48
_SECONDS_FOR_A_FAMILY = 0.002


def fitted_designs(start: Design, survey: Survey, effort: Effort) -> Iterator[Design]:
    """A best-first search. It offers each design that seems to fit, or that no single change improves."""
    order, seen = count(), {tuple(start.shapes.values())}
    queue: list[tuple[float, int, Design, Iterator[Design]]] = []

    def visit(design: Design) -> float:
        misfit, blamed = _misfit(design, survey, effort)
        heappush(queue, (misfit, next(order), design, _changes(design, survey, blamed)))
        return misfit

    if survey.responses or survey.rates:
        visit(start)
    while queue and len(seen) < _MOST_DESIGNS and not effort.is_spent:
        misfit, _, best, changes = queue[0]
        changed = next((each for each in changes if tuple(each.shapes.values()) not in seen), None)
        if changed is None:
            heappop(queue)
            if 0 < misfit < inf:
                yield best
        else:
            seen.add(tuple(changed.shapes.values()))
            if not visit(changed):
                yield changed


def _changes(design: Design, survey: Survey, blamed: frozenset[str]) -> Iterator[Design]:
    """A rate that depends on age is made to decay, which is what a divergent integral needs."""
    for places, offered in ((survey.responses, SIMPLEST_FIRST), (survey.rates, ("decaying",))):
        yield from reshaped(design, [place for place in places if place[0] in blamed or not blamed], offered)


def _misfit(design: Design, survey: Survey, effort: Effort) -> tuple[float, frozenset[str]]:
    """Only moderate numbers are drawn: extreme ones push a failure of `forall` off the grid."""
    effort.seconds -= _SECONDS_FOR_A_FAMILY
    try:
        sampler = Sampler(Family(survey, design), effort)
    except Unmet as unmet:
        return inf, unmet.functions
    return sampler.misfit(sampler.draw(sampler.cost.batch(_BATCH), spreads=(0.5, 1)))
