"""Theorems in, results out, each under the time limit."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

from lasalle.pipeline.candidates import judge_candidates, needs_finder
from lasalle.pipeline.judge import judge, refute_only
from lasalle.pipeline.workers import Outcome, Task, run_tasks
from lasalle.results import Result, undecided
from symbolic.statement.errors import InputError
from symbolic.statement.model import Theorem


def prove_each(
    theorems: Sequence[Theorem],
    *,
    seed: int,
    timeout: float,
    jobs: int,
    tick: Callable[[], None] | None = None,
) -> Generator[Result | InputError, None, None]:
    """A result or an error for each theorem, in order."""
    tasks = [
        Task(
            partial(_steps, theorem, seed), None if needs_finder(theorem) else partial(_backup, theorem, seed)
        )
        for theorem in theorems
    ]
    with closing(run_tasks(tasks, timeout=timeout, jobs=jobs, tick=tick)) as outcomes:
        for theorem, outcome in zip(theorems, outcomes, strict=True):
            yield outcome.error or last_result(theorem, outcome, f"time-out after {timeout:g} s")


def resolved(theorem: Theorem) -> Theorem:
    if theorem.equilibrium is None or not theorem.equilibrium.to_infer:
        return theorem
    from symbolic.analysis.infection import resolve_equilibrium

    return resolve_equilibrium(theorem)


def _steps(theorem: Theorem, seed: int) -> Iterator[Result | str]:
    return (judge_candidates if needs_finder(theorem) else judge)(resolved(theorem), seed)


def _backup(theorem: Theorem, seed: int) -> Iterator[Result]:
    return refute_only(resolved(theorem), seed)


def last_result(theorem: Theorem, outcome: Outcome, time_out: str) -> Result:
    """The best answer that a task sent, with the reason if it was cut short."""
    results = [value for value in outcome.values if isinstance(value, Result)]
    result = results[-1] if results else undecided(theorem, "")
    if outcome.fault:
        result = replace(result, internal_error=outcome.fault)
    cut = outcome.fault or (time_out if outcome.timed_out else None)
    if cut is None or result.verdict != "undecided":
        return result
    if outcome.values and isinstance(outcome.values[-1], str):
        cut = f"{cut}, {outcome.values[-1]}"
    return replace(result, reason=f"{cut}; {result.reason}" if result.reason else cut)
