"""The public `simulate`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

import lasalle
from lasalle import constants
from lasalle.pipeline.proving import resolved
from lasalle.simulation.outcome import Simulation
from lasalle.simulation.requirements import expressions_of, missing_values, require_values, sign_warnings
from lasalle.simulation.start import default_duration, initial_data, settling_time, starting_sizes
from lasalle.simulation.values import Values, read_values
from lasalle.sources import Source, read_file, require_equations
from numeric_checks.simulation.ages import AgeRange, age_range
from numeric_checks.simulation.conditions import holds, is_region
from numeric_checks.simulation.equilibria import SteadySolution, find_equilibrium
from numeric_checks.simulation.evaluation import Setting, SimulationError
from numeric_checks.simulation.integration import TOLERANCE, Trajectory, integrate
from numeric_checks.simulation.quadrature import Array
from symbolic.language.printing import format_condition
from symbolic.statement.errors import InputError, Location
from symbolic.statement.expressions import Expr, Steady
from symbolic.statement.model import Equilibrium, ProofFile, Theorem
from symbolic.statement.relations import Condition, sides
from symbolic.statement.trees import free_names, walk

MOST_STEPS = 1_000_000
_OBSERVING_PANELS = 8


@dataclass(frozen=True)
class _Stage:
    """A theorem with the user's values put in."""

    theorem: Theorem
    setting: Setting
    ages: AgeRange | None
    steady: SteadySolution | None
    broken: tuple[Condition, ...]


def simulate(
    source: Source,
    values: Mapping[str, object] | Iterable[str] = (),
    *,
    theorem: str | None = None,
    until: float | None = None,
    steps: int | None = None,
    timeout: float = constants.DEFAULT_TIMEOUT,
) -> Simulation:
    """Integrate a model, and follow a theorem's functional along the solution.

    `values` maps names such as "beta", "f(tau)" and "S" to numbers, text in the proof language or SymPy
    expressions; a list of "name=value" does too. Without `theorem`, the first one that fits the values is
    taken. `timeout` limits the proof that gives the terms of V'.
    """
    file = require_equations(read_file(source))
    where = Location(file.path)
    if until is not None and not 0 < until < np.inf:
        raise InputError(where, "the end of the run must be a positive number")
    if steps is not None and not 1 <= steps <= MOST_STEPS:
        raise InputError(where, f"the number of steps must lie between 1 and {MOST_STEPS}")
    candidates = _candidates(file, theorem)
    given = read_values(values, candidates[0])
    usable = [t for t in candidates if not missing_values(expressions_of(t), given, file.model)]
    require_values((usable or candidates)[0], given, where)
    try:
        with np.errstate(all="ignore"):
            return _run(_choose(usable, given), given, until, steps, timeout)
    except SimulationError as error:
        raise InputError(where, error.cause, error.remedy) from None


def _candidates(file: ProofFile, name: str | None) -> list[Theorem]:
    if name is not None:
        named = [theorem for theorem in file.theorems if theorem.name == name]
        if not named:
            names = ", ".join(f'"{theorem.name}"' for theorem in file.theorems) or "none"
            raise InputError(Location(file.path), f'no theorem is named "{name}"', f"The file has: {names}.")
        return named[:1]
    with_functional = [theorem for theorem in file.theorems if theorem.functional]
    sound = [theorem for theorem in with_functional if theorem.expected == "proved"]
    return sound or with_functional or [Theorem("", file.model, Equilibrium())]


def _choose(candidates: list[Theorem], given: Values) -> _Stage:
    """The first theorem whose equilibrium exists and whose hypotheses hold, or else the nearest to that."""
    stages = []
    for theorem in candidates:
        stages.append(_stage(resolved(theorem), given))
        if stages[-1].steady is not None and not stages[-1].broken:
            break
    return min(stages, key=lambda stage: (stage.steady is None, len(stage.broken)))


def _stage(theorem: Theorem, given: Values) -> _Stage:
    setting = Setting(given.parameters, given.functions)
    ages = age_range(theorem.model, setting)
    setting.max_age = np.inf if ages is None else ages.end
    steady = None
    if theorem.equilibrium is not None:
        regions = [c for c in _testable(theorem, given, None) if is_region(c)]
        steady = find_equilibrium(theorem, regions, setting, ages, starting_sizes(given, setting))
    conditions = [c for c in _testable(theorem, given, steady) if not is_region(c)]
    broken = tuple(c for c in conditions if not holds(c, setting.at(0, steady)))
    return _Stage(theorem, setting, ages, steady, broken)


def _testable(theorem: Theorem, given: Values, steady: SteadySolution | None) -> Iterable[Condition]:
    for condition in theorem.hypotheses:
        roots = [side for relation in condition.relations for side in sides(relation)]
        needs_equilibrium = any(isinstance(node, Steady) for node in walk(*roots))
        has_unknown = any(not free_names(root).isdisjoint(theorem.unknowns) for root in roots)
        complete = not has_unknown and not missing_values(roots, given, theorem.model)
        if complete and (steady is not None or not needs_equilibrium):
            yield condition


def _run(stage: _Stage, given: Values, until: float | None, steps: int | None, timeout: float) -> Simulation:
    theorem, setting = stage.theorem, stage.setting
    regions = [c for c in _testable(theorem, given, stage.steady) if is_region(c)]
    initial = initial_data(theorem.model, regions, given, setting, stage.ages)
    end = until or default_duration(theorem.model, initial, stage.ages)
    trajectory = integrate(theorem.model, initial, stage.ages, end, steps)
    while until is None and (shorter := settling_time(trajectory)) <= trajectory.times[-1] / 10:
        trajectory = integrate(theorem.model, initial, stage.ages, shorter, steps)
    setting.panels = _OBSERVING_PANELS
    simulation = Simulation(
        theorem.model,
        given.parameters,
        trajectory.times,
        trajectory.states,
        tuple(history.cohorts for history in trajectory.histories if history.cohorts),
        theorem if theorem.name else None,
        stage.steady.levels() if stage.steady else None,
        steps=trajectory.steps,
        error=trajectory.error,
        warnings=(*_warnings(stage, regions, trajectory), *sign_warnings(theorem.model, setting)),
    )
    if theorem.functional is None or stage.steady is None:
        return simulation
    return _with_functional(simulation, stage, trajectory, timeout)


def _warnings(stage: _Stage, regions: list[Condition], trajectory: Trajectory) -> Iterable[str]:
    for condition in stage.broken:
        yield f"these values break the hypothesis {format_condition(condition)}"
    if stage.steady is None and stage.theorem.name and stage.theorem.equilibrium:
        yield f'the equilibrium of theorem "{stage.theorem.name}" was not found; these values may allow none'
    slack = max(1e-6, 10 * (trajectory.error or 0))
    for condition in regions:
        scopes = zip(trajectory.times, trajectory.histories, strict=True)
        outside = (t for t, history in scopes if not holds(condition, stage.setting.at(t, history), slack))
        if (time := next(outside, None)) is not None:
            yield f"at t = {time:.4g} the solution is outside the region {format_condition(condition)}"
    if trajectory.error is not None and trajectory.error > 10 * TOLERANCE:
        yield f"the estimated error is {trajectory.error:.0e}; take more --steps or a shorter --until"


def _with_functional(simulation: Simulation, stage: _Stage, run: Trajectory, timeout: float) -> Simulation:
    result = lasalle.prove(stage.theorem, timeout=timeout)
    warnings = list(simulation.warnings)
    name = simulation.functional_name
    if result.functional_tree is None or result.theorem.unknowns:
        return replace(simulation, warnings=(*warnings, f"no functional was found, so {name} is left out"))
    trees = [result.functional_tree, *dict.fromkeys(result.term_trees)]
    functional, *terms = _along(trees, stage.setting, run)
    functional -= stage.setting.at(0, stage.steady).value(result.functional_tree)
    if result.certificate is None or result.certificate.decrease is None:
        warnings.append(f"the theorem is {result.verdict}, so there are no terms of {name}' to show")
    if not np.isfinite(functional).all():
        time = run.times[np.argmax(~np.isfinite(functional))]
        warnings.append(f"{name} is not finite at t = {time:.4g}; it may need a positive history")
    shares = {t: result.term_trees.count(t) * values for t, values in zip(trees[1:], terms, strict=True)}
    return replace(simulation, functional=functional, terms=shares, warnings=tuple(warnings))


def _along(trees: list[Expr], setting: Setting, trajectory: Trajectory) -> Array:
    scopes = map(setting.at, trajectory.times, trajectory.histories)
    return np.array([[scope.value(tree) for tree in trees] for scope in scopes], dtype=float).T
