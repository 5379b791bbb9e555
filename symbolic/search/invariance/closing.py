"""From a proof of V' <= 0 to the argument that only the equilibrium keeps V' = 0."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from symbolic.certificate import invariance as rules
from symbolic.certificate.invariance import Deduction, Ground, Invariance
from symbolic.certificate.meaning import expression_of, terms_of
from symbolic.certificate.reasons import Reason
from symbolic.checker.invariance.deductions import Argument, begin_argument, check_invariance
from symbolic.checker.invariance.roots import cases_of
from symbolic.search.invariance import moves
from symbolic.search.invariance.integrals import clear_integrals, integrate_over_ages
from symbolic.search.invariance.inverting import invert_functions
from symbolic.search.invariance.notebook import Notebook
from symbolic.search.situation import Effort
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.expressions import ZERO, Expr, Integral
from symbolic.statement.trees import children, fresh_name, has_state

BASE_EFFORT = 120  # steps tried, beyond those for each term and state
MAX_CASES = 32

Move = Callable[[Notebook], bool]


def find_invariance(workspace: Workspace, decrease: Reason) -> Invariance | None:
    ages = [equation.age for equation in workspace.theorem.model.equations if equation.age]
    age = fresh_name(ages[0] if ages else "age", workspace.writer.taken)
    arguments = []
    try:
        for place, (judge, terms) in enumerate(cases_of(workspace.judge, terms_of(decrease))):
            steps = _argue(workspace, begin_argument(judge, terms, age)) if place < MAX_CASES else None
            if steps is None:
                return None
            arguments.append(steps)
    except FAILURES:
        return None
    return Invariance(age, tuple(arguments))


def surviving(proof: Invariance, decrease: Reason, workspace: Workspace) -> Invariance | None:
    """The proof, if it also passes in a workspace that has learnt no sign in passing."""
    try:
        check_invariance(proof, decrease, workspace.judge)
    except FAILURES:
        return None
    return proof


def _argue(workspace: Workspace, argument: Argument) -> tuple[Deduction, ...] | None:
    """A state that a sum replaces is replaced in the past too, which may spare the terms with memory."""
    steps = _argue_by(_ALL_TIMES, workspace, argument)
    terms = (expression_of(term, workspace.theorem) for term in argument.terms)
    if steps is None and any(map(_has_memory, terms)):
        return _argue_by(_SUMS_FIRST, workspace, argument)
    return steps


def _argue_by(
    order: tuple[Move, ...], workspace: Workspace, argument: Argument
) -> tuple[Deduction, ...] | None:
    equations = workspace.theorem.model.equations
    book = Notebook(workspace, argument, Effort(BASE_EFFORT + 4 * (len(equations) + len(argument.terms))))
    places = range(len(argument.terms))
    memories = [
        place for place in places if _has_memory(expression_of(argument.terms[place], workspace.theorem))
    ]
    book.unread = sorted(set(places) - set(memories))
    moves.read_terms(book)
    book.unread += memories
    if not book.steps and not moves.read_terms(book):
        return None  # V' is zero everywhere, or tells nothing
    for equation in equations:
        if equation.kind != "ode" and (given := book.value(argument.given(equation.state))):
            book.record(given, rules.Given(equation.state))
    waiting = [equation.state for equation in reversed(equations)]

    def is_done() -> bool:
        while waiting and moves.is_steady(book, waiting[-1]):
            waiting.pop()
        return not waiting

    return _needed(book, 0, set()) if _pursue(book, order, is_done) else None


def _has_memory(node: Expr) -> bool:
    """Such terms are dear to read, and the others often suffice."""
    return has_state(node) and (isinstance(node, Integral) or any(map(_has_memory, children(node))))


def _pursue(book: Notebook, allowed: tuple[Move, ...], is_done: Callable[[], bool]) -> bool:
    """Always make the cheapest move that finds something."""
    while not is_done():
        if not book.effort.spend() or not any(move(book) for move in allowed):
            return False
    return True


def _suppose(book: Notebook) -> bool:
    for quantity in moves.suppositions(book):
        inner = book.supposing(quantity)
        if not book.is_new(quantity, len(book.replacing)):
            continue
        try:
            is_absurd = _pursue(inner, _ON_AN_INTERVAL, lambda inner=inner: inner.argument.is_absurd())  # type: ignore[misc]
        except FAILURES:
            continue
        if is_absurd and book.take(
            quantity, ZERO, rules.Suppose(_needed(inner, len(book.steps), {len(inner.steps) - 1}))
        ):
            return True
    return False


_ON_AN_INTERVAL: tuple[Move, ...] = (
    moves.simplify,
    moves.read_regions,
    moves.differentiate_replacements,
    moves.eliminate,
    moves.solve_sums,
    invert_functions,
    moves.drop_coefficients,
    moves.differentiate_factors,
)
_ALL_TIMES: tuple[Move, ...] = (
    moves.simplify,
    moves.differentiate_replacements,
    moves.decay_states,
    moves.follow_cohorts,
    moves.read_terms,
    moves.read_regions,
    moves.eliminate,
    invert_functions,
    clear_integrals,
    integrate_over_ages,
    moves.drain_together,
    _suppose,
    moves.solve_sums,
    moves.decay_totals,
    moves.seek_signs,
    moves.differentiate_others,
)


_SUMS_FIRST: tuple[Move, ...] = (
    moves.simplify,
    moves.decay_states,
    moves.solve_sums,
    moves.differentiate_replacements,
    moves.drain_together,
)


def _needed(book: Notebook, start: int, wanted: set[int]) -> tuple[Deduction, ...]:
    """The steps from `start` on that replace a state or are wanted, with their sources."""
    kept = {*wanted, *book.replacing, *range(start)}
    for place in reversed(range(start, len(book.steps))):
        if place in kept:
            kept.update(source for source in _sources(book.steps[place].ground) if source < place)
    places = sorted(kept)
    new = {old: place for place, old in enumerate(places)}
    return tuple(_renumbered(book.steps[old], old, new) for old in places if old >= start)


def _sources(ground: Ground) -> Iterator[int]:
    match ground:
        case rules.Combination(sources, _) | rules.Decay(_, rules.Combination(sources, _)):
            yield from sources
        case rules.Suppose(steps):
            yield from (source for step in steps for source in _sources(step.ground))
        case rules.Term() | rules.Given() | rules.Region() | rules.Exchange():
            return
        case _:
            yield ground.source


def _renumbered(step: Deduction, place: int, new: dict[int, int]) -> Deduction:
    def moved(source: int) -> int:
        return new[source] if source < place else source - place + new[place]

    def combination(old: rules.Combination) -> rules.Combination:
        return replace(old, sources=tuple(map(moved, old.sources)))

    def deduction(old: Deduction) -> Deduction:
        match ground := old.ground:
            case rules.Combination():
                ground = combination(ground)
            case rules.Decay(rate, rest):
                ground = rules.Decay(rate, combination(rest))
            case rules.Suppose(steps):
                ground = rules.Suppose(tuple(map(deduction, steps)))
            case rules.Term() | rules.Given() | rules.Region() | rules.Exchange():
                pass
            case _:
                ground = replace(ground, source=moved(ground.source))
        return replace(old, ground=ground)

    return deduction(step)
