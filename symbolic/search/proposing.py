"""From a theorem to a certificate that is as complete as the search can make it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

from symbolic.algebra.fractions import Undefined
from symbolic.algebra.signs import NONZERO
from symbolic.certificate.meaning import margin
from symbolic.certificate.proof import Certificate, ClaimProof, Lemma, Relations
from symbolic.certificate.reasons import Reason
from symbolic.checker.derivative import NotDifferentiable
from symbolic.checker.goals import check_goals, claim_scope, require_model_defined
from symbolic.language.printing import format_expression
from symbolic.search.claims import by_hints, is_equality, prove_relation
from symbolic.search.describing import open_terms
from symbolic.search.equilibria import require_equilibrium
from symbolic.search.invariance.bounds import find_bounds, prove_bound_claim
from symbolic.search.invariance.closing import find_invariance, surviving
from symbolic.search.lemmas import find_lemma
from symbolic.search.minimum import above_equilibrium
from symbolic.search.outcomes import OpenGoal, Proposal
from symbolic.search.prover import open_workspace, prove, situation_of
from symbolic.search.shortening import shortened
from symbolic.search.sizes import manageable_value, require_manageable
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.build import add, negate, subtract
from symbolic.statement.errors import InputError, Location
from symbolic.statement.expressions import Expr, Rate
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Claim, Condition, Property, sides
from symbolic.statement.trees import at_equilibrium

Proof = TypeVar("Proof")
NO_DECOMPOSITION = "some terms are of open sign"
MAX_REHEARSED_STATES = 12  # a larger proof is rehearsed only if it rests on learnt signs


class _Open(Exception):
    def __init__(self, cause: str, terms: list[Expr] | None = None, whole: Expr | None = None) -> None:
        super().__init__(cause)
        self.terms = tuple(terms or ())
        self.whole = whole


def propose(theorem: Theorem, *, seed: int = 0) -> Proposal:
    require_manageable(theorem)
    require_equilibrium(theorem)
    try:
        workspace = open_workspace(theorem, seed)
    except FAILURES as failure:
        return _nothing(theorem, str(failure))
    failures: dict[str | int, _Open] = {}

    def attempt(goal: str | int, where: Location, search: Callable[[], Proof]) -> Proof | None:
        try:
            return search()
        except NotDifferentiable as error:
            remedy = "Write it under an integral over the delay or the age, with a differentiable weight."
            raise InputError(where, f"unsupported: {error}", remedy) from error
        except _Open as failure:
            failures[goal] = failure
        except FAILURES as failure:
            failures[goal] = _Open(_cause(failure, workspace))
        return None

    certificate = Certificate(theorem)
    if theorem.functional is not None and (functional := theorem.functional.body) is not None:
        where = theorem.functional.location
        decrease = attempt("decrease", where, partial(_decrease, workspace, functional, where))
        minimum = attempt("minimum", where, partial(_minimum, workspace, functional))
        certificate = Certificate(theorem, minimum=minimum, decrease=decrease)
        if decrease is not None and minimum is not None:
            invariance = find_invariance(workspace, decrease)
            certificate = replace(certificate, invariance=invariance, bounds=find_bounds(theorem))
    claims = [
        attempt(i, c.location, partial(_any_claim, workspace, c, seed)) for i, c in enumerate(theorem.claims)
    ]
    certificate = replace(certificate, steps=tuple(workspace.steps), claims=tuple(claims))
    has_lemmas = workspace.algebra.facts or any(isinstance(step, Lemma) for step in workspace.steps)
    if has_lemmas or len(theorem.model.states) <= MAX_REHEARSED_STATES:
        certificate = _rehearsed(certificate, failures)
    goals = tuple(OpenGoal(goal, str(failure), failure.terms) for goal, failure in failures.items())
    return Proposal(certificate, goals, failures["decrease"].whole if "decrease" in failures else None)


def _nothing(theorem: Theorem, cause: str) -> Proposal:
    goals: list[str | int] = ["decrease", "minimum"] if theorem.functional else []
    goals += range(len(theorem.claims))
    certificate = Certificate(theorem, claims=(None,) * len(theorem.claims))
    return Proposal(certificate, tuple(OpenGoal(goal, cause) for goal in goals))


def _cause(failure: Exception, workspace: Workspace) -> str:
    if not isinstance(failure, Undefined):
        return str(failure)
    if not failure.culprit:
        return "it divides by, or takes the logarithm of, a value that is 0 at this equilibrium"
    culprit = format_expression(workspace.writer.factored(failure.culprit))
    wanted = "nonzero" if failure.needed is NONZERO else failure.needed.name.lower()
    return f"an expression may be undefined: {culprit} is not shown to be {wanted}"


def _decrease(workspace: Workspace, functional: Expr, where: Location) -> Reason:
    require_model_defined(workspace.judge)
    fall = -manageable_value(Rate(functional), workspace.scope, where)
    reason = prove(situation_of(workspace), fall, [functional]) or by_hints(
        situation_of(workspace), functional
    )
    if reason is None:
        terms, doubtful = open_terms(situation_of(workspace), fall)
        raise _Open(NO_DECOMPOSITION, list(map(negate, doubtful)), add(*map(negate, terms)))
    return shortened(workspace, functional, reason)


def _minimum(workspace: Workspace, functional: Expr) -> Reason:
    workspace.scope.require_defined(functional)
    reason = above_equilibrium(situation_of(workspace), functional)
    if reason is None:
        excess = workspace.scope.value(subtract(functional, at_equilibrium(functional)))
        raise _Open(NO_DECOMPOSITION, open_terms(situation_of(workspace), excess)[1])
    return reason


def _any_claim(workspace: Workspace, claim: Claim, seed: int) -> ClaimProof:
    """The local rules settle claims on the equilibrium itself, and know the signs of derivatives there."""
    if isinstance(claim, Property):
        if claim.kind in ("invariant", "limsup"):
            return prove_bound_claim(workspace.theorem, claim)
        return _local_claim(workspace.theorem, claim, seed)
    try:
        return _claim(workspace, claim)
    except _Open:
        if any(atom.kind == "call" and atom.marks for atom in workspace.algebra.atoms):
            with suppress(*FAILURES):
                return _local_claim(workspace.theorem, claim, seed)
        raise


def _local_claim(theorem: Theorem, claim: Claim, seed: int) -> ClaimProof:
    from symbolic.search.local.claims import prove_locally

    return prove_locally(theorem, claim, seed)


def _claim(workspace: Workspace, claim: Claim) -> ClaimProof:
    if not isinstance(claim, Condition):
        raise _Open("this kind of claim has no rule")
    judge, relations = claim_scope(claim, workspace.judge)
    reasons: list[Reason | None] = []
    for relation in relations:
        situation = replace(situation_of(workspace), judge=judge)
        for side in sides(relation):
            manageable_value(side, judge.scope, claim.location)
        if is_equality(relation):
            gap = judge.scope.value(subtract(*sides(relation)))
            if not workspace.algebra.is_zero(gap):
                raise _Open("the two sides are not shown to be equal", open_terms(situation, gap)[0])
            reasons.append(None)
        elif (reason := prove_relation(situation, relation)) is not None:
            reasons.append(reason)
        else:
            raise _Open(NO_DECOMPOSITION, open_terms(situation, judge.scope.value(margin(relation)))[1])
    return Relations(tuple(reasons))


def _rehearsed(certificate: Certificate, failures: dict[str | int, _Open]) -> Certificate:
    """Replay in a new algebra: signs that the search learnt in passing must become lemmas."""
    workspace = Workspace(certificate.theorem, find_lemma)
    for step in certificate.steps:
        workspace.take(step)
    blank = Certificate(certificate.theorem, claims=(None,) * len(certificate.claims))

    def survives(goal: str | int, trial: Certificate) -> bool:
        try:
            check_goals(trial, workspace.judge)
        except FAILURES as failure:
            failures[goal] = _Open(f"the checker did not follow the proof that was found ({failure})")
        return goal not in failures

    minimum = (
        certificate.minimum if survives("minimum", replace(blank, minimum=certificate.minimum)) else None
    )
    decrease = (
        certificate.decrease if survives("decrease", replace(blank, decrease=certificate.decrease)) else None
    )
    claims = tuple(
        proof
        if survives(i, replace(blank, claims=(*blank.claims[:i], proof, *blank.claims[i + 1 :])))
        else None
        for i, proof in enumerate(certificate.claims)
    )
    closing = certificate.invariance
    invariance = surviving(closing, decrease, workspace) if closing and decrease else None
    steps = tuple(workspace.steps)
    return replace(
        certificate, steps=steps, minimum=minimum, decrease=decrease, claims=claims, invariance=invariance
    )
