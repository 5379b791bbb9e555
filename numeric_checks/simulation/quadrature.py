"""Composite Gauss rules. The nodes run along a new first axis, so the limits may be arrays."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Value = Any  # a NumPy scalar or array; complex inside a derivative

NODES_PER_PANEL = 8


@cache
def _unit_rule(panels: int, axes: int) -> tuple[Array, Array]:
    points, weights = np.polynomial.legendre.leggauss(NODES_PER_PANEL)
    x = ((np.arange(panels)[:, None] + (points + 1) / 2) / panels).ravel()
    w = np.tile(weights, panels) / (2 * panels)
    shape = (-1,) + (1,) * axes
    # Substituting 3x^2 - 2x^3 removes a square-root singularity at either end.
    return (x * x * (3 - 2 * x)).reshape(shape), (6 * x * (1 - x) * w).reshape(shape)


def even_rule(low: Value, high: Value, panels: int, axes: int) -> tuple[Value, Value]:
    """A rule from `low` to `high`, in either order, for limits with up to `axes` axes."""
    x, w = _unit_rule(panels, axes)
    return low + (high - low) * x, (high - low) * w


def graded_rule(near: Value, far: Value, scale: float, panels: int, axes: int) -> tuple[Value, Value]:
    """A rule over distances 0 <= near <= far <= inf, for an integrand that decays over `scale`."""
    u, w = even_rule(1 - scale / (scale + near), 1 - scale / (scale + far), panels, axes)
    return scale * u / (1 - u), w * scale / (1 - u) ** 2
