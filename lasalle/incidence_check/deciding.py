"""From a problem to its answers: plain samples, proofs, wide samples, then conditions."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import ctx

from lasalle.incidence_check.conditions import regions, simplified, sufficient_conditions
from lasalle.incidence_check.hypotheses import ABOUT_DERIVATIVES, ABOUT_SLOPE, HYPOTHESES
from lasalle.incidence_check.oracle import Oracle, Split
from lasalle.incidence_check.problem import I, Problem, S
from lasalle.incidence_check.proofs import prove
from lasalle.incidence_check.reading import ASSUMPTION
from lasalle.incidence_check.regularity import slope_at_zero, vanishes_without_susceptibles
from lasalle.incidence_check.results import Answer
from lasalle.incidence_check.witnesses import PLAIN_TRIES, Hunt, some_values
from lasalle.incidence_check.wording import listed_conditions, listed_values
from numeric_checks.incidence.evaluation import BITS
from symbolic.statement.errors import InputError, Location
from symbolic.statement.expressions import ZERO, Expr
from symbolic.statement.relations import Comparison

WIDE_TRIES = 120  # for every hypothesis that has not failed
ROUNDS = 25  # more of that size, for one that is still open


class Clash(Exception):
    """A hypothesis has both a proof and a witness against it."""


@dataclass(frozen=True)
class Axes:
    slope: Expr | None = None  # f_2(S, 0), if it is proved finite
    repels: bool = False  # f tends to 0 with S


def require_satisfiable(problem: Problem, seed: int) -> None:
    """Under assumptions that nothing meets, every hypothesis would hold."""
    with ctx.workprec(BITS):
        if some_values(problem, seed) is not None:
            return
    where = Location(ASSUMPTION, text=listed_conditions(problem.assumptions, ", "))
    if any(_is_excluded(problem, assumption) for assumption in problem.assumptions):
        remedy = "every parameter is positive; remove or mend an assumption"
        raise InputError(where, "the assumptions are contradictory", remedy)
    remedy = "they may be contradictory; if an equality fixes a parameter, put its value in the formula"
    raise InputError(where, "no positive rational values were found that meet the assumptions", remedy)


def _is_excluded(problem: Problem, assumption: Comparison) -> bool:
    oracle = Oracle(replace(problem, assumptions=tuple(x for x in problem.assumptions if x != assumption)))
    left, right = assumption.left, assumption.right
    if assumption.operator in (">", ">="):
        left, right = right, left
    if assumption.operator == "=" and oracle.proves(Comparison(left, "<", right)):
        return True
    return oracle.proves(Comparison(left, ">=" if assumption.operator in ("<", ">") else ">", right))


def decide(problem: Problem, seed: int) -> Iterator[Answer | Axes]:
    """Ever better answers, so that a time-out loses only what is unfinished."""
    require_satisfiable(problem, seed)
    with ctx.workprec(BITS):
        yield from _of_function(problem, seed) if problem.function else _of_formula(problem, seed)


def _of_formula(problem: Problem, seed: int) -> Iterator[Answer | Axes]:
    oracle, slope = Oracle(problem), None
    with suppress(Split):
        slope = slope_at_zero(oracle)
    yield Axes(slope and simplified(oracle, slope), vanishes_without_susceptibles(oracle))
    hunt = Hunt(problem, slope or problem.partial(I, S, ZERO), seed)
    hunt.sample(HYPOTHESES, hunt.points.plain(PLAIN_TRIES))
    hunt.sample(HYPOTHESES, hunt.points.wide(WIDE_TRIES))
    answers = {name: failure for name in HYPOTHESES if (failure := hunt.violated(name))}
    yield from answers.values()
    for name in HYPOTHESES:
        answers[name] = _judged(name, oracle, hunt)
        yield answers[name]
    for answer in _hunted([name for name, answer in answers.items() if answer.verdict == "undecided"], hunt):
        answers[answer.name] = answer
        yield answer
    for name, answer in answers.items():
        if answer.verdict != "holds":
            conditions = sufficient_conditions(name, oracle, seed)
            yield replace(answer, conditions=conditions, regions=tuple(regions(name, oracle)))


def _judged(name: str, oracle: Oracle, hunt: Hunt) -> Answer:
    if failure := hunt.violated(name):
        if prove(name, oracle):
            raise Clash(_clash(failure))
        return failure
    if not prove(name, oracle):
        return hunt.undefined(name) or _open(name, hunt)
    # A slope can be proved, as a limit, for a formula that has no value at I = 0.
    if name not in ABOUT_SLOPE and (failure := hunt.undefined(name)):
        raise Clash(_clash(failure))
    return Answer(name, "holds", samples=hunt.tally(name).samples)


def _clash(failure: Answer) -> str:
    return f"{failure.name} was proved, yet at {listed_values(failure.witness or {})}: {failure.reason}"


def _open(name: str, hunt: Hunt) -> Answer:
    cause = "a Python function is only sampled" if hunt.box else "no proof was found"
    return Answer(name, "undecided", reason=cause, samples=hunt.tally(name).samples)


def _hunted(names: list[str], hunt: Hunt) -> Iterator[Answer]:
    for _ in range(ROUNDS):
        hunt.sample(names, hunt.points.wide(WIDE_TRIES))
        answers = [hunt.violated(name) or hunt.undefined(name) or _open(name, hunt) for name in names]
        yield from answers
        names = [answer.name for answer in answers if answer.verdict == "undecided"]


def _of_function(problem: Problem, seed: int) -> Iterator[Answer]:
    hunt = Hunt(problem, problem.partial(I, S, ZERO), seed)
    hunt.sample(HYPOTHESES, hunt.points.plain(PLAIN_TRIES))
    for answer in _hunted(list(HYPOTHESES), hunt):
        is_estimate = hunt.box is not None and not hunt.box.is_rigorous and answer.name in ABOUT_DERIVATIVES
        if answer.witness is not None and is_estimate:
            reason = f"difference quotients suggest that it fails at {listed_values(answer.witness)}"
            yield Answer(answer.name, "undecided", reason=reason, samples=answer.samples)
        else:
            yield answer
