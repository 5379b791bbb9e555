"""The verdict on a theorem that leaves its functional, or constants in it, for the program to find."""

from collections.abc import Iterator
from dataclasses import replace

from lasalle.console import describe_fault
from lasalle.pipeline.judge import checked_proposal, judge, weigh
from lasalle.results import Result, undecided
from symbolic.search.outcomes import Blocked, Found
from symbolic.statement.errors import InputError
from symbolic.statement.model import Theorem
from symbolic.statement.relations import expressions_of
from symbolic.statement.trees import free_names


def needs_finder(theorem: Theorem) -> bool:
    return bool(theorem.unknowns) or (theorem.functional is not None and theorem.functional.body is None)


def judge_candidates(theorem: Theorem, seed: int, *, may_assume: bool = False) -> Iterator[Result | str]:
    """Take candidates until one is proved. A candidate that fails says nothing against the theorem."""
    from symbolic.search.finder import find_functional

    sought = "values of the unknowns" if theorem.unknowns else "functional"
    claims = _judge_claims_alone(theorem, seed)
    if claims.verdict == "refuted":
        yield claims
        return
    failure = replace(undecided(theorem, f"the search found no {sought}"), claims=claims.claims)
    for candidate in find_functional(theorem, seed=seed, may_assume=may_assume):
        if isinstance(candidate, Blocked):
            blocked = _explained(candidate, "at best, V' keeps positive multiples of these terms")
        else:
            result = _try(theorem, candidate, seed, may_assume)
            if result.verdict == "proved":
                yield replace(result, found=replace(candidate, proposal=None), blocked=failure.blocked)
                return
            terms = tuple(term for goal in result.open_goals for term in goal.terms)
            blocked = _explained(Blocked(candidate.family, result.reason or "", terms), "the open terms are")
            failure = replace(failure, internal_error=failure.internal_error or result.internal_error)
        failure = replace(failure, blocked=(*failure.blocked, blocked))
        yield failure
    yield failure


def _explained(blocked: Blocked, role_of_terms: str) -> Blocked:
    return replace(blocked, cause=f"{blocked.cause}; {role_of_terms}") if blocked.terms else blocked


def _try(theorem: Theorem, candidate: Found, seed: int, may_assume: bool) -> Result:
    try:
        _require_instance(theorem, candidate, may_assume)
        proposal, checked = checked_proposal(candidate.theorem, seed, candidate.proposal)
        return _last(weigh(proposal, checked, seed))
    except InputError as error:
        return undecided(candidate.theorem, error.cause)
    except Exception as error:
        fault = describe_fault(error)
        return replace(undecided(candidate.theorem, fault), internal_error=fault)


def _require_instance(theorem: Theorem, candidate: Found, may_assume: bool) -> None:
    """The finder is not trusted either: what it hands back must be the theorem that was asked."""
    from symbolic.search.finder.unknowns import with_constants

    found = candidate.theorem
    asked = with_constants(theorem, dict(candidate.constants)) if theorem.unknowns else theorem
    hypotheses = asked.own_hypotheses + (candidate.conditions if may_assume else ())
    functional = found.functional if found.functional and needs_finder(asked) else asked.functional
    asked = replace(asked, functional=functional, own_hypotheses=hypotheses)
    if needs_finder(found) or replace(found, name=asked.name, own_definitions=asked.own_definitions) != asked:
        raise ValueError("the finder changed the statement of the theorem")


def _judge_claims_alone(theorem: Theorem, seed: int) -> Result:
    """Claims that no choice of the finder affects have their verdicts whether or not it succeeds."""
    lines = (*theorem.hypotheses, *theorem.claims)
    names = (free_names(side) for each in lines for side in expressions_of(each))
    if not theorem.claims or any(not each.isdisjoint(theorem.unknowns) for each in names):
        return undecided(theorem, "")
    return replace(_last(judge(replace(theorem, functional=None, unknowns=()), seed)), theorem=theorem)


def _last(steps: Iterator[Result | str]) -> Result:
    return [step for step in steps if isinstance(step, Result)][-1]
