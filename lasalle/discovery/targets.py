"""The theorems that `find` sets itself."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, islice

from lasalle.discovery.boundaries import vanishing_sets
from lasalle.pipeline.candidates import needs_finder
from symbolic.analysis.infection import resolve_equilibrium
from symbolic.search.equilibria import require_equilibrium
from symbolic.search.finder.conditions import is_disease_free
from symbolic.statement.errors import InputError, Location
from symbolic.statement.expressions import ZERO
from symbolic.statement.model import Equilibrium, Functional, Model, ProofFile, Theorem
from symbolic.statement.trees import fresh_name

_MOST_BOUNDARIES = 12


@dataclass(frozen=True)
class Target:
    theorem: Theorem
    may_assume: bool  # a boundary equilibrium is stable only below a threshold, so ask for one at once
    principal: bool = True  # a failure here leaves the run undecided
    title: str = ""  # the name under which a failure is told, which need not be new


def targets(file: ProofFile) -> Iterator[Target]:
    """The file's `auto` and `unknown` theorems, or else each equilibrium. All get names that are new."""
    taken = {theorem.name.casefold() for theorem in file.theorems}
    asked = list(_asked(file))
    for target in asked or _equilibria(file):
        title = target.theorem.name
        wanted = f"{title} (explicit)" if asked else title
        names = (wanted if copy == 1 else f"{wanted} ({copy})" for copy in count(1))
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        yield replace(target, theorem=replace(target.theorem, name=name), title=title)


def _asked(file: ProofFile) -> Iterator[Target]:
    for theorem in filter(needs_finder, file.theorems):
        claims = () if theorem.functional else theorem.claims
        question = replace(theorem, claims=claims, expected="proved")
        question = resolve_equilibrium(question)
        yield Target(question, may_assume=is_disease_free(question))


def _equilibria(file: ProofFile) -> Iterator[Target]:
    where = Location(file.path)
    functional = Functional(_functional_name(file.model), None, where)

    def theorem(name: str, equilibrium: Equilibrium) -> Theorem:
        return Theorem(name, file.model, equilibrium, functional, location=where)

    try:
        disease_free = resolve_equilibrium(theorem("disease-free", Equilibrium((), True, where)))
    except InputError:  # not a model of infection
        uninfected = None
    else:
        assert disease_free.equilibrium is not None
        uninfected = {state for state, _ in disease_free.equilibrium.fixed}
        yield Target(disease_free, may_assume=True, principal=_is_equilibrium(disease_free))
    yield Target(
        theorem("endemic" if uninfected else "interior", Equilibrium(location=where)), may_assume=False
    )
    others = (zeros for zeros in vanishing_sets(file.model) if set(zeros) != uninfected)
    for zeros in islice(others, _MOST_BOUNDARIES):
        point = Equilibrium(tuple((state, ZERO) for state in zeros), location=where)
        yield Target(theorem(f"without {', '.join(zeros)}", point), may_assume=True, principal=False)


def _is_equilibrium(theorem: Theorem) -> bool:
    """An unspecified rate need not vanish with the infection, and the user wrote no `at` line to correct."""
    try:
        require_equilibrium(theorem)
    except InputError:
        return False
    return True


def _functional_name(model: Model) -> str:
    groups = (model.parameters, model.functions, model.definitions)
    taken = {*model.states, *(each.name for group in groups for each in group)}
    return next((name for name in "VWUL" if name not in taken), None) or fresh_name("V", taken)
