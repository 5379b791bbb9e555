"""Formulas in floating point, on a whole batch of samples at once.

Samples run along the last axis, and each bound variable adds an axis in front. What is undefined is NaN.
Nothing here is rigorous: floats only choose the points that are then examined exactly.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from numeric_checks.arithmetic.nodes import Node, mask

Array = NDArray[np.float64]

_OPERATIONS_OF_A_RULE = 6
_QUADRATURE_TOLERANCE = 1e-4  # on the rule of half the order; the full rule's error is near its square


def _tanh_sinh() -> tuple[Array, Array]:
    u = np.arange(-24, 25) / 8
    points = 1 / (1 + np.exp(-np.pi * np.sinh(u)))
    return points, np.pi * np.cosh(u) * points * points[::-1] / 8


def _exp_sinh() -> tuple[Array, Array]:
    u = np.arange(-44, 45) / 12
    points = np.exp(np.pi / 2 * np.sinh(u))
    return points, np.pi / 2 * np.cosh(u) * points / 12


_RULES = {"integral": _tanh_sinh(), "improper": _exp_sinh()}


class Floats:
    """The values of formulas, and the sizes of the terms that cancel in them."""

    def __init__(self, values: Mapping[Node, Any], parent: Floats | None = None) -> None:
        self._values = dict(values)
        self._sizes: dict[Node, Any] = {}
        self._parent = parent
        self._own = mask(values) if parent else -1
        self._axes: int = parent._axes + 1 if parent else 1

    def define(self, symbol: Node, value: Array) -> None:
        self._values[symbol] = value

    def over(self, points: Mapping[Node, Array]) -> Floats:
        """The scope in which these variables run through their points together, along a new axis."""
        return Floats({variable: self._column(row) for variable, row in points.items()}, self)

    def value(self, node: Node) -> Any:
        result = self._values.get(node)
        if result is None:
            if self._parent and not node.uses & self._own:
                return self._parent.value(node)
            result = self._values[node] = self._compute(node)
        return result

    def size(self, node: Node) -> Any:
        """At least |value|; rounding errors are small multiples of 1e-16 times this."""
        result = self._sizes.get(node)
        if result is None:
            if self._parent and not node.uses & self._own:
                return self._parent.size(node)
            result = abs(self.value(node)) if node.sign or not node.args else self._measure(node)
            self._sizes[node] = result
        return result

    def relative(self, node: Node) -> Any:
        """value/size, which lies in [-1, 1]."""
        return self.value(node) / (self.size(node) + 1e-300)

    def _compute(self, node: Node) -> Any:
        op = node.op
        if op == "number":
            return _to_float(node)
        if op == "root":
            return np.float64(float(node.data))
        if op in _RULES:
            return self._integrate(node)
        result = self.value(node.args[0])
        if op == "add":
            for term in node.args[1:]:
                result = result + self.value(term)
        elif op == "multiply":
            for factor in node.args[1:]:
                result = result * self.value(factor)
        elif op == "power":
            result = result ** self.value(node.args[1])
        elif op == "positive":
            result = np.where(result > 0, result, np.nan)
        else:
            result = np.exp(result) if op == "exp" else np.log(result)
        return result

    def _measure(self, node: Node) -> Any:
        value = self.value(node)
        if node.op in _RULES:
            return self._sizes[node]
        size = self.size(node.args[0])
        if node.op == "add":
            for term in node.args[1:]:
                size = size + self.size(term)
            return size
        if node.op == "multiply":
            for factor in node.args[1:]:
                size = size * self.size(factor)
            return size
        loss = size / (abs(self.value(node.args[0])) + 1e-300)
        if node.op == "ln":
            return abs(value) + loss
        exponent = self.value(node.args[1])
        return np.where(exponent > 0, size**exponent, abs(value) * loss)

    def _integrate(self, node: Node) -> Any:
        body, variable, *limits = node.args
        points, weights = map(self._column, _RULES[node.op])
        if limits:
            low, high = map(self.value, limits)
            points, weights = low + (high - low) * points, (high - low) * weights
        inner = Floats({variable: points}, self)
        terms, sizes = inner.value(body) * weights, inner.size(body) * abs(weights)
        edge = abs(terms[0]) + abs(terms[-1])
        if not limits:
            # Far out the integrand may overflow or be 0/0. It must have died away before that.
            alive = np.logical_and.accumulate(np.isfinite(terms + sizes), axis=0)
            last = np.take_along_axis(terms, alive.sum(axis=0, keepdims=True) - 1, axis=0)[0]
            edge = abs(terms[0]) + abs(last)
            terms, sizes = np.where(alive, terms, 0), np.where(alive, sizes, 0)
        total, size = terms.sum(axis=0), sizes.sum(axis=0)
        error = abs(total - 2 * terms[::2].sum(axis=0)) + 1e3 * edge
        self._sizes[node] = size
        return np.where(error <= _QUADRATURE_TOLERANCE * size, total, np.nan)

    def _column(self, row: Array) -> Array:
        return row.reshape((-1,) + (1,) * self._axes)


def _to_float(node: Node) -> Any:
    try:
        return np.float64(int(node.data.p) / int(node.data.q))
    except OverflowError:
        return np.float64(node.sign * np.inf)


@dataclass(frozen=True)
class Cost:
    """How much work some formulas are. Searches budget by this, not by the clock, so that they repeat."""

    operations: int
    per_sample: int
    has_quadrature: bool

    def seconds(self, samples: int) -> float:
        return 2e-4 + 2e-6 * self.operations + 4e-9 * self.per_sample * samples

    def batch(self, wanted: int) -> int:
        """As many of the wanted samples as fit in a few tens of megabytes."""
        return max(4, min(wanted, 2_000_000 // (self.per_sample + 1)))


def cost_of(roots: Iterable[Node], gridded: tuple[int, int] = (0, 1)) -> Cost:
    """`gridded` is the mask of the variables that run through a grid, and its number of points."""
    operations = per_sample = 0
    seen: set[Node] = set()
    stack: list[tuple[Node, tuple[tuple[int, int], ...]]] = [(root, (gridded,)) for root in roots]
    while stack:
        node, axes = stack.pop()
        if node in seen or not node.args:
            continue
        seen.add(node)
        width = 1
        for variables, points in axes:
            width *= points if node.uses & variables else 1
        operations += len(node.args)
        per_sample += len(node.args) * width
        if node.op in _RULES:
            # The points of integration vary along every axis that the limits do.
            own, limits, points = node.args[1].uses, mask(node.args[2:]), len(_RULES[node.op][0])
            axes = (*((each | own if each & limits else each, n) for each, n in axes), (own, points))
            per_sample += _OPERATIONS_OF_A_RULE * width * points
        stack.extend([(arg, axes) for arg in node.args if arg.args])
    return Cost(operations, per_sample, any(node.op in _RULES for node in seen))
