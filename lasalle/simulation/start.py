"""Defaults for the initial data and for the length of a run."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np
from scipy.optimize import least_squares

from lasalle.simulation.values import Values
from numeric_checks.simulation.ages import AgeRange
from numeric_checks.simulation.conditions import plain_relations, violation
from numeric_checks.simulation.equilibria import SteadySolution, gross
from numeric_checks.simulation.evaluation import Scope, Setting
from numeric_checks.simulation.history import AGE, InitialData
from numeric_checks.simulation.integration import Trajectory, has_memory
from numeric_checks.simulation.quadrature import Array
from symbolic.statement.build import add, divide, multiply, negate, number
from symbolic.statement.expressions import ONE, TIME, ZERO, Apply, Expr, Integral, State, Steady
from symbolic.statement.model import Model
from symbolic.statement.relations import Comparison, Condition, Relation
from symbolic.statement.trees import free_names, has_state, walk

_DISPLACEMENTS = (1.5, 0.25, 0.5, 0.75)  # unequal, so that no ratio of two neighbours starts at rest
_SEED_SHARE = 0.1
_CLEARANCE = 0.02
_MOST_TURNOVERS = 400
_SETTLED = 1e-3


def starting_sizes(values: Values, setting: Setting) -> dict[str, float]:
    """The positive numbers that the user gave for states. The search for the equilibrium starts there."""
    trees = {**values.past, **values.present}
    plain = {name: tree for name, tree in trees.items() if not any(isinstance(n, Steady) for n in walk(tree))}
    scope = setting.at(0, None).bind(AGE.name, np.float64(0))
    return {name: size for name, tree in plain.items() if 0 < (size := float(scope.value(tree))) < np.inf}


def initial_data(
    model: Model, regions: list[Condition], values: Values, setting: Setting, ages: AgeRange | None
) -> InitialData:
    """What the user gave; the other states start away from the equilibrium, inside the theorem's region."""
    given = {**values.present, **values.past}
    defaults = _defaults(model, setting, ages)
    free = [state for state in model.states if state not in given]
    joined = [own for own in model.equations if own.state in free and _is_read_at_one_age(own.state, model)]

    def data(logs: Array) -> InitialData:
        factors = iter(np.exp(np.clip(logs, -30, 30)))
        moved = {
            state: multiply(number(Fraction(defaults[state][0] * next(factors))), defaults[state][1])
            for state in free
        }
        for own in joined:
            moved[own.state] = multiply(moved[own.state], _fading(next(factors), ages))
        return InitialData(setting, {**moved, **given}, values.present)

    relations = list(plain_relations(regions))
    relations += [Comparison(State(own.state, TIME, ZERO), "=", own.boundary or ZERO) for own in joined]

    def outside(logs: Array) -> Array:
        scope = setting.at(0, data(logs))
        return np.nan_to_num([_misfit(relation, scope) for relation in relations])

    logs = np.zeros(len(free) + len(joined))
    if free and relations:
        logs = least_squares(outside, logs, gtol=1e-14).x
    return data(logs)


def _is_read_at_one_age(state: str, model: Model) -> bool:
    """Then its profile should meet its boundary value: a jump would pass that age, and cost an order."""
    known = {parameter.name for parameter in model.parameters}
    nodes = walk(*(side for own in model.equations for side in (own.right, own.boundary) if side))
    read = (node.age for node in nodes if isinstance(node, State) and node.name == state)
    return any(age and age is not ZERO and free_names(age) <= known for age in read)


def _fading(start: float, ages: AgeRange | None) -> Expr:
    """A factor that goes from `start` at age 0 to 1."""
    decay = Apply("exp", negate(divide(AGE, number(Fraction(ages.scale if ages else 1)))))
    return add(ONE, multiply(number(Fraction(start - 1)), decay))


def _misfit(relation: Relation, scope: Scope) -> float:
    """Smooth, and 0 on an equality or a little inside an inequality."""
    if isinstance(relation, Comparison) and relation.operator == "=":
        return float(scope.value(relation.left) - scope.value(relation.right))
    return max(0.0, float(violation(relation, scope)) + _CLEARANCE)


def _defaults(model: Model, setting: Setting, ages: AgeRange | None) -> Mapping[str, tuple[float, Expr]]:
    """For each state a size, and the shape that it multiplies."""
    steady = setting.equilibrium
    levels = steady.levels() if isinstance(steady, SteadySolution) else {}
    seed = _SEED_SHARE * min((level for level in levels.values() if level > 0), default=10.0)
    defaults = {}
    for index, equation in enumerate(model.equations):
        level, factor = levels.get(equation.state, 0.0), _DISPLACEMENTS[index % len(_DISPLACEMENTS)]
        size = factor * (level if level > 0 else seed)
        if equation.age is None or ages is None:
            defaults[equation.state] = size, number(1)
        elif level > 0:
            defaults[equation.state] = factor, Steady(equation.state, AGE)
        else:
            decay = Apply("exp", negate(divide(AGE, number(Fraction(ages.scale)))))
            defaults[equation.state] = size / ages.scale, decay
    return defaults


def default_duration(model: Model, initial: InitialData, ages: AgeRange | None) -> float:
    """Ten turnovers of the slowest state, unless equal steps could not follow the fastest that far."""
    scope = initial.setting.at(0, initial.setting.equilibrium or initial)
    start = initial.setting.at(0, initial)
    times = [] if ages is None else [ages.end / 30]
    for equation in model.equations:
        if equation.kind == "ode":
            state = State(equation.state, TIME, None)
            where = scope if scope.value(state) > 0 else start
            times.append(float(2 * where.value(state) / where.value(gross(equation.right))))
    times += [_memory(equation.boundary or equation.right, start) for equation in model.equations]
    times = [time for time in times if 0 < time < np.inf] or [1.0]
    affordable = _MOST_TURNOVERS * min(times) if has_memory(model) else np.inf
    return _rounded_up(min(10 * max(times), affordable))


def settling_time(trajectory: Trajectory) -> float:
    """A round time, by which every state has all but reached its last value."""
    moving = [
        np.abs(values - values[-1]) > _SETTLED * np.ptp(values) for values in trajectory.states.values()
    ]
    last = np.flatnonzero(np.any(moving, axis=0))
    return _rounded_up(trajectory.times[last[-1] + 1]) if last.size else float(trajectory.times[-1])


def _rounded_up(time: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    unit = 10.0 ** np.floor(np.log10(time))
    return float(next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= time * 0.999))


def _memory(right: Expr, scope: Scope) -> float:
    """About the longest delay in a right side."""
    scope.value(right)  # which measures the scale of each infinite integral
    nodes = list(walk(right))
    spans = [scope.setting.scales.get(n, 0.0) / 2 for n in nodes if isinstance(n, Integral) and has_state(n)]
    known = {TIME.name, *scope.setting.parameters}
    lags = [n.time for n in nodes if isinstance(n, State)]
    lags += [end for n in nodes if isinstance(n, Integral) and has_state(n) for end in (n.low, n.high)]
    spans += [abs(float(scope.value(lag))) for lag in lags if free_names(lag) <= known and not has_state(lag)]
    return max((span for span in spans if span < np.inf), default=0.0)
