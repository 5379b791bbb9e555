"""The search for forward invariant regions and for upper limits."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from symbolic.algebra.polynomials import NIL, Poly
from symbolic.algebra.signs import NONNEGATIVE, POSITIVE
from symbolic.certificate.meaning import margin
from symbolic.certificate.proof import Barrier, Bounds
from symbolic.certificate.reasons import Evident, Reason
from symbolic.checker.invariance.bounds import (
    Place,
    capped,
    check_bound_claim,
    check_bounds,
    growth,
    regions,
    size_of,
    within,
)
from symbolic.checker.rejection import Rejected
from symbolic.search.invariance.totals import find_totals
from symbolic.search.lemmas import find_lemma
from symbolic.search.prover import prove, situation_of
from symbolic.search.situation import Effort
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.build import add
from symbolic.statement.expressions import Expr, Rate, State, Steady
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Comparison, Property, Relation, sides
from symbolic.statement.trees import walk

MAX_RATES = 8
SIDE_EFFORT = 20  # for a bound that nobody claimed


def find_bounds(theorem: Theorem) -> Bounds | None:
    """What can be shown, at little cost, of the theorem's regions and of the size of its states."""
    known = regions(theorem)
    kept: dict[Place, Barrier] = {}
    try:
        for _ in range(2):
            for place, relation in known.items():
                if place in kept or theorem.hypotheses[place[0]].variables:
                    continue
                if barrier := _barrier(_workspace(theorem, kept, relation), relation, is_claimed=False):
                    kept[place] = barrier
        workspace = Workspace(within(theorem, kept), find_lemma)
        totals = find_totals(
            workspace, {state for place in kept for state in capped(known[place], workspace.scope)}
        )
        bounds = Bounds(
            tuple((*place, barrier) for place, barrier in kept.items()), tuple(workspace.steps), totals
        )
        check_bounds(bounds, theorem, set())
    except FAILURES:
        return None
    return bounds


def prove_bound_claim(theorem: Theorem, claim: Property) -> Barrier:
    left, right = claim.expressions
    for spare in _spares(theorem, left) if claim.kind == "limsup" else (None,):
        relation = Comparison(add(left, spare) if spare else left, "<=", right)
        workspace = _workspace(theorem, (), relation)
        if barrier := _barrier(workspace, relation, is_claimed=True, attracts=claim.kind == "limsup"):
            barrier = replace(barrier, spare=Evident(spare) if spare else None)
            check_bound_claim(claim, barrier, theorem, set())
            return barrier
    raise Rejected("no rate r was found with u' + r*u >= 0, where u is the right side less the left")


def _spares(theorem: Theorem, left: Expr) -> Iterator[Expr | None]:
    """A part of the population may be bounded only because the whole is."""
    yield None
    named = {node.name for node in walk(left) if isinstance(node, State)}
    others = [
        own.state for own in theorem.model.equations if own.kind != "renewal" and own.state not in named
    ]
    if others:
        yield add(*(size_of(state, theorem) for state in others))


def _workspace(theorem: Theorem, kept: Collection[Place], relation: Relation) -> Workspace:
    workspace = Workspace(within(theorem, kept), find_lemma)
    workspace.use_equality_hypotheses()
    if any(isinstance(node, Steady) for node in walk(*sides(relation))):
        workspace.use_steady_states()
    return workspace


def _barrier(
    workspace: Workspace, relation: Relation, *, is_claimed: bool, attracts: bool = False
) -> Barrier | None:
    if not isinstance(relation, Comparison):
        return None
    algebra, room = workspace.algebra, margin(relation)
    try:
        rates = list(dict.fromkeys(_rates(workspace, room)))[:MAX_RATES]
        if attracts:
            rates = [rate for rate in rates if not algebra.varies(rate) and algebra.sign(rate) is POSITIVE]
        trees = [workspace.writer.factored(rate) for rate in rates]
        goals = {rate: workspace.scope.value(growth(room, rate)) for rate in trees}
    except FAILURES:
        return None
    if relation.operator == "=":
        rate = next((rate for rate, goal in goals.items() if algebra.is_zero(goal)), None)
        return Barrier(tuple(workspace.steps), rate, None) if rate else None
    for rate, goal in sorted(goals.items(), key=lambda pair: not algebra.sign(pair[1]).within(NONNEGATIVE)):
        if reason := _nonnegative(workspace, goal, is_claimed=is_claimed):
            return Barrier(tuple(workspace.steps), rate, reason)
    return None


def _nonnegative(workspace: Workspace, goal: Poly, *, is_claimed: bool) -> Reason | None:
    if workspace.algebra.sign(goal).within(NONNEGATIVE):
        return Evident(workspace.writer.expanded(goal))
    situation = situation_of(workspace)
    return prove(situation, goal) if is_claimed else replace(situation, effort=Effort(SIDE_EFFORT)).show(goal)


def _rates(workspace: Workspace, room: Expr) -> Iterator[Poly]:
    """Rates that cancel one term of u' against u; then those that leave only u' on the edge u = 0."""
    algebra = workspace.algebra
    value, rise = workspace.scope.value(room), workspace.scope.value(Rate(room))
    own, theirs = value.collect(algebra.varying.__contains__), rise.collect(algebra.varying.__contains__)
    plain = [
        algebra.lowest_terms(algebra.product([-theirs.get(key, NIL), algebra.inverse(own[key])]))
        for key in sorted(own, key=len)
        if algebra.sign(own[key]).is_strict
    ]
    yield from plain[:1]
    for key, size in own.items():
        index = Poly({key: 1}).as_atom()
        if index is None or not algebra.sign(size).is_strict or set(value.powers_of(index)) - {0, 1}:
            continue
        if all(
            k in range(9) and index not in algebra.nested(part) for k, part in rise.powers_of(index).items()
        ):
            edge = algebra.substitute(
                rise, {index: Poly.atom(index) - algebra.product([value, algebra.inverse(size)])}
            )
            if edge != rise:
                yield algebra.unfolded(algebra.factored(edge - rise) * algebra.factored(value) ** -1)
                break
    yield from plain[1:]
    yield from (-rate for rate in plain)
