"""Proposes constants at which the equilibrium seems unstable, or stable.

The guide is the Jacobian with every history held constant. It ignores the delays, but its determinant has
the sign of the characteristic function at 0, which is where most instabilities show.
"""

from collections.abc import Iterator

import numpy as np

from numeric_checks.arithmetic.calculus import Substitution, derivative
from numeric_checks.arithmetic.floats import Array
from numeric_checks.arithmetic.nodes import ONE, ZERO, Node, Undefined, symbol
from numeric_checks.instances.confirmation import Point
from numeric_checks.instances.family import Family
from numeric_checks.sampling.rounding import admissible_point, round_sample
from numeric_checks.sampling.sampler import Sampler

_BATCH = 200
_GENERATIONS = 30
_MOST_STATES = 30
_NOISE = 1e-5


def likely_points(sampler: Sampler, grows: bool) -> Iterator[Point]:
    """Tamest first, or at random if there is no guide. The family's histories must be still."""
    size = sampler.cost.batch(_BATCH)
    batch = sampler.admissible(sampler.draw(size), wanted=size // 8 + 1)
    jacobian = _jacobian(sampler.family)
    if jacobian is None:
        yield from (admissible_point(sampler, sample) for sample in (_tamest_first(batch)[0], *batch.T))
        return

    def score(candidates: Array) -> Array:
        growth = _growth(sampler, jacobian, candidates)
        return np.nan_to_num(-growth if grows else growth, nan=np.inf) + _NOISE

    batch = batch[:, sampler.random.integers(batch.shape[1], size=size)]
    scores = score(batch)
    for _ in range(_GENERATIONS):
        if (scores < 0).sum() > size // 20 or sampler.effort.is_spent:
            break
        batch, scores = sampler.improve(batch, scores, score)
    for sample in _tamest_first(np.unique(batch[:, scores < 0], axis=1)):
        yield round_sample(sampler, sample, lambda candidates: score(candidates) < 0, polish=True)


def _tamest_first(batch: Array) -> Array:
    return batch.T[np.argsort(np.minimum(abs(batch), 9).sum(axis=0))]


def _jacobian(family: Family) -> list[list[Node]] | None:
    """A renewal equation F = right counts as F' = right - F. None for age structure, or with no slope."""
    lowering = family.lowering
    equations = lowering.equations.values()
    if len(equations) > _MOST_STATES or any(own.age for own in equations):
        return None
    states = {symbol(f"{own.state}:now"): lowering.history(own.state, ZERO) for own in equations}
    at_rest = Substitution({x: ONE if family.coordinates[x].role == "ratio" else ZERO for x in states})
    rows = []
    try:
        for own, (x, size) in zip(equations, states.items(), strict=True):
            change = family.lower(own.right) - (size if own.kind == "renewal" else ZERO)
            rows.append([at_rest(derivative(change, other)) / derivative(size, x) for other in states])
    except Undefined:
        return None
    return rows


def _growth(sampler: Sampler, jacobian: list[list[Node]], batch: Array) -> Array:
    """The greatest cosine of an eigenvalue's argument, which a slow time scale does not shrink. NaN for a
    sample that is not admissible."""
    floats, count = sampler.evaluate(batch), batch.shape[1]
    entries = [[floats.value(entry) + np.zeros(count) for entry in row] for row in jacobian]
    matrices = np.moveaxis(np.array(entries), -1, 0)
    counted = (sampler.shortfall(floats, count) == 0) & np.isfinite(matrices).all(axis=(1, 2))
    sampler.effort.samples += int(counted.sum())
    roots = np.linalg.eigvals(np.where(counted[:, None, None], matrices, 0))
    cosines = roots.real / (abs(roots) + 1e-6 * abs(roots).max(axis=1, keepdims=True))
    return np.where(counted, cosines.max(axis=1), np.nan)
