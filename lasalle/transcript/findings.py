"""Claims, counterexamples, open terms and the conclusion."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import TYPE_CHECKING

from lasalle.results import Result
from lasalle.transcript.blocks import Block, Lead, Piece, Quoted, Row, equal, go_on, relate, say, series, show
from lasalle.transcript.context import Context
from lasalle.transcript.dynamics import argument_blocks, barrier_blocks
from lasalle.transcript.grounds import because
from lasalle.transcript.signs import Nonnegative
from lasalle.wording import ROUNDED
from symbolic.certificate.local import Slopes
from symbolic.certificate.meaning import margin
from symbolic.certificate.proof import Barrier, ClaimProof, Local, Relations
from symbolic.certificate.reasons import Plus
from symbolic.language.printing import format_condition
from symbolic.statement.build import multiply, number, power, subtract
from symbolic.statement.expressions import ZERO, Expr, Named, Rate, Symbol
from symbolic.statement.relations import Claim, Condition, Property

if TYPE_CHECKING:
    from numeric_checks import Counterexample

_PROPERTIES = {
    "exists": "The equilibrium exists.",
    "locally stable": "The equilibrium is locally asymptotically stable.",
    "unstable": "The equilibrium is unstable.",
}


def claim_blocks(context: Context) -> Iterator[Block]:
    proofs = context.certificate.claims or (None,) * len(context.result.claims)
    for index, (own, proof) in enumerate(zip(context.result.claims, proofs, strict=True)):
        lead = Lead(f"{claim_name(index, context.result)}, {own.verdict}.")
        if isinstance(own.claim, Property) and own.claim.kind == "characteristic":
            yield say(lead, "The characteristic equation in ", Symbol(own.claim.variable or "z"), " is")
            yield show(Row(equal(own.claim.expressions[0], ZERO)))
        elif isinstance(own.claim, Property):
            yield say(lead, *property_words(own.claim))
        else:
            yield say(lead)
            yield show(Row(own.claim, derived=own.verdict == "proved"))
        if own.verdict == "proved" and proof is not None:
            yield from _claim_proof(own.claim, proof, context)
        if own.counterexample and own.counterexample != context.result.counterexample:
            yield from counterexample_blocks(own.counterexample, context.result)


def _claim_proof(claim: Claim, proof: ClaimProof, context: Context) -> Iterator[Block]:
    match claim, proof:
        case Condition(_, variables, relations), Relations(reasons):
            for relation, reason in zip(relations, reasons, strict=True):
                if reason is not None:
                    yield from Nonnegative(margin(relation), reason, variables).blocks(context, ["Indeed, "])
        case Property() as stated, Barrier() as barrier:
            yield from barrier_blocks(stated, barrier, context)
        case _, Local(steps, Relations()) if products := tuple(
            s.product for s in steps if isinstance(s, Slopes)
        ):
            yield go_on(
                "This follows from the slopes at the equilibrium, ", *because(Plus(products), context), "."
            )
        case _, Local(_, argument) if not isinstance(argument, Relations):
            yield from argument_blocks(argument, context)


def claim_name(index: int, result: Result) -> str:
    label = result.theorem.claims[index].label or str(index + 1)
    return f"Claim “{label}”" if label[0].isalpha() else f"Claim {label}"


def property_words(claim: Property) -> list[Piece]:
    if claim.kind in _PROPERTIES:
        return [_PROPERTIES[claim.kind]]
    if claim.kind == "characteristic":
        unknown = Symbol(claim.variable or "z")
        return ["The characteristic equation in ", unknown, " is ", equal(claim.expressions[0], ZERO), "."]
    left, right = claim.expressions
    if claim.kind == "invariant":
        return ["The region ", relate(left, "<=", right), " is forward invariant."]
    return ["The limit superior of ", left, " is at most ", right, "."]


def goal_words(goal: str | int, result: Result) -> Piece:
    name = Named(result.functional_name, (), result.functional_tree or ZERO)
    if isinstance(goal, int):
        return Quoted(claim_name(goal, result))
    return relate(Rate(name), "<=", ZERO) if goal == "decrease" else relate(name, ">=", _resting(name))


def _resting(functional: Named) -> Expr:
    return Symbol(f"{functional.name}_star")


def counterexample_blocks(example: Counterexample, result: Result) -> Iterator[Block]:
    values = [equal(Symbol(name), value) for name, value in example.values.items()]
    yield say(Lead("Counterexample."), "Take ", *series(values), *([] if example.functions else ["."]))
    if example.functions:
        if values:
            yield go_on("with")
        yield show(*(Row(equal(function, formula)) for function, formula in example.functions))
    yield go_on("These meet every hypothesis, yet ", *_violation(example, result), ".")
    yield go_on(ROUNDED if example.is_rounded else "The sign was confirmed in exact or interval arithmetic.")


def _violation(example: Counterexample, result: Result) -> list[Piece]:
    if example.finding:
        return [example.finding, ", so ", goal_words(example.violates, result), " fails"]
    name = Named(result.functional_name, (), result.functional_tree or ZERO)
    measured: dict[str | int, Piece] = {"decrease": Rate(name), "minimum": subtract(name, _resting(name))}
    quantity = measured.get(example.violates, "the left side minus the right side")
    return [
        quantity,
        " is about ",
        decimal(example.value),
        ", so ",
        goal_words(example.violates, result),
        " fails",
    ]


def decimal(text: str) -> Piece:
    """Such as 0.031 or 1.2e-30."""
    try:
        value = Decimal(text)
        exponent = 0 if -4 <= value.adjusted() <= 5 else value.adjusted()
        digits = number(Fraction(value.scaleb(-exponent)))
    except (InvalidOperation, ValueError, OverflowError):
        return Quoted(text)
    return multiply(digits, power(number(10), exponent)) if exponent else digits


def open_blocks(context: Context) -> Iterator[Block]:
    result = context.result
    yield say(Lead("What is open."), "The statement is neither proved nor refuted.")
    if result.open_derivative is not None and context.confirms(
        Rate(context.functional), result.open_derivative
    ):
        yield go_on("Along solutions,")
        yield show(Row(equal(Rate(context.functional), result.open_derivative), derived=True))
    for goal in result.open_goals:
        if goal.terms:
            noun = "these terms" if len(goal.terms) > 1 else "this term"
            yield go_on("For ", goal_words(goal.goal, result), f", the sign of {noun} was not shown:")
            yield show(*map(Row, goal.terms))
    if result.reason and not any(goal.terms for goal in result.open_goals):
        yield go_on("Reason: ", _signs(result.reason), ".")
    for blocked in result.blocked:
        yield go_on(f"The search tried {blocked.family}: ", Quoted(blocked.cause), ".")
    if result.samples:
        yield go_on(f"No counterexample was found in {result.samples} samples, which proves nothing.")


def conclusion_blocks(result: Result) -> Iterator[Block]:
    if result.functional_tree is not None:
        where = equal(Rate(Named(result.functional_name, (), result.functional_tree)), ZERO)
        answer = "is" if result.invariant_set == "equilibrium" else "was not shown to be"
        yield say(
            Lead("Conclusion."), "The largest invariant set on which ", where, f" {answer} the equilibrium."
        )
    if result.conclusion:
        yield go_on(*_with_mathematics(result.conclusion, result))
    if result.assumed:
        yield say(
            Lead("Assumed, not checked."), *_with_mathematics(sentence("; ".join(result.assumed)), result)
        )


def _with_mathematics(text: str, result: Result) -> list[Piece]:
    """A sentence of the terminal report, with its regions, states and functional set as mathematics."""
    theorem = result.theorem
    regions = (
        Condition(None, c.variables, (relation,)) for c in theorem.hypotheses for relation in c.relations
    )
    known: dict[str, Piece] = {format_condition(region, theorem): region for region in regions}
    names = (*theorem.model.states, result.functional_name)
    known |= {name: Symbol(name) for name in names if not re.fullmatch("a|[a-z]{2,}", name)}  # not a word
    spellings = "|".join(map(re.escape, sorted(known, key=len, reverse=True))) or "$^"
    return [known.get(run) or _signs(run) for run in re.split(rf"(?<!\w)({spellings})(?!\w)", text)]


def _signs(text: str) -> Quoted:
    return Quoted(text.replace(">=", "≥").replace("<=", "≤"))


def sentence(text: str) -> str:
    """With a capital, unless it opens with a name, and a full stop."""
    first = text.split(" ", 1)[0]
    opening = text[:1].upper() if first.isalpha() and len(first) > 1 else text[:1]
    return f"{opening}{text[1:].rstrip('.')}."
