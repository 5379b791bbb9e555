"""The report on a theorem as plain text, in the user's own symbols."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from lasalle.analysis.wording import method_of
from lasalle.reports.layout import Layout, indented, listed, paragraph
from lasalle.results import Report, Result
from lasalle.wording import ROUNDED, Phrase, goal_name, justify
from symbolic.certificate.meaning import expression_of, terms_of
from symbolic.certificate.proof import Local
from symbolic.certificate.reasons import Cases, Reason
from symbolic.language.printing import format_expression, format_model, format_theorem
from symbolic.search.outcomes import Blocked
from symbolic.statement.expressions import ZERO, Expr
from symbolic.statement.model import Model, Theorem
from symbolic.statement.relations import Condition
from symbolic.statement.trees import unnamed

if TYPE_CHECKING:
    from numeric_checks import Counterexample

_MOST_BRANCHES = 4


def headline(result: Result) -> str:
    note = "" if result.expected == "proved" else " (as expected)"
    if result.verdict != result.expected:
        note = f" (EXPECTED {result.expected})"
    return f"{result.verdict:9} {result.name}{note}"


def describe_result(result: Result, *, full: bool = False) -> str:
    return "\n".join([headline(result), *indented(_details(result, Layout(result.theorem, full)), "    ")])


def describe_report(report: Report) -> str:
    return "\n\n".join([*map(describe_result, report), summary(report)])


def summary(report: Report) -> str:
    counts = Counter(result.verdict for result in report)
    tally = ", ".join(f"{counts[each]} {each}" for each in ("proved", "refuted", "undecided") if counts[each])
    surprises = sum(not result.passed for result in report)
    ending = f"{surprises} not as expected" if surprises else "all as expected"
    return f"{len(report)} theorem{'' if len(report) == 1 else 's'}: {tally}; {ending}."


def echo(model: Model, theorems: Sequence[Theorem]) -> str:
    """The input as it was understood, as a proof file."""
    return "\n\n".join(part.rstrip() for part in [format_model(model), *map(format_theorem, theorems)])


def _details(result: Result, layout: Layout) -> Iterator[str]:
    if result.verdict == "undecided" and result.reason:
        yield from paragraph("Reason:", result.reason)
    if result.internal_error and result.internal_error not in (result.reason or ""):
        yield from paragraph("Fault:", result.internal_error)
    yield from _functional(result, layout)
    yield from _claims(result, layout)
    if result.counterexample:
        yield from _counterexample(result.counterexample, result, layout)
    elif result.verdict == "undecided":
        yield from _open_terms(result, layout)
        yield from families_tried(result.blocked, layout)
    else:
        yield from _consequences(result)
    if result.assumed:
        yield from paragraph("Assumed:", f"{'; '.join(result.assumed)}.")


def _functional(result: Result, layout: Layout) -> Iterator[str]:
    name = result.functional_name
    if result.found:
        yield from paragraph("Found:", result.found.family)
        for constant, value in result.found.constants:
            yield from layout.equation(constant, value)
    if result.functional_tree:
        yield from layout.equation(name, unnamed(result.functional_tree))
    if result.certificate and result.certificate.decrease:
        yield from _decomposition(f"{name}'", result.certificate.decrease, result.theorem, layout)
    elif result.open_derivative:
        yield from layout.equation(f"{name}'", result.open_derivative)


def _decomposition(left: str, reason: Reason, theorem: Theorem, layout: Layout) -> Iterator[str]:
    def show(term: Reason) -> tuple[str, str]:
        text = layout.signed(expression_of(term, theorem), negative=True)
        return text, _words(justify(term, theorem, quoting=True), layout)

    branches = _branches(terms_of(reason), ())
    for conditions, terms in islice(branches, None if layout.full else _MOST_BRANCHES):
        lines = layout.annotated_sum(left, [t for t in terms if expression_of(t, theorem) is not ZERO], show)
        if conditions:
            yield f"Where {' and '.join(f'{layout.expression(pivot)} {sign}' for pivot, sign in conditions)}:"
        yield from indented(lines) if conditions else lines
    if next(branches, None):
        yield "... (more cases; --full shows them)"


def _branches(
    terms: tuple[Reason, ...], conditions: tuple[tuple[Expr, str], ...]
) -> Iterator[tuple[tuple[tuple[Expr, str], ...], tuple[Reason, ...]]]:
    for index, term in enumerate(terms):
        if isinstance(term, Cases):
            for sign, branch in ((">= 0", term.if_nonnegative), ("< 0", term.if_negative)):
                within = (*terms[:index], *terms_of(branch), *terms[index + 1 :])
                yield from _branches(within, (*conditions, (term.pivot, sign)))
            return
    yield conditions, terms


def _words(phrase: Phrase, layout: Layout) -> str:
    def word(piece: str | Expr | Condition) -> str:
        if isinstance(piece, Condition):
            return piece.label or layout.condition(piece)
        return piece if isinstance(piece, str) else layout.expression(piece)

    return "".join(map(word, phrase))


def _claims(result: Result, layout: Layout) -> Iterator[str]:
    for index, own in enumerate(result.claims):
        statement = "" if own.label else f": {layout.condition(own.claim)}"
        proof = result.certificate.claims[index] if result.certificate and own.verdict == "proved" else None
        method = method_of(proof) if isinstance(proof, Local) else None
        yield f"Claim {own.label or index + 1} is {own.verdict}{f' {method}' if method else ''}{statement}"


def _counterexample(example: Counterexample, result: Result, layout: Layout) -> Iterator[str]:
    goal, name = example.violates, result.functional_name
    measured = {"decrease": f"{name}'", "minimum": f"{name} - {name}(equilibrium)"}.get(str(goal))
    value = f"{measured} = {example.value}" if measured else f"left - right = {example.value}"
    yield f"Counterexample to {goal_name(result.theorem, goal)}, where {example.finding or value}:"
    values = [f"{symbol} = {format_expression(number)}" for symbol, number in example.values.items()]
    if values:
        yield from indented(listed("at", values))
    for function, formula in example.functions:
        yield from indented(layout.equation(layout.expression(function), formula))
    if example.is_rounded:
        yield from indented(paragraph("Note:", ROUNDED))


def _open_terms(result: Result, layout: Layout) -> Iterator[str]:
    for goal in result.open_goals:
        if goal.terms:
            yield f"Open terms of {goal_name(result.theorem, goal.goal)}:"
            yield from indented(layout.some(goal.terms, layout.expression))
    if result.samples:
        yield f"No counterexample in {result.samples} samples."


def families_tried(blocked: Sequence[Blocked], layout: Layout) -> Iterator[str]:
    """Families that failed in the same way are told together."""
    families: dict[tuple[str, tuple[Expr, ...]], dict[str, None]] = {}
    for each in blocked:
        families.setdefault((each.cause, each.terms), {})[each.family] = None
    for (cause, terms), names in families.items():
        yield from paragraph("Tried", f"{'; '.join(names)}: {cause}{':' if terms else '.'}")
        yield from indented(layout.some(terms, layout.expression), "    ")


def _consequences(result: Result) -> Iterator[str]:
    if result.theorem.functional:
        answer = "the equilibrium" if result.invariant_set == "equilibrium" else "undecided"
        yield f"Largest invariant set in {{{result.functional_name}' = 0}}: {answer}."
    if result.conclusion:
        yield from paragraph("Conclusion:", result.conclusion)
