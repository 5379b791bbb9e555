"""The verdict on one theorem whose functional, if it has one, is written out.

`proved` is said in one place, `_conclude`, and needs a complete check and a witness. The functions
that yield send ever better answers: a `Result`, or the name of the step that is about to run.
"""

from collections.abc import Generator, Iterator
from dataclasses import replace

import numeric_checks
from lasalle.conclusions import assumptions, conclusion
from lasalle.console import describe_fault
from lasalle.results import ClaimResult, Result, undecided
from lasalle.wording import goal_name
from numeric_checks import Counterexample, Goal, Witness
from symbolic.certificate.proof import Certificate
from symbolic.checker import Checked, Rejected, check
from symbolic.search import propose
from symbolic.search.outcomes import OpenGoal, Proposal
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import Expr, Rate
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Comparison, Condition, Property

NO_EQUILIBRIUM = "no admissible equilibrium was found, so the hypotheses may be impossible to meet"
NO_VALUES = "the hypotheses were not shown to be satisfiable"


def judge(theorem: Theorem, seed: int) -> Iterator[Result | str]:
    try:
        proposal, checked = checked_proposal(theorem, seed)
    except InputError:
        raise
    except Exception as error:
        fault = describe_fault(error)
        result = replace(undecided(theorem, fault), internal_error=fault)
        yield result
        yield from _refutations(result, _all_goals(theorem), seed)
        return
    yield from weigh(proposal, checked, seed)


def checked_proposal(theorem: Theorem, seed: int, known: Proposal | None = None) -> tuple[Proposal, Checked]:
    proposal = known if known and known.certificate.theorem == theorem else propose(theorem, seed=seed)
    if proposal.certificate.theorem != theorem:
        raise Rejected("the certificate is about another theorem")
    return proposal, check(proposal.certificate)


def certify(theorem: Theorem) -> bool:
    """Whether the claims can be proved. The numeric layer asks this about concrete functions."""
    try:
        return checked_proposal(theorem, 0)[1].complete
    except (InputError, Rejected):
        return False


def weigh(proposal: Proposal, checked: Checked, seed: int) -> Iterator[Result | str]:
    """Give the numeric layer its say on a checked certificate."""
    result = _unconfirmed(proposal, checked)
    if not checked.complete:
        yield result
        result = yield from _refutations(result, result.open_goals, seed)
    if checked.complete or any(checked.claims) or checked.decrease or result.verdict == "undecided":
        yield "while looking for values that meet the hypotheses"
        yield _conclude(result, proposal.certificate, checked, seed)


def refute_only(theorem: Theorem, seed: int) -> Iterator[Result]:
    """Counterexamples with no help from the search, for when it is slow or has failed."""
    for result in _refutations(undecided(theorem, ""), _all_goals(theorem), seed):
        if result.verdict == "refuted":
            yield result


def find_witness(theorem: Theorem, seed: int) -> Witness | None:
    return numeric_checks.find_witness(theorem, seed=seed, certify=certify)


def _all_goals(theorem: Theorem) -> tuple[OpenGoal, ...]:
    goals: list[Goal] = ["decrease", "minimum"] if theorem.functional else []
    return tuple(OpenGoal(goal, "the search found none") for goal in [*goals, *range(len(theorem.claims))])


def _unconfirmed(proposal: Proposal, checked: Checked) -> Result:
    """The checker says which goals are open; the search only says why."""
    theorem = proposal.certificate.theorem
    shown: dict[Goal, bool] = {"decrease": checked.decrease, "minimum": checked.minimum}
    shown.update(enumerate(checked.claims))
    explained = {goal.goal: goal for goal in proposal.open_goals}
    goals = tuple(explained.get(goal.goal, goal) for goal in _all_goals(theorem) if not shown[goal.goal])
    result = undecided(theorem, "")
    return replace(
        result,
        reason="; ".join(f"no proof of {goal_name(theorem, goal.goal)}: {goal.cause}" for goal in goals),
        certificate=proposal.certificate,
        open_goals=goals,
        open_derivative=proposal.derivative,
    )


def _refutations(result: Result, goals: tuple[OpenGoal, ...], seed: int) -> Generator[Result, None, Result]:
    """One counterexample settles the functional, but each claim gets a verdict of its own."""
    for goal in goals:
        if result.counterexample and not isinstance(goal.goal, int):
            continue
        try:
            refutation = numeric_checks.refute(
                result.theorem, goal.goal, seed=seed, open_terms=goal.terms, certify=certify
            )
        except InputError:
            raise
        except Exception as error:
            result = _faulted(result, describe_fault(error))
        else:
            result = replace(result, samples=result.samples + refutation.samples)
            if refutation.counterexample:
                result = _refuted(result, goal.goal, refutation.counterexample)
        yield result
    return result


def _refuted(result: Result, goal: Goal, counterexample: Counterexample) -> Result:
    claims = tuple(
        ClaimResult(own.claim, "refuted", counterexample) if index == goal else own
        for index, own in enumerate(result.claims)
    )
    if result.counterexample:
        return replace(result, claims=claims)
    reason = f"{goal_name(result.theorem, goal)} has a counterexample"
    return replace(result, verdict="refuted", reason=reason, counterexample=counterexample, claims=claims)


def _faulted(result: Result, fault: str) -> Result:
    """A confirmed counterexample stands, whatever else went wrong."""
    return replace(result, internal_error=fault, reason=result.reason if result.counterexample else fault)


def _conclude(result: Result, certificate: Certificate, checked: Checked, seed: int) -> Result:
    theorem = result.theorem
    asserts_existence = any(
        isinstance(claim, Property) and claim.kind == "exists" for claim in theorem.claims
    )
    try:
        witness = find_witness(replace(theorem, equilibrium=None) if asserts_existence else theorem, seed)
        if witness is None and not result.counterexample:
            doubt = NO_EQUILIBRIUM if theorem.equilibrium and not asserts_existence else NO_VALUES
            return replace(result, reason=f"{result.reason}; {doubt}" if result.reason else doubt)
        if asserts_existence:
            witness = find_witness(theorem, seed)
        compared = _cross_check(result, checked, seed, witness) if witness else 0
    except InputError:
        raise
    except Exception as error:
        return _faulted(replace(result, certificate=None), describe_fault(error))
    claims = tuple(
        ClaimResult(own.claim, "proved") if shown else own
        for own, shown in zip(result.claims, checked.claims, strict=True)
    )
    if not checked.complete:
        return replace(
            result, claims=claims, assumed=assumptions(theorem, checked) if any(checked.claims) else ()
        )
    return Result(
        theorem,
        "proved",
        certificate=certificate,
        claims=claims,
        invariant_set="equilibrium" if checked.invariant_set else "undecided",
        assumed=assumptions(theorem, checked),
        conclusion=conclusion(theorem, checked),
        samples=compared,
    )


def _cross_check(result: Result, checked: Checked, seed: int, witness: Witness) -> int:
    """Compare every equality that the checker accepted with the numbers. Raises `Disagreement`."""
    theorem = result.theorem
    pairs: list[tuple[Expr, Expr]] = []
    if checked.decrease and result.functional_tree and result.derivative_tree:
        pairs.append((Rate(result.functional_tree), result.derivative_tree))
    for claim, shown in zip(theorem.claims, checked.claims, strict=True):
        if shown and isinstance(claim, Condition) and not claim.variables:
            equalities = (each for each in claim.relations if isinstance(each, Comparison))
            pairs += [(each.left, each.right) for each in equalities if each.operator == "="]
    return sum(numeric_checks.cross_check(theorem, *pair, seed=seed, witness=witness) for pair in pairs)
