"""A steady state with the coordinates that a theorem fixes, by Newton's method from several starts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np
from scipy.integrate import trapezoid
from scipy.optimize import least_squares

from numeric_checks.simulation.ages import AgeRange
from numeric_checks.simulation.balance import TINY, Balance, Flow, step_factors
from numeric_checks.simulation.conditions import plain_relations
from numeric_checks.simulation.evaluation import Setting
from numeric_checks.simulation.quadrature import Array, Value
from symbolic.statement.build import add, divide, multiply, power, subtract
from symbolic.statement.expressions import (
    ONE,
    TIME,
    ZERO,
    Apply,
    Expr,
    Integral,
    Named,
    Negation,
    Product,
    Quotient,
    State,
    Sum,
)
from symbolic.statement.model import Equation, Theorem
from symbolic.statement.relations import Comparison, Condition

PROFILE_POINTS = 3000
STARTS = 6
TOLERANCE = 1e-10  # of ln(gains/losses) in each equation
_LOG_RANGE = 60.0


@dataclass
class SteadySolution:
    """`values` holds the scalar states, and each age-structured one at age 0."""

    values: dict[str, float]
    ages: Array = field(default_factory=lambda: np.zeros(0))
    profiles: dict[str, Array] = field(default_factory=dict)

    def state(self, name: str, time: Value, age: Value | None) -> Value:
        if age is None:
            return np.full(np.shape(time), self.values[name])
        if age is self.ages:
            return self.profiles[name]
        return np.interp(age, self.ages, self.profiles[name], right=TINY)

    def levels(self) -> dict[str, float]:
        """Each state's value, or its total over age."""
        totals = {name: float(trapezoid(profile, self.ages)) for name, profile in self.profiles.items()}
        levels = {**self.values, **totals}
        return {name: float(level) if abs(level) > 1e-100 else 0.0 for name, level in levels.items()}


def find_equilibrium(
    theorem: Theorem,
    regions: list[Condition],
    setting: Setting,
    ages: AgeRange | None,
    guess: Mapping[str, float],
) -> SteadySolution | None:
    """None when no start leads to one. `setting.equilibrium` is left at the answer."""
    problem = _Problem(theorem, regions, setting, ages)
    for start in _starts(np.log([guess.get(name) or 1.0 for name in problem.unknowns])):
        logs = start
        if start.size:
            tight = {"xtol": 1e-14, "ftol": 1e-10, "gtol": None}
            logs = least_squares(problem.imbalances, start, max_nfev=40, **tight).x
        if problem.is_solved_by(logs):
            return problem.point
    setting.equilibrium = None
    return None


def _starts(guess: Array) -> Iterator[Array]:
    yield guess
    generator = np.random.default_rng(0)
    for attempt in range(1, STARTS if guess.size else 0):
        yield guess + generator.normal(scale=2.0 * attempt, size=guess.size)


class _Problem:
    """The unknowns are logarithms, and each equation is ln(gains/losses) = 0, which is nearly linear in
    them and does not depend on the units."""

    def __init__(
        self, theorem: Theorem, regions: list[Condition], setting: Setting, ages: AgeRange | None
    ) -> None:
        assert theorem.equilibrium is not None
        self.setting = setting
        self.fixed = dict(theorem.equilibrium.fixed)
        equations = theorem.model.equations
        self.transports = [e for e in equations if e.kind == "transport" and e.state not in self.fixed]
        self.unknowns = [e.state for e in equations if e.state not in self.fixed and e.boundary is not ZERO]
        totals = (r for r in plain_relations(regions) if isinstance(r, Comparison) and r.operator == "=")
        residuals = [*map(_residual, equations), *(subtract(r.left, r.right) for r in totals)]
        self.residuals = [(residual, gross(residual)) for residual in residuals]
        self.point = SteadySolution(dict.fromkeys(theorem.model.states, 0.0))
        if ages is not None:
            self.point.ages = ages.grid(PROFILE_POINTS)
            self.point.profiles = {e.state: np.full(PROFILE_POINTS, TINY) for e in equations if e.age}
            self.first_profile = np.maximum(np.exp(-self.point.ages / ages.scale), TINY)
        setting.equilibrium = self.point

    def imbalances(self, logs: Array) -> Array:
        self._move_to(logs)
        scope = self.setting.at(0, self.point)
        net, size = np.array([(scope.value(r), scope.value(size)) for r, size in self.residuals]).T
        share = np.where(np.abs(size) < 1e-100, 0, net / np.maximum(np.abs(size), np.abs(net)))
        return np.asarray(np.arctanh(np.nan_to_num(share, nan=1.0) * (1 - 1e-15)))

    def is_solved_by(self, logs: Array) -> bool:
        """A coordinate that only drifts towards 0 or infinity balances the equations in the limit alone."""
        drifted = logs.size and np.abs(logs).max() > _LOG_RANGE
        return not drifted and bool(np.abs(self.imbalances(logs)).max() < TOLERANCE)

    def _move_to(self, logs: Array) -> None:
        self.point.values.update(zip(self.unknowns, np.exp(np.clip(logs, -200, 200)), strict=True))
        for _ in range(2):  # a fixed value may be written in terms of another
            self.setting.forget_equilibrium_values()
            for name, value in self.fixed.items():
                self.point.values[name] = float(self.setting.at(0, self.point).value(value))
        if self.transports:
            self._settle_profiles()
        self.setting.forget_equilibrium_values()

    def _settle_profiles(self) -> None:
        """Integrate each profile over age with the others held, until none changes."""
        profiles = self.point.profiles
        for equation in self.transports:
            profiles[equation.state] = (self.point.values[equation.state] or 1.0) * self.first_profile
        for _ in range(200):
            change = 0.0
            for equation in self.transports:
                old, new = profiles[equation.state], self._profile(equation)
                profiles[equation.state] = new
                change = max(change, np.abs(new - old).max() / new.max())
            if not change > 1e-13:
                return

    def _profile(self, equation: Equation) -> Array:
        assert equation.age is not None
        ages = self.point.ages
        flow = Balance.of(equation).flow(self.setting.at(0, self.point).bind(equation.age, ages))
        inflow, rate = (np.broadcast_to(part, ages.shape) for part in flow)
        factors, gains = step_factors(Flow(inflow[:-1], rate[:-1]), Flow(inflow[1:], rate[1:]), np.diff(ages))
        newborn = float(self.point.values[equation.state])
        if gains.any():
            steps = zip(factors.tolist(), gains.tolist(), strict=True)
            profile = np.array(list(accumulate(steps, lambda x, pq: pq[0] * x + pq[1], initial=newborn)))
        else:
            profile = np.cumprod(np.append(newborn, factors))
        return np.asarray(np.fmax(profile, TINY))


def _residual(equation: Equation) -> Expr:
    if equation.boundary is not None:
        return subtract(equation.boundary, State(equation.state, TIME, ZERO))
    if equation.kind == "renewal":
        return subtract(equation.right, State(equation.state, TIME, None))
    return equation.right


def gross(node: Expr) -> Expr:
    """The expression with every minus sign made a plus: gains + losses."""
    return _size(node, {})


def _size(node: Expr, done: dict[Expr, Expr]) -> Expr:
    if node not in done:
        match node:
            case Sum(terms):
                done[node] = add(*(_size(term, done) for term in terms))
            case Product(factors):
                done[node] = multiply(*(_size(factor, done) for factor in factors))
            case Negation(inner) | Named(_, _, inner):
                done[node] = _size(inner, done)
            case Quotient(numerator, denominator):
                done[node] = divide(_size(numerator, done), denominator)
            case Integral(body, variable, low, high):
                done[node] = Integral(_size(body, done), variable, low, high)
            case Apply("ln", _):  # ln x is a difference of two terms near x = 1
                done[node] = add(ONE, Apply("sqrt", power(node, 2)))
    return done.get(node, node)
