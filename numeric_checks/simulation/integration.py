"""Time stepping. Ordinary equations go to LSODA; memory and age take equal steps of second order."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NoReturn

import numpy as np
from scipy.integrate import solve_ivp

from numeric_checks.simulation.ages import AgeRange
from numeric_checks.simulation.balance import TINY, Balance, Flow, step_factors
from numeric_checks.simulation.evaluation import Scope, SimulationError
from numeric_checks.simulation.history import Cohorts, History, InitialData
from numeric_checks.simulation.quadrature import Array, Value
from symbolic.statement.expressions import TIME, ZERO, State
from symbolic.statement.model import Model
from symbolic.statement.trees import walk

INTERVALS = 250  # between the reported times
FIRST_STEPS = 2 * INTERVALS
MOST_STEPS = 64 * INTERVALS
TOLERANCE = 1e-4  # of each state's greatest value
_MOST_EVALUATIONS = 300_000


@dataclass(frozen=True)
class Trajectory:
    """`histories[k]` is the solution up to `times[k]`. An age-structured state is reported by its total."""

    times: Array
    states: dict[str, Array]
    histories: tuple[History, ...]
    steps: int | None = None  # None for LSODA
    error: float | None = None  # estimated, as a share of each state's greatest value


class Diverged(SimulationError):
    """A value stopped being finite."""


def integrate(
    model: Model, initial: InitialData, ages: AgeRange | None, until: float, steps: int | None = None
) -> Trajectory:
    """Without `steps`, double them until two runs agree. With it, compare with half as many."""
    zero = np.float64(0)
    for equation in model.equations:
        if not np.isfinite(initial.state(equation.state, zero, zero if equation.age else None)):
            raise SimulationError(f"the initial value of {equation.state} is not finite")
    if not has_memory(model):
        return _ordinary(model, initial, until)

    def run(count: int) -> Trajectory:
        return _Stepper(model, initial, ages, until, count).run()

    if steps is None:
        return _refine(run, FIRST_STEPS, MOST_STEPS)
    count = -(-steps // FIRST_STEPS) * FIRST_STEPS
    return _refine(run, count, count)


def has_memory(model: Model) -> bool:
    delayed = (n.time is not TIME for n in walk(*(e.right for e in model.equations)) if isinstance(n, State))
    return any(equation.kind != "ode" for equation in model.equations) or any(delayed)


def _refine(run: Callable[[int], Trajectory], first: int, most: int) -> Trajectory:
    count, coarse = first // 2, None
    while True:
        try:
            fine = run(count)
        except Diverged:  # which too long a step can cause
            if count >= most:
                raise
            count, coarse = 2 * count, None
            continue
        error = np.inf if coarse is None else _distance(coarse, fine) / 3  # Richardson, at second order
        if error <= TOLERANCE or count >= most:
            return replace(fine, error=error)
        count, coarse = 2 * count, fine


def _distance(coarse: Trajectory, fine: Trajectory) -> float:
    pairs = ((coarse.states[name], values) for name, values in fine.states.items())
    return max(float(np.abs(a - b).max() / max(np.abs(b).max(), 1e-100)) for a, b in pairs)


def _diverged(time: float) -> NoReturn:
    raise Diverged(
        f"the solution stops being finite near t = {time:.4g}",
        "Look for a division by zero or a blow-up at these values, or end sooner with --until.",
    )


@dataclass(frozen=True)
class _Point:
    values: dict[str, Value]

    def state(self, name: str, time: Value, age: Value | None) -> Value:
        return self.values[name]


def _ordinary(model: Model, initial: InitialData, until: float) -> Trajectory:
    start = np.array([initial.state(name, np.float64(0), None) for name in model.states])
    # A state that is a factor of its own right side is integrated by its logarithm: it may fall by
    # hundreds of orders of magnitude between two outbreaks, and must stay positive.
    balances = [Balance.of(equation) for equation in model.equations]
    logged = np.array([balance.inflow is ZERO for balance in balances]) & (start > 0)
    budget = iter(range(_MOST_EVALUATIONS))

    def sizes(y: Array) -> Array:
        return np.where(logged, np.exp(np.maximum(y, -690)), y)

    def slopes(time: float, y: Array) -> Array:
        x = sizes(y)
        scope = initial.setting.at(time, _Point(dict(zip(model.states, x, strict=True))))
        right = np.array([scope.value(equation.right) for equation in model.equations])
        if not np.isfinite(right).all():
            _diverged(time)
        if next(budget, None) is None:
            raise SimulationError(f"the solver gave up at t = {time:.4g}", "End sooner with --until.")
        return np.where(logged, right / x, right)

    times = np.linspace(0, until, 4 * INTERVALS + 1)
    floor = np.where(logged, 1e-10, 1e-20 * (np.abs(start).max() or 1.0))
    y0 = np.where(logged, np.log(start), start)
    solution = solve_ivp(slopes, (0, until), y0, "LSODA", times, rtol=1e-10, atol=floor)
    if not solution.success:
        _diverged(solution.t[-1] if len(solution.t) else 0.0)
    states = dict(zip(model.states, np.where(logged[:, None], np.exp(solution.y), solution.y), strict=True))
    return Trajectory(times, states, tuple(History(initial, times, states, k) for k in range(len(times))))


class _Stepper:
    """Predict, then correct, with the step of `balance`. Cohorts follow the characteristics, and one is
    born at each step."""

    def __init__(self, model: Model, initial: InitialData, ages: AgeRange | None, until: float, steps: int):
        self.setting = initial.setting
        self.setting.panels = min(32, max(4, steps // 250))
        self.steps, self.length = steps, until / steps
        self.ordinary = {e.state: Balance.of(e) for e in model.equations if e.kind == "ode"}
        self.transports = {e.state: (e.age, Balance.of(e)) for e in model.equations if e.age}
        self.given = {e.state: e.boundary or e.right for e in model.equations if e.kind != "ode"}
        values = {name: np.zeros(steps + 1) for name in model.states}  # of a profile: its value at age 0
        self.history = History(initial, np.linspace(0, until, steps + 1), values)
        zero = np.float64(0)
        for name in model.states:
            values[name][0] = initial.state(name, zero, zero if name in self.transports else None)
        if ages is not None:
            grid = np.append(0.0, ages.grid(steps))
            self.history.cohorts = Cohorts(grid, {n: initial.state(n, zero, grid) for n in self.transports})

    def run(self) -> Trajectory:
        self._start()
        kept = [replace(self.history)]
        for step in range(1, self.steps + 1):
            self._advance()
            if step % (self.steps // INTERVALS) == 0:
                kept.append(replace(self.history))
                if not all(np.isfinite(values[step]) for values in self.history.values.values()):
                    _diverged(self.history.times[step])
        states = {name: np.array([_reported(name, h) for h in kept]) for name in self.history.values}
        return Trajectory(np.array([h.times[h.now] for h in kept]), states, tuple(kept), self.steps)

    def _scope(self) -> Scope:
        return self.setting.at(self.history.times[self.history.now], self.history)

    def _start(self) -> None:
        """At t = 0 the renewal and boundary equations overrule the initial data."""
        for _ in range(len(self.given) + 1):
            self._impose(self._scope())
        self.flows = self._flows(self._scope())

    def _impose(self, scope: Scope) -> None:
        history = self.history
        for name, value in [(name, scope.value(right)) for name, right in self.given.items()]:
            history.values[name][history.now] = value
            if history.cohorts is not None and name in self.transports:
                history.cohorts.sizes[name][0] = max(value, TINY)

    def _flows(self, scope: Scope) -> dict[str, Flow]:
        flows = {name: balance.flow(scope) for name, balance in self.ordinary.items()}
        if (cohorts := self.history.cohorts) is not None:
            for name, (age, balance) in self.transports.items():
                flows[name] = balance.flow(scope.bind(age, cohorts.ages))
        return flows

    def _advance(self) -> None:
        history, before = self.history, self.history.cohorts
        history.now = now = history.now + 1
        for name in self.given:
            values = history.values[name]
            values[now] = 2 * values[now - 1] - values[max(now - 2, 0)]
        ages = None if before is None else self._aged(before.ages)
        self._move(self.flows, before, ages)
        scope = self._scope()
        if self.given:
            self._impose(scope)
            scope = self._scope()
        self._move({name: _elders(flow) for name, flow in self._flows(scope).items()}, before, ages)
        if self.given:
            self._impose(self._scope())
        self.flows = self._flows(self._scope())

    def _aged(self, ages: Array) -> Array:
        """A newborn cohort, then the others up to the first that has passed the greatest age."""
        living = np.searchsorted(ages, self.setting.max_age - self.length) + 1
        return np.append(0.0, ages[:living] + self.length)

    def _move(self, ends: dict[str, Flow], before: Cohorts | None, ages: Array | None) -> None:
        """Take the step from the last accepted flows to `ends`."""
        values, now = self.history.values, self.history.now
        for name in self.ordinary:
            factor, gain = step_factors(self.flows[name], ends[name], self.length)
            values[name][now] = factor * values[name][now - 1] + gain
        if before is not None and ages is not None:
            sizes, count = {}, len(ages) - 1
            for name in self.transports:
                first, last = (_youngest(flow, count) for flow in (self.flows[name], ends[name]))
                factor, gain = step_factors(first, last, self.length)
                moved = factor * before.sizes[name][:count] + gain
                sizes[name] = np.fmax(np.append(values[name][now], moved), TINY)
            self.history.cohorts = Cohorts(ages, sizes)


def _elders(flow: Flow) -> Flow:
    return Flow(*(part[1:] if np.ndim(part) else part for part in flow))


def _youngest(flow: Flow, count: int) -> Flow:
    return Flow(*(part[:count] if np.ndim(part) else part for part in flow))


def _reported(name: str, history: History) -> float:
    cohorts = history.cohorts
    if cohorts is None or name not in cohorts.sizes:
        return float(history.values[name][history.now])
    sizes = cohorts.sizes[name]
    return float(np.sum(np.diff(cohorts.ages) * (sizes[1:] + sizes[:-1])) / 2)
