"""Equations that are linear in nothing: Newton's method in floats, then a proof that the root exists."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpz, fmpz_mat

from numeric_checks.arithmetic.balls import enclose
from numeric_checks.arithmetic.calculus import Substitution, derivative
from numeric_checks.arithmetic.floats import Array, Cost, Floats, cost_of
from numeric_checks.arithmetic.nodes import Node, Undefined, number, power
from numeric_checks.arithmetic.signs import sign_of

_NEWTON_STEPS = 40
_BITS = 320


@dataclass(frozen=True)
class RootSystem:
    """As many equations as symbols."""

    symbols: tuple[Node, ...]
    residuals: tuple[Node, ...]

    @cached_property
    def jacobian(self) -> list[list[Node]]:
        return [[derivative(residual, symbol) for symbol in self.symbols] for residual in self.residuals]

    @cached_property
    def _cost(self) -> Cost:
        return cost_of(chain(self.residuals, *self.jacobian))

    def seconds(self, samples: int) -> float:
        return _NEWTON_STEPS * (self._cost.seconds(samples) + 1e-6 * samples)

    def approximate(self, known: Mapping[Node, Array]) -> Array:
        """Positive roots, from the starting values in `known`; NaN where Newton's method fails."""
        roots = np.array([known[symbol] for symbol in self.symbols])
        zeros = np.zeros(roots.shape[1])
        for _ in range(_NEWTON_STEPS):
            floats = Floats({**known, **dict(zip(self.symbols, roots, strict=True))})
            values = np.array([floats.value(residual) + zeros for residual in self.residuals])
            slopes = np.array([[floats.value(entry) + zeros for entry in row] for row in self.jacobian])
            matrices = np.moveaxis(slopes * roots, 2, 0)  # in the logarithms, so that roots stay positive
            usable = np.isfinite(matrices).all(axis=(1, 2)) & (np.linalg.det(np.nan_to_num(matrices)) != 0)
            matrices[~usable] = np.eye(len(self.symbols))
            step = np.where(usable, np.linalg.solve(matrices, values.T[..., None])[..., 0].T, np.nan)
            length = abs(step).max(axis=0)
            roots = roots * np.exp(-step / np.maximum(1, length / 2))
            if not (length > 1e-11).any():
                break
        return np.where(length < 1e-7, roots, np.nan)

    def exact(self, known: Substitution, guess: Sequence[float]) -> list[Node]:
        """The root near the guess: in closed form if it is rational or quadratic, else as proved balls."""
        fixed = Substitution(known.values)
        system = RootSystem(self.symbols, tuple(map(fixed, self.residuals)))
        with ctx.workprec(_BITS):
            centre = [arb(value) for value in guess]
            for _ in range(6):
                centre = [ball.mid() for ball in system._krawczyk(centre, centre)]
            closed = [_recognise(value) for value in centre]
            candidate = Substitution(dict(zip(self.symbols, closed, strict=True)))
            if all(sign_of(candidate(residual)) == 0 for residual in system.residuals):
                return closed
            box = [value * arb(1, arb(2) ** (-_BITS // 2)) for value in centre]
            images = system._krawczyk(centre, box)
            if not all(side.contains_interior(image) for side, image in zip(box, images, strict=True)):
                raise Undefined
        return [Node("root", data=image) for image in images]

    def _krawczyk(self, centre: list[arb], box: list[arb]) -> list[arb]:
        """If the image lies inside the box, it holds a root. For a box of one point this is a Newton step."""
        at_centre, on_box = (dict(zip(self.symbols, point, strict=True)) for point in (centre, box))
        values = arb_mat([[enclose(residual, _BITS, at_centre)] for residual in self.residuals])
        slopes = arb_mat([[enclose(entry, _BITS, on_box) for entry in row] for row in self.jacobian])
        try:
            inverse = slopes.mid().inv().mid()
        except ZeroDivisionError:
            raise Undefined from None
        offsets = arb_mat([[side - middle] for side, middle in zip(box, centre, strict=True)])
        contraction = inverse * slopes
        for index in range(len(box)):
            contraction[index, index] -= 1
        change = inverse * values + contraction * offsets
        images = [middle - change[index, 0] for index, middle in enumerate(centre)]
        if not all(image.is_finite() for image in images):
            raise Undefined
        return images


def _recognise(value: arb) -> Node:
    """A guess at a closed form, from a short integer relation between 1, x and x^2."""
    x, weight = value.fmpq(), fmpz(2) ** (_BITS * 3 // 4)
    rows = [[*(int(i == k) for i in range(3)), (x**k * weight).floor()] for k in range(3)]
    c, b, a = (fmpq(entry) for entry in fmpz_mat(rows).lll().tolist()[0][:3])
    discriminant = (b * b - 4 * a * c).p
    if a == 0 or discriminant < 0:
        return number(-c / b if b else x)
    outside = fmpz(1)
    for prime, multiplicity in discriminant.factor_smooth(20) if discriminant else ():
        outside *= prime ** (multiplicity // 2)
    radical = number(outside) * power(number(discriminant // outside**2), number(fmpq(1, 2)))
    return number(-b / (2 * a)) + number((1 if 2 * a * x + b > 0 else -1) / (2 * a)) * radical
