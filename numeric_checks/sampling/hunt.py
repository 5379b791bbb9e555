"""Proposes points of one family at which a goal may fail, likeliest first."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from flint import fmpq

from numeric_checks.arithmetic.floats import Array
from numeric_checks.arithmetic.nodes import Node
from numeric_checks.instances.confirmation import Instance, Point
from numeric_checks.sampling.curvature import exact_descents, softest_directions
from numeric_checks.sampling.rounding import admissible_point, round_sample
from numeric_checks.sampling.sampler import Flags, Sampler

_BATCH = 400
_BRIEF_BATCH = 96
_TAME_LOGARITHM = 3.5
_ROUNDS = 3
_GENERATIONS = 12
_TEMPERATURE = 0.6
_PULL = 0.04  # towards moderate numbers
_MOST_EXACT_RATIOS = 16
_PROBES = 24
_PROBE_VALUES = [*map(fmpq, (1, 1, 1, 2, 3, 10**40)), fmpq(1, 2), fmpq(1, 10**40)]


class Hunt:
    """A sample's score is its least relative margin, so it is negative where a goal fails."""

    def __init__(self, sampler: Sampler, open_terms: Sequence[Node], *, brief: bool) -> None:
        self.sampler, self._open_terms = sampler, open_terms
        self._goals = sampler.family.goals
        self._noise = 1e-8 if sampler.cost.has_quadrature else 1e-12
        self._size = sampler.cost.batch(_BRIEF_BATCH if brief else _BATCH)
        self._generations = _GENERATIONS // 3 if brief else _GENERATIONS
        first = sampler.draw(self._size)
        first[:, 0] = 0
        self._pool = sampler.admissible(first, wanted=self._size // 8 + 1, patience=5 if brief else 12)

    def in_floats(self) -> Iterator[Point]:
        return self._failures(self._batches())

    def at_length(self) -> Iterator[Point]:
        return self._failures(self._walks())

    def _failures(self, batches: Iterable[tuple[Array, Array]]) -> Iterator[Point]:
        """Failures with extreme numbers come last, since tame ones are easier to check by hand."""
        postponed: list[tuple[float, Array]] = []
        for batch, scores in batches:
            failing = np.flatnonzero(scores < -self._noise)
            extremes = abs(np.nan_to_num(batch[:, failing], neginf=1)).max(axis=0, initial=0)
            wildness = extremes - np.log(-scores[failing]) / 4
            for index in np.argsort(wildness)[:2]:
                if extremes[index] < _TAME_LOGARITHM:
                    yield self._rounded(batch[:, failing[index]])
                else:
                    postponed.append((wildness[index], batch[:, failing[index]]))
        for _, sample in sorted(postponed, key=lambda pair: pair[0])[:3]:
            yield self._rounded(sample)

    def _rounded(self, sample: Array) -> Point:
        return round_sample(self.sampler, sample, self._fails, polish=True)

    def _batches(self) -> Iterator[tuple[Array, Array]]:
        sampler = self.sampler
        seen = [(self._pool, self._scores(self._pool))]
        yield seen[0]
        for index in range(_ROUNDS):
            if index and sampler.effort.is_spent:
                break
            constants = self._pool[:, sampler.random.integers(self._pool.shape[1], size=self._size)]
            if index == _ROUNDS - 1 and self._open_terms:
                constants = self._favouring_open_terms(constants)
            batch = sampler.with_new_states(constants)
            seen.append((batch, self._scores(batch)))
            yield seen[-1]
        for goal in self._goals:
            batch = softest_directions(sampler, goal.margin, self._pool[:, : self._size // 12 + 1])
            if batch.size:
                seen.append((batch, self._scores(batch)))
                yield seen[-1]
        batches, scores = zip(*seen, strict=True)
        yield self._descend(np.hstack(batches), np.concatenate(scores))

    def _scores(self, batch: Array) -> Array:
        floats, count = self.sampler.evaluate(batch), batch.shape[1]
        scores = np.full(count, np.nan)
        for goal in self._goals:
            margin = floats.relative(goal.margin)
            scores = np.fmin(scores, -abs(margin) if goal.kind == "zero" else margin)
        counted = (self.sampler.shortfall(floats, count) == 0) & np.isfinite(scores)
        self.sampler.effort.samples += int(counted.sum())
        return np.where(counted, scores, np.inf)

    def _fails(self, batch: Array) -> Flags:
        return self._scores(batch) < -self._noise

    def _favouring_open_terms(self, batch: Array) -> Array:
        """Constants for which the terms of open sign are a large part of the whole."""

        def smallness(candidates: Array) -> Array:
            floats = self.sampler.evaluate(candidates)
            share = sum(abs(floats.value(term)) for term in self._open_terms) / floats.size(
                self._goals[0].margin
            )
            admissible = self.sampler.shortfall(floats, candidates.shape[1]) == 0
            return np.where(admissible & np.isfinite(share), -share, np.inf)

        scores = smallness(batch)
        for _ in range(_GENERATIONS // 3):
            batch, scores = self.sampler.improve(batch, scores, smallness)
        return batch

    def _nearness(self, batch: Array) -> Array:
        """Margins are divided by the squared distance from the equilibrium, or all would drift into it."""
        ratios, levels = batch[self.sampler.ratios], batch[self.sampler.levels]
        distance = (ratios**2).sum(axis=0) + np.exp(levels).sum(axis=0)
        return np.asarray(np.clip(distance, 1e-4, 1) if len(ratios) else np.ones(len(distance)))

    def _walks(self) -> Iterator[tuple[Array, Array]]:
        """Independent Metropolis walks, for a failure that needs constants, states and history all tuned.
        A population that shares its best members ends in a corner where the margin only tends to 0."""
        sampler, size = self.sampler, self._size // 2 + 1
        batch = self._pool[:, sampler.random.integers(self._pool.shape[1], size=size)]
        heights, moved = np.full(size, np.inf), sampler.with_new_states(batch)
        while not sampler.effort.is_spent:
            scores = self._scores(moved)
            yield moved, scores
            new = np.log((abs(scores) + 2 * self._noise) / self._nearness(moved))
            new += _PULL * (np.nan_to_num(moved, neginf=0) ** 2).sum(axis=0)
            taken = new < heights + sampler.random.exponential(_TEMPERATURE, size)
            batch, heights = np.where(taken, moved, batch), np.where(taken, new, heights)
            moved = sampler.mutate(batch)

    def _descend(self, batch: Array, scores: Array) -> tuple[Array, Array]:
        sampler, nearness = self.sampler, self._nearness

        def objective(candidates: Array) -> Array:
            return (self._scores(candidates) + self._noise) / nearness(candidates)

        scores = (scores + self._noise) / nearness(batch)
        best = np.argsort(scores)[: self._size // 2]
        batch, scores = batch[:, best], scores[best]
        for _ in range(self._generations):
            if scores.min() < -1e-4 or sampler.effort.is_spent:
                break
            batch, scores = sampler.improve(batch, scores, objective)
        return batch, scores * nearness(batch) - self._noise

    def beyond_floats(self) -> Iterator[Point]:
        """For failures that rounding hides: an equality where a strict inequality is claimed, or a
        coefficient that is wrong in a late digit."""
        sampler = self.sampler
        tamest = np.minimum(abs(self._pool), 9).sum(axis=0).argmin()
        base = admissible_point(sampler, self._pool[:, tamest], polish=True)
        states = [
            s for s, moves in zip(sampler.symbols, sampler.ratios | sampler.levels, strict=True) if moves
        ]
        yield base
        yield base | dict.fromkeys(states, fmpq(1))
        yield base | {symbol: fmpq(index + 4, 3) for index, symbol in enumerate(states)}
        optional = [symbol for symbol in base if sampler.family.coordinates[symbol].may_be_zero]
        for zeros in [*([symbol] for symbol in optional[:_PROBES]), *([optional] if optional[1:] else [])]:
            yield base | dict.fromkeys(zeros, fmpq(0))
        for goal in self._goals if 0 < sampler.ratios.sum() <= _MOST_EXACT_RATIOS else ():
            try:
                yield from (
                    exact_descents(Instance(sampler.family, base), goal.margin) if goal.kind != "zero" else ()
                )
            except ArithmeticError:
                continue
        for _ in range(0 if sampler.cost.has_quadrature else _PROBES):
            yield base | {
                s: _PROBE_VALUES[sampler.random.integers(len(_PROBE_VALUES))] for s in states or base
            }
