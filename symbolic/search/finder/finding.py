"""Trying the families in order, and sending each candidate through the ordinary search."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice

from symbolic.analysis.infection import infected_states
from symbolic.search.equilibria import require_equilibrium
from symbolic.search.finder.conditions import (
    as_conditions,
    assuming,
    in_region,
    is_disease_free,
    made_strict,
    with_threshold,
)
from symbolic.search.finder.parts import COMPOSITE, Part, driving_states, families
from symbolic.search.finder.polishing import functional
from symbolic.search.finder.screening import Stability
from symbolic.search.finder.unknowns import Reading, readings, with_constants
from symbolic.search.finder.weights import WIDE_SPREAD, Weighting, WeightSearch
from symbolic.search.outcomes import Blocked, Found
from symbolic.search.proposing import propose
from symbolic.search.prover import open_workspace, situation_of
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import Expr, Rate
from symbolic.statement.model import Theorem
from symbolic.statement.trees import length, states_in

WIDE_SAMPLES = 20
MAX_ANCHORS = 2
MAX_READINGS = 8  # guesses at the unknowns that are no weights
FAMILIES_IN_A_REGION = 2
ENOUGH_OFFERS = 4  # functionals whose invariant set stays open, after which no further family is tried
MAX_CANDIDATES = 3  # of one family, sent through the ordinary search


@dataclass(frozen=True)
class Family:
    name: str
    search: WeightSearch
    anchors: list[int]
    write: Callable[[Weighting], Found]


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
    trial = _Trial(theorem, seed, may_assume)
    stability, situation = Stability(workspace), situation_of(workspace)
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
        if len(trial.offers) >= ENOUGH_OFFERS:
            break
        if family.name == COMPOSITE and conditions_wait:
            yield from in_a_region
    yield from in_a_region
    for family, source in waiting if may_assume else ():
        yield from trial.run(family, [source])
    yield from trial.offers


def _in_a_region(workspace: Workspace, trial: "_Trial") -> Iterator[Found]:
    if trial.may_assume and (bounded := in_region(workspace)) is not None:
        for family in islice(_families(open_workspace(bounded, trial.seed)), FAMILIES_IN_A_REGION):
            if isinstance(family, Family):
                yield from trial.run(family, [family.search.unconditional(a) for a in family.anchors])


def _says_enough(found: Found) -> bool:
    """With its invariant set open, V must hold every driving state, or the infection where that dies out."""
    theorem = found.theorem
    needed = infected_states(theorem.model) if is_disease_free(theorem) else driving_states(theorem.model)
    return bool(found.constants) or set(needed) <= states_in(_body(found))


def _body(found: Found) -> Expr:
    functional = found.theorem.functional
    assert functional is not None and functional.body is not None
    return functional.body


def _blocked(family: Family, trial: "_Trial") -> Blocked:
    if any(found.family == family.name for found in trial.unclosed):
        return Blocked(
            family.name, "V' <= 0 holds, but the largest invariant set is not shown to be one point"
        )
    terms = family.search.blocking_terms(family.anchors[0]) if family.anchors else ()
    return Blocked(family.name, "no weights were found that make V' <= 0 for all parameters", terms)


class _Trial:
    def __init__(self, asked: Theorem, seed: int, may_assume: bool) -> None:
        self.asked = asked
        self.seed = seed
        self.may_assume = may_assume
        self.unclosed: list[Found] = []
        self._seen: set[Theorem] = set()

    @property
    def offers(self) -> list[Found]:
        """The functionals that are worth having though their invariant sets are open, the plainest first."""
        return sorted(
            filter(_says_enough, self.unclosed), key=lambda f: (len(f.conditions), length(_body(f)))
        )

    def run(self, family: Family, sources: list[Iterator[Weighting]]) -> Iterator[Found]:
        cautious = []
        for source in sources:
            for weighting, found in islice(self._unseen(family, source), MAX_CANDIDATES):
                yield from self._judged(found)
                cautious += [Weighting(weighting.weights, weighting.cautions)] if weighting.cautions else []
            if len(self.offers) >= ENOUGH_OFFERS:
                break
        cautious.sort(key=lambda weighting: len(weighting.conditions))
        for _, found in self._unseen(family, cautious[:1] if self.may_assume else []):
            yield from self._judged(found, only_strict=True)

    def _unseen(self, family: Family, source: Iterable[Weighting]) -> Iterator[tuple[Weighting, Found]]:
        with suppress(*FAILURES):
            for weighting in source:
                found = family.write(weighting)
                if found.theorem not in self._seen:
                    self._seen.add(found.theorem)
                    yield weighting, found

    def _judged(self, found: Found, *, only_strict: bool = False) -> Iterator[Found]:
        added = len(found.theorem.own_hypotheses) - len(self.asked.own_hypotheses)
        strict = [made_strict(found.theorem, added)] if added else []
        for theorem in strict if only_strict else [found.theorem, *strict]:
            try:
                certificate = propose(replace(theorem, claims=()), seed=self.seed).certificate
            except (InputError, *FAILURES):  # a candidate that is too large is no fault of the user's
                continue
            if certificate.minimum is None or certificate.decrease is None:
                continue
            conditions = theorem.own_hypotheses[len(self.asked.own_hypotheses) :]
            candidate = replace(found, theorem=theorem, conditions=conditions)
            if certificate.invariance is not None:
                yield candidate
                return
            self.unclosed.append(candidate)


def _families(workspace: Workspace) -> Iterator[Family | Blocked]:
    theorem = workspace.theorem
    name = "the given functional, with its unknown constants" if theorem.unknowns else "any"
    try:
        if theorem.unknowns:
            yield from _given(workspace, name)
            return
        for name, parts in families(workspace):
            usable = [part for part in parts if _is_differentiable(workspace, part.tree)]
            search = WeightSearch(situation_of(workspace), [part.tree for part in usable])
            yield Family(name, search, _anchors(theorem, usable), partial(_written, workspace, name, usable))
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
                yield Family(
                    name, WeightSearch(situation_of(workspace), parts, wanted=wanted), anchors, write
                )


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
    assert theorem.functional is not None
    body = functional(workspace, parts, weighting.weights)
    return Found(replace(theorem, functional=replace(theorem.functional, body=body)), name)
