"""Draws the free numbers of a family, and steers them into the set that its inequalities allow.

A batch is a matrix of logarithms, with a row for each drawn coordinate and a column for each sample.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from numeric_checks.arithmetic.floats import Array, Floats, cost_of
from numeric_checks.arithmetic.nodes import Node, mask
from numeric_checks.instances.elimination import Assignment
from numeric_checks.instances.family import Family
from numeric_checks.instances.requirements import Requirement, Unmet
from numeric_checks.sampling.effort import Effort

Flags = NDArray[np.bool_]
Objective = Callable[[Array], Array]

_WIDEST_LOGARITHM = 70.0
_WIDEST_SHAPE = 7.0
_ROUNDING = 1e-11  # a relative margin below this may be zero
_UNDEFINED = 40.0  # the shortfall of a requirement that has no value
_POINTS_OF_FORALL = 40
_CHEAP_INTEGRAL = 3000


class Sampler:
    """`watched` are the formulas that the caller evaluates on each batch. They count towards its cost."""

    def __init__(
        self, family: Family, effort: Effort, watched: Iterable[Node] = (), more: Iterable[Requirement] = ()
    ) -> None:
        self.family, self.effort, self.random = family, effort, effort.random
        self.symbols = family.drawn
        self._checks = [
            *_signs_of_solved(family),
            *filter(self._is_worth_checking, (*family.requirements, *more)),
        ]
        self._grids = {check.variables: self._grid(check.variables) for check in self._checks}
        self._roots = [step for step in family.steps if not isinstance(step, Assignment)]
        gridded = mask(chain.from_iterable(self._grids)), _POINTS_OF_FORALL
        self.cost = cost_of([*watched, *(check.margin for check in self._checks)], gridded)
        self._overhead = 1e-5 * len(self.symbols)
        self._overhead += 1e-4 * sum(bool(check.variables) for check in self._checks)
        self.ratios, self.levels = self._rows("ratio"), self._rows("level", "variable")
        self._shapes, self._slacks = self._rows("shape"), self._rows("slack")
        self._may_be_zero = np.array([family.coordinates[s].may_be_zero for s in self.symbols], dtype=bool)

    def _rows(self, *roles: str) -> Flags:
        return np.array([self.family.coordinates[s].role in roles for s in self.symbols], dtype=bool)

    def _is_worth_checking(self, requirement: Requirement) -> bool:
        if requirement.kind == "finite":
            return cost_of([requirement.margin]).per_sample < _CHEAP_INTEGRAL
        return requirement not in self.family.by_construction

    def _grid(self, variables: Sequence[Node]) -> dict[Node, Array]:
        spread = np.sinh(np.linspace(-3.1, 3.1, _POINTS_OF_FORALL))
        return {variable: np.exp(self.random.permutation(spread)) for variable in variables}

    def evaluate(self, batch: Array) -> Floats:
        count = batch.shape[1]
        self.effort.seconds -= (
            self.cost.seconds(count) + self._overhead + sum(r.seconds(count) for r in self._roots)
        )
        return self.family.complete(dict(zip(self.symbols, np.exp(batch), strict=True)))

    def shortfall(self, floats: Floats, count: int) -> Array:
        """Zero for an admissible sample; else a distance, in logarithms, from being one."""
        return np.asarray(self._shortfalls(floats, count).sum(axis=0))

    def _shortfalls(self, floats: Floats, count: int) -> Array:
        margins = np.empty((len(self._checks), count))
        for row, check in zip(margins, self._checks, strict=True):
            margin = self._margin(check, floats)
            row[:] = np.fmin.reduce(margin, axis=0) if np.ndim(margin) > 1 else margin
        distance = np.arctanh(np.clip(-margins, 0, 1 - 1e-15)) + 1e-3
        return np.where(margins >= 0, 0, np.where(np.isnan(margins), _UNDEFINED, distance))

    def misfit(self, batch: Array) -> tuple[float, frozenset[str]]:
        """How many requirements the best sample fails, and the functions to blame. One with `forall`
        counts for more the more of its grid it fails on."""
        floats, failures = self.evaluate(batch), np.zeros((len(self._checks), batch.shape[1]))
        for row, check in zip(failures, self._checks, strict=True):
            margins = np.atleast_2d(self._margin(check, floats))
            row += ~(np.fmin.reduce(margins, axis=0) >= 0) + (margins < 0).mean(axis=0)
        best = failures[:, failures.sum(axis=0).argmin()]
        return float(best.sum()), self._blamed(best)

    def _blamed(self, gaps: Array) -> frozenset[str]:
        """The functions of the failed requirement that has the fewest. One that has none, such as L < d,
        may fail through any function, by way of the equations that were solved."""
        failed = [check.functions for check, gap in zip(self._checks, gaps, strict=True) if gap]
        return min(filter(None, failed), key=len, default=frozenset(self.family.design.shapes))

    def _margin(self, check: Requirement, floats: Floats) -> Array:
        """Nonnegative where the requirement seems to hold. With `forall`, each point of the grid is a row."""
        scope = floats.over(self._grids[check.variables]) if check.variables else floats
        if check.kind == "finite":
            return np.asarray(0 * scope.value(check.margin))
        margin = scope.relative(check.margin)
        if check.kind == "zero":
            margin = 1e-7 - abs(margin)
        elif check.kind == "positive" and not check.variables and self.family.design.pinning != "midway":
            margin = margin - _ROUNDING
        elif check.kind == "positive" and (check.variables or check.margin.is_zero):
            # It may be lost in rounding at the ends of the grid, but not on all of it.
            margin = margin + np.where((np.atleast_2d(margin) > _ROUNDING).any(axis=0), _ROUNDING, -1)
        else:
            margin = margin + _ROUNDING
        return np.asarray(margin)

    def draw(self, count: int, spreads: Sequence[float] = (0.3, 1, 1, 2, 5)) -> Array:
        spread = self.random.choice(spreads, count)
        batch = self.random.normal(size=(len(self.symbols), count)) * spread
        batch[self._shapes] *= np.minimum(1, 1.5 / spread)  # quadrature needs rates of moderate size
        if self._slacks.any():  # a near miss shows only where a strict hypothesis is all but tight
            batch[self._slacks] -= self.random.choice((0, 6, 13), count)
        return self._with_zeros(batch, 0.1)

    def _with_zeros(self, batch: Array, share: float) -> Array:
        batch[self._may_be_zero[:, None] & (self.random.random(batch.shape) < share)] = -np.inf
        return batch

    def with_new_states(self, batch: Array) -> Array:
        """Far from the equilibrium and near it. Ratios often share a value, since many terms vanish then."""
        shape, random = batch.shape, self.random
        spread = random.choice((0.003, 0.05, 0.5, 0.5, 1.5, 1.5, 4, 9), shape[1])
        own, shared = random.normal(size=shape), random.normal(size=shape[1])
        tied = random.random(shape) < random.choice((0, 0, 0.6, 0.9), shape[1])
        ratios = np.where(tied, shared * (random.random(shape) < 0.7), own)
        ratios = spread * (ratios + own * random.choice((0, 0.01, 0.1), shape[1]))
        levels = own * np.maximum(spread, 1) + random.choice((0, 0, -3, -8), shape[1])
        return np.where(self.ratios[:, None], ratios, np.where(self.levels[:, None], levels, batch))

    def mutate(self, batch: Array) -> Array:
        rows, count = batch.shape
        moved = self.random.random(batch.shape) < self.random.choice((1.5 / max(rows, 1), 0.3, 1), count)
        step = self.random.normal(size=batch.shape) * np.exp(self.random.uniform(-4, 1.7, count))
        start = np.where(moved & np.isinf(batch) & (abs(step) > 1), 0, batch)
        widest = np.where(self._shapes, _WIDEST_SHAPE, _WIDEST_LOGARITHM)[:, None]
        changed = np.where(np.isinf(start), start, np.clip(start + moved * step, -widest, widest))
        return self._with_zeros(changed, 0.02)

    def improve(self, batch: Array, scores: Array, objective: Objective) -> tuple[Array, Array]:
        """One generation towards lower scores: the better half has offspring, and each keeps the better."""
        order = np.argsort(scores, kind="stable")
        parents = order[(len(order) * self.random.random(len(order)) ** 2 / 2).astype(int)]
        children = self.mutate(batch[:, parents])
        new = objective(children)
        better = new < scores
        return np.where(better, children, batch), np.where(better, new, scores)

    def admissible(self, batch: Array, *, wanted: int = 1, patience: int = 12) -> Array:
        """The admissible samples that a guided search from this batch reaches. Raises Unmet if none."""

        def objective(candidates: Array) -> Array:
            return self.shortfall(self.evaluate(candidates), candidates.shape[1])

        scores = objective(batch)
        record, stalled = scores.min(), 0
        while (scores == 0).sum() < wanted and stalled < patience and not self.effort.is_spent:
            batch, scores = self.improve(batch, scores, objective)
            record, stalled = (
                (scores.min(), 0) if scores.min() < 0.97 * record - 1e-4 else (record, stalled + 1)
            )
        if scores.min() > 0:
            shortfalls = self._shortfalls(self.evaluate(batch[:, [scores.argmin()]]), 1)[:, 0]
            raise Unmet(self._blamed(shortfalls))
        return batch[:, scores == 0]


def _signs_of_solved(family: Family) -> Iterable[Requirement]:
    everything = frozenset(family.design.shapes)
    for step in family.steps:
        if isinstance(step, Assignment):
            may_be_zero = family.coordinates[step.symbol].may_be_zero
            yield Requirement(
                "nonnegative" if may_be_zero else "positive", step.formula, functions=everything
            )
        else:
            yield from (Requirement("positive", symbol, functions=everything) for symbol in step.symbols)
