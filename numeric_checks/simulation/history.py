"""Initial data, and the solution so far."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from numeric_checks.simulation.balance import TINY
from numeric_checks.simulation.evaluation import Setting, SimulationError
from numeric_checks.simulation.quadrature import Array, Value
from symbolic.statement.expressions import TIME, Expr, Symbol

AGE = Symbol("(age)")  # a name that no file can use


@dataclass(frozen=True)
class InitialData:
    """For a scalar state an expression in t <= 0; for an age-structured one, in `AGE`."""

    setting: Setting
    past: Mapping[str, Expr]
    present: Mapping[str, Expr] = field(default_factory=dict)  # where the value at 0 is not the past's

    def before(self, name: str, time: Value) -> Value:
        return self.setting.constants.bind(TIME.name, time).value(self.past[name]) + np.zeros_like(time)

    def state(self, name: str, time: Value, age: Value | None) -> Value:
        if age is not None:
            profile = self.setting.constants.bind(AGE.name, age).value(self.past[name])
            return np.maximum(profile + np.zeros_like(age), TINY)
        if name in self.present:
            return np.where(
                time == 0, self.setting.constants.value(self.present[name]), self.before(name, time)
            )
        return self.before(name, time)


@dataclass(frozen=True)
class Cohorts:
    """The age-structured states at one time. An age stands twice where the initial cohorts begin."""

    ages: Array
    sizes: Mapping[str, Array]

    def at(self, name: str, age: Value) -> Value:
        sizes = self.sizes[name]
        return sizes if age is self.ages else np.interp(age, self.ages, sizes, right=TINY)


@dataclass
class History:
    """The solution up to `times[now]`, linear between its points."""

    initial: InitialData
    times: Array
    values: Mapping[str, Array]
    now: int = 0
    cohorts: Cohorts | None = None

    def state(self, name: str, time: Value, age: Value | None) -> Value:
        present = self.times[self.now]
        if time.ndim == 0 and time == present:
            if age is None or (age.ndim == 0 and age == 0):
                return self.values[name][self.now]
            if self.cohorts is not None:
                return self.cohorts.at(name, age)
        if age is not None and np.any(age != 0):
            raise SimulationError(f"simulate does not support {name} at an earlier time and a positive age")
        if time.max() > present + 1e-9 * self.times[-1]:
            raise SimulationError(
                f"the model reads {name} at a later time than t", "Make each delay positive."
            )
        known = slice(self.now + 1)
        later = np.interp(time, self.times[known], self.values[name][known])
        if time.min() >= 0 or age is not None:
            return later
        return np.where(time < 0, self.initial.before(name, np.minimum(time, 0)), later)
