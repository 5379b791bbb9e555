"""From a problem to its answers: plain samples, proofs, wide samples, then conditions."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

from flint import ctx

from lasalle.incidence_check.conditions import regions, simplified, sufficient_conditions
from lasalle.incidence_check.generalising import General, generalised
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
from symbolic.statement.expressions import ZERO, Apply, Derivative, Expr
from symbolic.statement.relations import Comparison
from symbolic.statement.trees import walk

WIDE_TRIES = 120  # for every hypothesis that has not failed
ROUNDS = 16  # more of that size, for one that is still open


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


def decide(problem: Problem, seed: int) -> Generator[Answer | Axes, None, None]:
    """Ever better answers, so that a time-out loses only what is unfinished."""
    require_satisfiable(problem, seed)
    with ctx.workprec(BITS):
        yield from _of_function(problem, seed) if problem.function else _of_formula(problem, seed)


def _of_formula(problem: Problem, seed: int) -> Iterator[Answer | Axes]:
    hunt = _sampled(problem, problem.partial(I, S, ZERO), seed)
    yield from filter(None, map(hunt.violated, HYPOTHESES))
    general = generalised(problem)
    oracle, slope = Oracle(general.problem), None
    with suppress(Split):
        slope = slope_at_zero(oracle)
    yield Axes(slope and _restored(simplified(oracle, slope), general), vanishes_without_susceptibles(oracle))
    if slope is not None and not isinstance(slope, Derivative):
        hunt = _sampled(problem, general.restored(slope), seed)
    answers: dict[str, Answer] = {}

    def undecided() -> Iterator[str]:
        return (name for name, answer in answers.items() if answer.verdict == "undecided")

    def stages() -> Iterator[Answer]:
        yield from (_judged(name, oracle, hunt) for name in HYPOTHESES)
        yield from _hunted(list(undecided()), hunt)
        if general.constants and general.is_moderate:
            yield from (_judged(name, Oracle(problem), hunt) for name in list(undecided()))
        unproved = [answer for answer in answers.values() if answer.verdict != "holds"]
        yield from (_qualified(answer, general, oracle, problem, seed) for answer in unproved)

    for answer in stages():
        answers[answer.name] = answer
        yield answer


def _sampled(problem: Problem, slope: Expr, seed: int) -> Hunt:
    hunt = Hunt(problem, slope, seed)
    hunt.sample(HYPOTHESES, chain(hunt.points.plain(PLAIN_TRIES), hunt.points.wide(WIDE_TRIES)))
    return hunt


def _qualified(answer: Answer, general: General, oracle: Oracle, problem: Problem, seed: int) -> Answer:
    def restored(each: Comparison) -> Comparison:
        return Comparison(_restored(each.left, general), each.operator, _restored(each.right, general))

    conditions = tuple(map(restored, sufficient_conditions(answer.name, oracle, seed)))
    if some_values(problem.assuming(*conditions), seed) is None:
        conditions = ()
    parts = tuple(
        replace(each, inequality=restored(each.inequality)) for each in regions(answer.name, oracle)
    )
    return replace(answer, conditions=conditions, regions=parts)


def _restored(formula: Expr, general: General) -> Expr:
    """With the constants back in place, and multiplied out where no function or exponent holds one."""
    concrete = general.restored(formula)
    has_function = any(isinstance(node, Apply) for node in walk(concrete))
    if concrete is formula or has_function or generalised(Problem(concrete)).constants:
        return concrete
    return simplified(Oracle(Problem(concrete, general.problem.parameters)), concrete)


def _judged(name: str, oracle: Oracle, hunt: Hunt) -> Answer:
    is_proved = prove(name, oracle)
    # A slope can be proved, as a limit, for a formula that has no value at I = 0.
    failure = hunt.violated(name) or (None if is_proved and name in ABOUT_SLOPE else hunt.undefined(name))
    if failure:
        return replace(failure, clashes=is_proved)
    return Answer(name, "holds", samples=hunt.tally(name).samples) if is_proved else _open(name, hunt)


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
