"""What a checked proof says of the solutions, and what that takes for granted."""

from collections.abc import Iterable, Iterator, Sequence

from symbolic.checker import Checked
from symbolic.checker.invariance.bounds import Place, regions
from symbolic.language.printing import format_condition
from symbolic.statement.expressions import TIME, ZERO, Expr, State
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Condition, Property
from symbolic.statement.trees import states_read, walk

MAX_NAMES = 6  # in a list of states

WELL_POSED = (
    "solutions exist for all later times, are unique, depend continuously on their data and stay positive"
)
PRECOMPACT = "orbits are precompact"


def is_stable(theorem: Theorem, checked: Checked) -> bool:
    """V is positive definite in every state that does not merely receive from the others."""
    return {*checked.definite, *checked.receivers} == set(theorem.model.states)


def conclusion(theorem: Theorem, checked: Checked) -> str | None:
    """For a proved theorem. One without a functional says only its claims."""
    if theorem.functional is None:
        return None
    name = theorem.functional.name
    return " ".join(
        [
            *_behaviour(theorem, checked, name),
            *_definiteness(theorem, checked, name),
            *_bounds(theorem, checked),
        ]
    )


def _behaviour(theorem: Theorem, checked: Checked, name: str) -> Iterator[str]:
    region = _described(theorem, regions(theorem))
    where = f"among positive solutions with {region}" if region else "among positive solutions"
    if checked.invariant_set:
        kind = "globally asymptotically stable" if is_stable(theorem, checked) else "globally attracting"
        yield f"The equilibrium is {kind} {where}."
    elif is_stable(theorem, checked):
        yield f"The equilibrium is stable {where}. It is not shown to attract them."
    else:
        yield f"{name} does not increase {where}. The equilibrium is not shown to attract them."


def _definiteness(theorem: Theorem, checked: Checked, name: str) -> Iterator[str]:
    if not is_stable(theorem, checked):
        missing = [state for state in theorem.model.states if state not in checked.definite]
        yield f"Stability is left open, as {name} is not shown to be positive definite in {_listed(missing)}."
    elif checked.receivers:
        verbs = (
            "receives and drains, so it follows"
            if len(checked.receivers) == 1
            else "receive and drain, so they follow"
        )
        core, others = _listed(checked.definite), _listed(checked.receivers)
        yield (f"{name} is positive definite in {core}; " if core else "") + f"{others} only {verbs}."
    if is_stable(theorem, checked) and any(equation.age for equation in theorem.model.equations):
        yield f"Age profiles are compared in the distance that {name} measures."


def _bounds(theorem: Theorem, checked: Checked) -> Iterator[str]:
    if checked.kept:
        yield f"The region {_described(theorem, checked.kept)} is forward invariant."
    densities = {equation.state for equation in theorem.model.equations if equation.age}
    where = " there" if checked.kept else ""  # a bound may rest on the region
    if len(checked.bounded) == len(theorem.model.states):
        yield f"The total population is bounded{where}."
    elif checked.bounded:
        names = [f"the total of {state}" if state in densities else state for state in checked.bounded]
        yield f"Solutions{where} are bounded in {_listed(names)}."


def assumptions(theorem: Theorem, checked: Checked) -> tuple[str, ...]:
    """The analytic steps that the proof and its conclusion rest on, and that are not checked."""
    if theorem.functional is None or not checked.complete:
        shown = [claim for claim, is_shown in zip(theorem.claims, checked.claims, strict=True) if is_shown]
        has_bound = any(
            isinstance(claim, Property) and claim.kind in ("invariant", "limsup") for claim in shown
        )
        return (*checked.assumed, *([WELL_POSED] if has_bound else []))
    return (*checked.assumed, *_of_conclusion(theorem, checked, theorem.functional.name))


def _of_conclusion(theorem: Theorem, checked: Checked, name: str) -> Iterator[str]:
    yield WELL_POSED
    if assumed := _described(theorem, (place for place in regions(theorem) if place not in checked.kept)):
        yield f"the region {assumed} is forward invariant"
    is_ordinary = _is_ordinary(theorem)
    if not is_ordinary:
        yield f"{name} is finite on the initial data, and continuous"
    if readers := _listed(_fed_by_profiles(theorem, checked.receivers)):
        yield f"the inflow of {readers} is continuous in the distance that {name} measures"
    if not checked.invariant_set:
        return
    # In finitely many dimensions a bounded orbit is precompact.
    if not is_ordinary or len(checked.bounded) < len(theorem.model.states):
        yield PRECOMPACT
    fixed = dict(theorem.equilibrium.fixed if theorem.equilibrium else ())
    if positive := [state for state in theorem.model.states if fixed.get(state) is not ZERO]:
        yield f"{_listed(positive)} {'stays' if len(positive) == 1 else 'stay'} away from 0 (persistence)"


def _fed_by_profiles(theorem: Theorem, states: Sequence[str]) -> list[str]:
    """V may give little weight to the ages from which these states receive."""
    densities = {equation.state for equation in theorem.model.equations if equation.age}
    read = states_read(theorem.model) if densities else {}
    return [state for state in states if densities.intersection(read.get(state, ()))]


def _is_ordinary(theorem: Theorem) -> bool:
    trees: list[Expr] = [equation.right for equation in theorem.model.equations]
    trees += [theorem.functional.body] if theorem.functional and theorem.functional.body else []
    has_past = any(isinstance(node, State) and node.time is not TIME for node in walk(*trees))
    return not has_past and all(equation.kind == "ode" for equation in theorem.model.equations)


def _described(theorem: Theorem, places: Iterable[Place]) -> str:
    known = regions(theorem)
    conditions = (
        Condition(None, theorem.hypotheses[place[0]].variables, (known[place],)) for place in places
    )
    return " and ".join(format_condition(condition, theorem) for condition in conditions)


def _listed(names: Sequence[str]) -> str:
    if len(names) > MAX_NAMES:
        names = [*names[: MAX_NAMES - 2], f"{len(names) - MAX_NAMES + 2} other states"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
