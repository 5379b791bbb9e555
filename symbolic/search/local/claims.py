"""From a claim about one equilibrium to a proof that the checker accepts."""

from dataclasses import replace

from symbolic.certificate.local import Argument, Characteristic
from symbolic.certificate.proof import Local, Relations
from symbolic.checker.goals import check_local, claim_scope
from symbolic.checker.local.premises import premises
from symbolic.checker.local.spectrum import claimed_function, reduced
from symbolic.checker.rejection import Rejected, demand
from symbolic.search.claims import is_equality, prove_relation
from symbolic.search.local.existence import find_existence
from symbolic.search.local.instability import find_unstable
from symbolic.search.local.stability import find_stable
from symbolic.search.local.workspace import LocalWorkspace
from symbolic.search.prover import situation_of
from symbolic.search.workspace import FAILURES
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Claim, Condition, Property, sides


def prove_locally(theorem: Theorem, claim: Claim, seed: int = 0) -> Local:
    """Raises one of FAILURES, which says what is missing."""
    try:
        return _proof(theorem, claim, seed)
    except FAILURES as failure:
        if isinstance(claim, Property) and (opposite := _provable_opposite(theorem, claim, seed)):
            raise Rejected(f"on the contrary, `claim {opposite}` can be proved") from failure
        raise


def _provable_opposite(theorem: Theorem, claim: Property, seed: int) -> str | None:
    if claim.kind not in ("locally stable", "unstable"):
        return None
    opposite = Property(None, "unstable" if claim.kind == "locally stable" else "locally stable")
    try:
        _proof(theorem, opposite, seed)
    except FAILURES:
        return None
    return opposite.kind


def _proof(theorem: Theorem, claim: Claim, seed: int) -> Local:
    workspace = LocalWorkspace(premises(claim, theorem), seed)
    with workspace.explaining():
        workspace.use_equality_hypotheses()
        workspace.use_steady_states()
        workspace.learn_strict_hypotheses()
        argument = _argument(workspace, theorem, claim)
    # Replay in a new algebra: signs that the search learnt in passing must become lemmas.
    rehearsal = LocalWorkspace(premises(claim, theorem), seed)
    with rehearsal.explaining():
        for step in workspace.record:
            rehearsal.take(step)
        check_local(claim, argument, theorem, rehearsal.judge)
    return Local(tuple(rehearsal.record), argument)


def _argument(workspace: LocalWorkspace, theorem: Theorem, claim: Claim) -> Argument | Relations:
    if isinstance(claim, Condition):
        return _relations(workspace, claim)
    if claim.kind == "exists":
        return find_existence(workspace, theorem)
    if claim.kind == "characteristic":
        return _characteristic(workspace, claim)
    demand(claim.kind in ("locally stable", "unstable"), "this is no claim about the equilibrium")
    return find_stable(workspace) if claim.kind == "locally stable" else find_unstable(workspace)


def _relations(workspace: LocalWorkspace, claim: Condition) -> Relations:
    """An ordinary claim that needs the sign of a derivative."""
    judge, relations = claim_scope(claim, workspace.judge)
    workspace.learn_slopes([judge.scope.value(side) for each in relations for side in sides(each)])
    situation = replace(situation_of(workspace), judge=judge)
    return Relations(tuple(None if is_equality(r) else prove_relation(situation, r) for r in relations))


def _characteristic(workspace: LocalWorkspace, claim: Property) -> Characteristic:
    algebra = workspace.algebra
    name, function = claimed_function(claim.variable or "z", claim.expressions[0], workspace.judge)
    inner = workspace.judge.for_all(name)
    actual, claimed = reduced(inner, name, ()), inner.scope.value(function)
    demand(not algebra.is_zero(claimed), "the claimed function is zero")
    ratio = algebra.factored(actual) * algebra.factored(claimed) ** -1
    if algebra.is_zero(actual - claimed):
        ratio = ratio**0
    if inner.scope.bound[name].atoms <= algebra.nested(ratio):
        raise Rejected(f"the characteristic function is the claimed one times {workspace.quoted(ratio)}")
    return Characteristic(workspace.writer.factored(ratio))
