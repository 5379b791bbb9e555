"""The discrete choices behind a family of instances, and how a search varies them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product
from random import Random
from typing import Literal

from numeric_checks.instances.shapes import OF_AGES, OF_KERNELS, OF_STATES
from numeric_checks.instances.survey import Survey
from symbolic.statement.model import Function

Course = Literal["still", "monotone", "wavy"]
"""How a history varies with time. An age profile is never still, since it must meet its boundary value."""

Pinning = Literal["none", "tight", "slack", "midway"]
"""How inequalities are turned into equations, to reach sets too thin for sampling: one holds with
equality; each equals a new positive number; two have equal margins."""


@dataclass(frozen=True)
class Design:
    shapes: Mapping[str, tuple[str, ...]]
    course: Course = "monotone"
    pinning: Pinning = "none"
    shuffle: int = 0  # seeds the choice of pivots and of pinned inequalities; 0 takes the first


def plain_design(survey: Survey) -> Design:
    """Mass action, constant rates and the simplest integrable kernels."""
    return _uniform(survey, kernel="decaying" if survey.has_infinity else "flat", age="flat", state="linear")


def generic_design(survey: Survey) -> Design:
    """No function is constant or linear, so that no term vanishes by accident."""
    return replace(_uniform(survey, kernel="decaying", age="settling", state="crowded"), course="wavy")


def _uniform(survey: Survey, *, kernel: str, age: str, state: str) -> Design:
    def shape(function: Function, position: int) -> str:
        if function.is_kernel:
            return kernel
        return age if (function.name, position) in survey.age_arguments else state

    functions = survey.theorem.model.functions
    return Design({f.name: tuple(shape(f, i) for i in range(len(f.variables))) for f in functions})


def neighbours(design: Design, survey: Survey) -> Iterator[Design]:
    """One response to a state made superlinear, or not monotone, or bounded: what a proof about an
    unspecified function most often has to exclude."""
    return reshaped(design, survey.responses, ("square", "peaked", "saturating"))


def reshaped(design: Design, places: Iterable[tuple[str, int]], offered: Iterable[str]) -> Iterator[Design]:
    """The design with one of these arguments given one of these shapes."""
    for shape, (name, position) in product(offered, places):
        shapes = design.shapes[name]
        if shapes[position] != shape:
            changed = (*shapes[:position], shape, *shapes[position + 1 :])
            yield replace(design, shapes={**design.shapes, name: changed})


def other_shapes(design: Design, survey: Survey, name: str, random: Random) -> tuple[str, ...]:
    """The shapes of a function, with one of them or all drawn anew."""
    is_kernel = any(each.is_kernel for each in survey.theorem.model.functions if each.name == name)
    shapes = list(design.shapes[name])
    count = min(len(shapes), random.choice((1, 1, len(shapes))))
    for position in random.sample(range(len(shapes)), count):
        offered = (
            OF_KERNELS if is_kernel else OF_AGES if (name, position) in survey.age_arguments else OF_STATES
        )
        shapes[position] = random.choice([shape for shape in offered if shape != shapes[position]])
    return tuple(shapes)
