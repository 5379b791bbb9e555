"""The ages at which profiles are stored."""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import cumulative_trapezoid

from numeric_checks.simulation.balance import Balance
from numeric_checks.simulation.evaluation import Scope, Setting, SimulationError
from numeric_checks.simulation.quadrature import Array, Value
from symbolic.statement.expressions import INFINITY, Integral
from symbolic.statement.model import Equation, Model
from symbolic.statement.trees import free_names, walk

LAST_SURVIVAL = 1e-13
_AGES = np.geomspace(1e-6, 1e9, 1500)


@dataclass(frozen=True)
class AgeRange:
    scale: float  # of the class that is left soonest
    end: float  # no class has members left here

    def grid(self, size: int) -> Array:
        """Evenly spaced up to the scale, and geometric beyond it."""
        return self.scale * np.expm1(np.linspace(0, np.log1p(self.end / self.scale), size))


@dataclass(frozen=True)
class _Sparse:
    """A population so thin that only the linear losses act, nearly all of it in one class."""

    largest: str

    def state(self, name: str, time: Value, age: Value | None) -> Value:
        return np.full(np.shape(time if age is None else age), 1e-30 if name == self.largest else 1e-60)


def age_range(model: Model, setting: Setting) -> AgeRange | None:
    transports = [equation for equation in model.equations if equation.kind == "transport"]
    if not transports:
        return None
    limit = _greatest_age(model, setting)
    scratch = Setting(setting.parameters, setting.functions)
    scopes = [scratch.at(0, _Sparse(state)) for state in model.states]
    scales, ends = zip(*(_lifetimes(equation, scopes, limit) for equation in transports), strict=True)
    return AgeRange(min(scales), max(ends))


def _greatest_age(model: Model, setting: Setting) -> float:
    """Finite when every integral over age in the model stops at a constant."""
    roots = [side for equation in model.equations for side in (equation.right, equation.boundary) if side]
    limits = [node.high for node in walk(*roots) if isinstance(node, Integral) and setting.is_over_age(node)]
    if not limits or any(end is INFINITY or not free_names(end) <= set(setting.parameters) for end in limits):
        return np.inf
    return max(float(setting.constants.value(end)) for end in limits)


def _lifetimes(equation: Equation, scopes: list[Scope], limit: float) -> tuple[float, float]:
    """The ages at which survival has fallen to 1/e, and to nothing."""
    assert equation.age is not None
    ages = _AGES[limit > _AGES]
    balance = Balance.of(equation)
    rates = [balance.flow(scope.bind(equation.age, ages)).rate for scope in scopes]
    rate = np.max(rates, axis=0)  # the gentlest losses give the longest lives
    hazard = np.maximum.accumulate(-cumulative_trapezoid(rate, ages, initial=0))
    scale, end = (_first_age(ages, ~(hazard < level), limit) for level in (1, -np.log(LAST_SURVIVAL)))
    if end == np.inf:
        raise SimulationError(
            f"{equation.state} does not die out with age, so its profile has no end",
            "Give it a positive death rate, or end the integrals over age at a greatest age.",
        )
    return scale, end


def _first_age(ages: Array, reached: Value, limit: float) -> float:
    return float(ages[np.argmax(reached)]) if reached.any() else limit
