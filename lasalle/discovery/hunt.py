"""Trying every target within one time limit."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from time import monotonic

from lasalle.constants import DEFAULT_TIMEOUT
from lasalle.discovery.findings import Findings
from lasalle.discovery.targets import Target, targets
from lasalle.pipeline.candidates import judge_candidates
from lasalle.pipeline.judge import NO_EQUILIBRIUM, find_witness, judge
from lasalle.pipeline.proving import last_result
from lasalle.pipeline.workers import Task, run_tasks
from lasalle.progress import Progress
from lasalle.results import Result, undecided
from lasalle.sources import Source, parse, read_file, require_equations, symbols_of
from symbolic.language.printing import format_model, format_theorem
from symbolic.statement.errors import InputError
from symbolic.statement.model import ProofFile, Theorem

_LISTING_SHARE = 1 / 4
_FIRST_ROUND_SHARE = 3 / 4
_TIME_OUT = "time-out"


def find(source: Source, *, seed: int = 0, timeout: float = DEFAULT_TIMEOUT, jobs: int = 1) -> Findings:
    """Look for a functional at each equilibrium of a model, for `timeout` seconds in all."""
    return hunt(read_file(source), seed=seed, timeout=timeout, jobs=jobs)


def hunt(
    file: ProofFile, *, seed: int, timeout: float, jobs: int, progress: Progress | None = None
) -> Findings:
    """A target that is not settled with no extra condition gets a second round, in which one may be added."""
    end = monotonic() + timeout
    goals = _list_targets(require_equations(file), timeout * _LISTING_SHARE)
    attempt = partial(_attempt_each, seed=seed, jobs=jobs, progress=progress)
    results = attempt(goals, (end - monotonic()) * _FIRST_ROUND_SHARE)
    again = [index for index, goal in enumerate(goals) if _deserves_more(goal, results[index])]
    relaxed = [replace(goals[index], may_assume=True) for index in again]
    for index, result in zip(again, attempt(relaxed, end - monotonic()), strict=True):
        if _is_settled(result) or (result.verdict == "proved" and results[index].verdict != "proved"):
            results[index] = result
    results = [
        each if each.verdict == "proved" else replace(each, theorem=replace(each.theorem, name=goal.title))
        for goal, each in zip(goals, results, strict=True)
    ]
    principal = (
        goal.principal and each.reason != NO_EQUILIBRIUM for goal, each in zip(goals, results, strict=True)
    )
    return Findings(tuple(replace(each, symbols=symbols_of(file)) for each in results), tuple(principal))


def _deserves_more(goal: Target, result: Result) -> bool:
    """One that could add conditions from the start can gain only from the time that the others left."""
    if goal.may_assume:
        return (result.reason or "").startswith(_TIME_OUT)
    return not _is_settled(result) and result.reason != NO_EQUILIBRIUM


def _is_settled(result: Result) -> bool:
    return result.verdict == "proved" and result.invariant_set == "equilibrium"


def _list_targets(file: ProofFile, seconds: float) -> list[Target]:
    (outcome,) = run_tasks([Task(partial(targets, file))], timeout=seconds)
    if outcome.error:
        raise outcome.error
    if outcome.fault:
        raise RuntimeError(outcome.fault)
    return outcome.values


def _attempt_each(
    goals: list[Target], seconds: float, *, seed: int, jobs: int, progress: Progress | None
) -> list[Result]:
    tasks = [Task(partial(_attempt, goal, seed)) for goal in goals]
    tick: Callable[[], None] | None = None
    if progress:
        progress.total, tick = progress.total + len(goals), progress.tick
    results = []
    with closing(run_tasks(tasks, timeout=max(seconds, 1e-3), jobs=jobs, shared=True, tick=tick)) as outcomes:
        for goal, outcome in zip(goals, outcomes, strict=True):
            if outcome.error and goal.principal:
                raise outcome.error
            result = last_result(goal.theorem, outcome, _TIME_OUT)
            results.append(replace(result, reason=outcome.error.cause) if outcome.error else result)
            if progress:
                progress.advance()
    return results


def _attempt(target: Target, seed: int) -> Iterator[Result | str]:
    theorem = target.theorem
    if not theorem.unknowns and find_witness(replace(theorem, functional=None), seed) is None:
        yield undecided(theorem, NO_EQUILIBRIUM)
        return
    for step in judge_candidates(theorem, seed, may_assume=target.may_assume):
        if isinstance(step, Result) and step.verdict == "proved":
            _require_pasteable(step.theorem, seed)
        yield step


def _require_pasteable(theorem: Theorem, seed: int) -> None:
    """What is promised is that the printed text is proved, so read it back."""
    try:
        (pasted,) = parse(f"{format_model(theorem.model)}\n{format_theorem(theorem)}\n").theorems
        if pasted == theorem or any(
            getattr(step, "verdict", None) == "proved" for step in judge(pasted, seed)
        ):
            return
    except InputError as error:
        raise ValueError(f"the theorem found does not read back: {error.cause}") from None
    raise ValueError("the theorem found is not proved once it is read back")
