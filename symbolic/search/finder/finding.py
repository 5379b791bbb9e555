"""Trying the families in order, and adding conditions last."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from symbolic.analysis.infection import infected_states
from symbolic.search.discounts import discount_facts
from symbolic.search.equilibria import require_equilibrium
from symbolic.search.finder.conditions import (
    as_conditions,
    assuming,
    in_region,
    is_disease_free,
    with_threshold,
)
from symbolic.search.finder.parts import COMPOSITE, Part, driving_states, families
from symbolic.search.finder.perron import critical_rates, without_denominators
from symbolic.search.finder.polishing import functional
from symbolic.search.finder.screening import Stability
from symbolic.search.finder.trial import Family, Trial, body_of
from symbolic.search.finder.unknowns import Reading, readings, with_constants
from symbolic.search.finder.weights import WIDE_SPREAD, Weighting, WeightSearch
from symbolic.search.outcomes import Blocked, Found
from symbolic.search.prover import open_workspace, situation_of
from symbolic.search.situation import Situation
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import Expr, Rate
from symbolic.statement.model import Theorem
from symbolic.statement.trees import states_in, substitute

WIDE_SAMPLES = 20
MAX_ANCHORS = 2
MAX_READINGS = 8  # guesses at the unknowns that are no weights
FAMILIES_IN_A_REGION = 2


def find_functional(
    theorem: Theorem, *, seed: int = 0, may_assume: bool = False
) -> Iterator[Found | Blocked]:
    """Functionals whose invariant set closes come first, and those that need no added condition."""
    require_equilibrium(theorem)
    try:
        workspace = open_workspace(theorem, seed)
        if may_assume and (limited := with_threshold(workspace)) != theorem:
            workspace = open_workspace(limited, seed)
    except FAILURES as failure:
        yield Blocked("any", f"the equations could not be used: {failure}")
        return
    trial = Trial(theorem, seed, may_assume)
    stability, situation = Stability(workspace), _situation(workspace)
    samples = [s for _ in range(WIDE_SAMPLES) if (s := situation.sample(spread=WIDE_SPREAD))]
    stable = [sample for sample in samples if not stability.is_unstable(sample)]
    is_hopeless = len(stable) < len(samples) and not (may_assume and stable)
    # Under R0 <= 1 every family is tried before a stronger condition is.
    conditions_wait = is_disease_free(theorem) and len(stable) == len(samples)
    waiting = []
    in_a_region = _in_a_region(workspace, trial)
    for family in _families(workspace):
        if isinstance(family, Blocked):
            yield family
            continue
        anchors = family.anchors if len(stable) == len(samples) or is_hopeless else []
        yield from trial.run(family, [family.search.unconditional(anchor) for anchor in anchors])
        waiting += [(family, family.search.conditional(anchor, stable)) for anchor in family.anchors[:1]]
        if may_assume and not conditions_wait and waiting:
            yield from trial.run(family, [waiting.pop()[1]])
        yield _blocked(family, trial)
        if is_hopeless:
            cause = "none can succeed, as the equilibrium is linearly unstable at sampled parameters"
            yield Blocked("no further family", cause)
            return
        if trial.has_enough:
            break
        if family.name == COMPOSITE and conditions_wait:
            yield from in_a_region
    yield from in_a_region
    for family, source in waiting if may_assume else ():
        yield from trial.run(family, [source])
    yield from trial.offers


def _situation(workspace: Workspace) -> Situation:
    """Its samples keep a kernel's integral with a survival factor below the one without."""
    situation = situation_of(workspace)
    return replace(situation, supposed=tuple(discount_facts(situation, range(len(workspace.algebra.atoms)))))


def _in_a_region(workspace: Workspace, trial: Trial) -> Iterator[Found]:
    if trial.may_assume and (bounded := in_region(workspace)) is not None:
        for family in islice(_families(open_workspace(bounded, trial.seed)), FAMILIES_IN_A_REGION):
            if isinstance(family, Family):
                yield from trial.run(family, [family.search.unconditional(a) for a in family.anchors])


def _blocked(family: Family, trial: Trial) -> Blocked:
    if any(found.family == family.name for found in trial.unclosed):
        return Blocked(
            family.name, "V' <= 0 holds, but the largest invariant set is not shown to be one point"
        )
    terms = family.search.blocking_terms(family.anchors[0]) if family.anchors else ()
    return Blocked(family.name, "no weights were found that make V' <= 0 for all parameters", terms)


def _families(workspace: Workspace) -> Iterator[Family | Blocked]:
    theorem = workspace.theorem
    name = "the given functional, with its unknown constants" if theorem.unknowns else "any"
    try:
        if theorem.unknowns:
            yield from _given(workspace, name)
            return
        for name, parts in families(workspace):
            usable = [part for part in parts if _is_differentiable(workspace, part.tree)]
            search = WeightSearch(_situation(workspace), [part.tree for part in usable])
            anchors, write = _anchors(theorem, usable), partial(_written, workspace, name, usable)
            if rates := critical_rates(workspace):
                yield Family(name, search, anchors, partial(_at_threshold, search, write, rates))
            yield Family(name, search, anchors, write, needs_signs=True)
    except FAILURES as failure:
        yield Blocked(name, str(failure))


def _is_differentiable(workspace: Workspace, part: Expr) -> bool:
    try:
        workspace.scope.value(Rate(part))
    except FAILURES:
        return False
    return True


def _given(workspace: Workspace, name: str) -> Iterator[Family]:
    for reading in islice(readings(workspace, {}), MAX_READINGS):
        parts, write = list(reading.parts.values()), partial(_filled_in, workspace, name, reading)
        anchors = [0] if () in reading.parts else list(range(len(parts)))[:MAX_ANCHORS]
        if all(_is_differentiable(workspace, part) for part in parts) or not reading.guessed:
            for wanted in (frozenset[int](), frozenset(range(len(parts)))):
                yield Family(name, WeightSearch(_situation(workspace), parts, wanted=wanted), anchors, write)


def _filled_in(workspace: Workspace, name: str, reading: Reading, weighting: Weighting) -> Found:
    theorem = assuming(workspace.theorem, tuple(as_conditions(workspace, weighting.conditions)))
    constants = reading.constants(workspace, weighting.weights)
    return Found(with_constants(theorem, dict(constants)), name, constants)


def _anchors(theorem: Theorem, parts: list[Part]) -> list[int]:
    """The parts that may be given weight 1: those of the infection, of which V must say something."""
    try:
        focus = list(infected_states(theorem.model))
    except InputError:
        focus = driving_states(theorem.model)
    owned = [[place for place, part in enumerate(parts) if part.state == state] for state in focus]
    if owned := [places for places in owned if places]:
        # The anchor takes the slack of a threshold, which may give plainer weights on another state.
        return list(chain(*owned[: None if is_disease_free(theorem) else 1]))[:MAX_ANCHORS]
    return [place for place, part in enumerate(parts) if states_in(part.core) & set(focus)][:MAX_ANCHORS]


def _written(workspace: Workspace, name: str, parts: list[Part], weighting: Weighting) -> Found:
    theorem = assuming(workspace.theorem, tuple(as_conditions(workspace, weighting.conditions)))
    return _with_body(Found(theorem, name), functional(workspace, parts, weighting.weights))


def _at_threshold(
    search: WeightSearch, write: Callable[[Weighting], Found], rates: dict[str, Expr], weighting: Weighting
) -> Found:
    found = write(without_denominators(search.situation.workspace, weighting, search.screen[0]))
    return _with_body(found, substitute(body_of(found), rates))


def _with_body(found: Found, body: Expr) -> Found:
    assert found.theorem.functional is not None
    return replace(
        found, theorem=replace(found.theorem, functional=replace(found.theorem.functional, body=body))
    )
