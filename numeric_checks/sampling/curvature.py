"""Directions from the equilibrium in which a margin turns negative.

A wrong weight often shows only in a thin cone around the directions in which the true functional is
flat. Random samples miss the cone, and the Hessian points into it.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from numeric_checks.arithmetic.balls import enclose
from numeric_checks.arithmetic.calculus import Substitution, derivative
from numeric_checks.arithmetic.floats import Array
from numeric_checks.arithmetic.nodes import ONE, Node, Undefined, number
from numeric_checks.instances.confirmation import Instance, Point
from numeric_checks.instances.elimination import Assignment
from numeric_checks.sampling.rounding import rounded
from numeric_checks.sampling.sampler import Sampler

_DIFFERENCE = 1e-3
_FLOAT_STEPS = np.array([sign * size for size in (1, 0.3, 0.05, 0.005, 0.0003) for sign in (1, -1)])
_EXACT_STEPS = [fmpq(1, 2), *(fmpq(1, 10**k) for k in (1, 3, 10, 35, 70, 140))]
_BITS = 1200
_NEGLIGIBLE = fmpq(1, 2**1000)

Vector = list[fmpq]


def softest_directions(sampler: Sampler, margin: Node, pool: Array) -> Array:
    """For the constants of some samples in the pool, states along the Hessian's lowest eigenvector."""
    rows = np.flatnonzero(sampler.ratios)
    count = len(rows) * (len(rows) + 1) + 1
    if not len(rows) or sampler.cost.seconds(count) > sampler.effort.seconds:
        return pool[:, :0]
    centres = pool[:, : max(1, sampler.cost.batch(2000) // count)].copy()
    centres[rows], centres[sampler.levels] = 0, -20
    hessians = _hessians(sampler, margin, centres, rows)
    diagonal = abs(np.diagonal(hessians, axis1=1, axis2=2))
    scale = 1 / np.sqrt(diagonal + 1e-6 * diagonal.max(axis=1, keepdims=True) + 1e-300)
    lowest = np.linalg.eigh(hessians * scale[:, :, None] * scale[:, None, :])[1][:, :, 0] * scale
    lowest /= abs(lowest).max(axis=1, keepdims=True)
    batch = np.repeat(centres, len(_FLOAT_STEPS), axis=1)
    batch[rows] = (lowest.T[:, :, None] * _FLOAT_STEPS).reshape(len(rows), -1)
    return batch


def _hessians(sampler: Sampler, margin: Node, centres: Array, rows: NDArray[np.intp]) -> Array:
    """By central differences along e_i + e_j, in the logarithms of the ratios."""
    first, second = np.triu_indices(len(rows))
    moves = _DIFFERENCE * (np.eye(len(rows))[:, first] + np.eye(len(rows))[:, second])
    moves = np.hstack([moves, -moves, np.zeros((len(rows), 1))])
    batch = np.repeat(centres, moves.shape[1], axis=1)
    batch[rows] = np.tile(moves, centres.shape[1])
    pieces = np.array_split(batch, -(-batch.shape[1] // sampler.cost.batch(4000)), axis=1)
    values = np.concatenate(
        [sampler.evaluate(part).value(margin) + np.zeros(part.shape[1]) for part in pieces]
    )
    values = np.nan_to_num(values, posinf=0, neginf=0).reshape(centres.shape[1], -1)
    along = np.zeros((centres.shape[1], len(rows), len(rows)))
    bends = values[:, : len(first)] + values[:, len(first) : -1] - 2 * values[:, -1:]
    along[:, first, second] = along[:, second, first] = bends
    diagonal = np.diagonal(along, axis1=1, axis2=2) / 4
    return np.asarray((along - diagonal[:, :, None] - diagonal[:, None, :]) / 2)


def exact_descents(instance: Instance, margin: Node) -> Iterator[Point]:
    """Points down the gradient and the negative curvature at the equilibrium, at high precision."""
    family, point = instance.family, instance.point
    ratios = [symbol for symbol in point if family.coordinates[symbol].role == "ratio"]
    roles = ("ratio", "level", "variable")
    constants = Substitution(
        {s: value for s, value in instance.exact.values.items() if family.coordinates[s].role not in roles}
    )
    for symbol in point.keys() - constants.values.keys() - set(ratios):
        constants.define(symbol, number(point[symbol]))
    for step in family.steps:
        if isinstance(step, Assignment) and step.symbol not in constants.values:
            constants.define(step.symbol, constants(step.formula))
    slopes = [derivative(constants(margin), ratio) for ratio in ratios]
    at_rest = Substitution(dict.fromkeys(ratios, ONE))
    gradient = [-_approximate(at_rest(slope)) for slope in slopes]
    hessian = [
        [_approximate(at_rest(derivative(s, r))) for r in ratios[: i + 1]] for i, s in enumerate(slopes)
    ]
    for direction in (_normalised(gradient), _negative_direction(hessian)):
        for length in _EXACT_STEPS if any(direction) else ():
            for signed in (length, -length):
                yield {**point, **{r: 1 + signed * part for r, part in zip(ratios, direction, strict=True)}}


def _approximate(constant: Node) -> fmpq:
    if constant.op == "number":
        return constant.data
    ball = enclose(constant, _BITS)
    if not ball.is_finite():
        raise Undefined
    return fmpq(0) if ball.contains(0) else ball.mid().fmpq()


def _normalised(vector: Vector, digits: int = 1) -> Vector:
    largest = max(map(abs, vector), default=0)
    return [rounded(part / largest, digits) for part in vector] if largest else vector


def _negative_direction(lower: list[Vector]) -> Vector:
    """A short vector on which the symmetric form with this lower triangle is negative, or zeros."""
    size = len(lower)
    form = [[lower[max(i, j)][min(i, j)] for j in range(size)] for i in range(size)]
    vector = _lagrange([row[:] for row in form])
    for digits in (1, 3, 10, 40, 80, 160) if vector else ():
        short = _normalised(vector, digits)
        if sum(form[i][j] * short[i] * short[j] for i in range(size) for j in range(size)) < 0:
            return short
    return [fmpq(0)] * size


def _lagrange(form: list[Vector]) -> Vector:
    """Complete squares until a negative one appears. Empty if none does."""
    basis = {i: [fmpq(int(i == j)) for j in range(len(form))] for i in range(len(form))}
    while basis:
        lowest, pivot = min(basis, key=lambda i: form[i][i]), max(basis, key=lambda i: form[i][i])
        if form[lowest][lowest] < -_NEGLIGIBLE:
            return basis[lowest]
        if form[pivot][pivot] <= _NEGLIGIBLE:
            break
        chosen = basis.pop(pivot)
        for i in basis:
            share = form[i][pivot] / form[pivot][pivot]
            basis[i] = [own - share * other for own, other in zip(basis[i], chosen, strict=True)]
            form[i] = [own - share * other for own, other in zip(form[i], form[pivot], strict=True)]
    for i, j in combinations(basis, 2):
        if abs(form[i][j]) > _NEGLIGIBLE:
            return [x - y if form[i][j] > 0 else x + y for x, y in zip(basis[i], basis[j], strict=True)]
    return []
