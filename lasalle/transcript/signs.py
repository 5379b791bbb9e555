"""Why each term has its sign."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from lasalle.transcript.blocks import Block, Piece, Row, equal, go_on, relate, say, series, show
from lasalle.transcript.context import Context
from lasalle.transcript.folding import folded
from lasalle.transcript.tidying import tidy
from lasalle.wording import justify
from symbolic.certificate.meaning import expression_of, terms_of
from symbolic.certificate.proof import Lemma
from symbolic.certificate.reasons import Cases, Evident, Integrate, Plus, Reason, Rewrite, Times
from symbolic.statement.build import add, negate, subtract
from symbolic.statement.expressions import ZERO, Apply, Expr, Rate
from symbolic.statement.relations import Condition
from symbolic.statement.trees import walk


def decrease_blocks(context: Context, reason: Reason, after_working: bool) -> Iterator[Block]:
    rate, terms = Rate(context.functional), _nonzero_terms(reason, context)
    trees = [expression_of(term, context.theorem) for term in terms]
    label = context.label()
    in_g = any(isinstance(node, Apply) and node.function == "g" for node in walk(*trees))
    used = list(dict.fromkeys(context.identity_labels.values()))
    yield say(
        "Collecting the terms" if after_working else "Differentiating along solutions",
        " into values of g" if in_g and after_working else "",
        *([" and using ", *_cited(used)] if used else []),
        ", we find",
    )
    yield show(Row(equal(rate, add(*map(negate, trees))), label, derived=True))
    yield from _term_signs(terms, context, "nonpositive")
    yield (
        go_on("Hence ", relate(rate, "<=", ZERO), ".")
        if terms
        else go_on("So ", context.functional, " is conserved.")
    )
    neater = add(*map(negate, folded(trees)))
    if len(folded(trees)) < len(trees) and context.confirms(rate, neater):
        yield go_on("Folding each pair of values of g at reciprocal arguments into a square,")
        yield show(Row(equal(rate, neater), derived=True))


def _cited(labels: Sequence[Piece]) -> list[Piece]:
    return series(labels) if len(labels) <= 6 else ["the identities above"]


def minimum_blocks(context: Context, reason: Reason) -> Iterator[Block]:
    terms = _nonzero_terms(reason, context)
    total = add(*(expression_of(term, context.theorem) for term in terms))
    goal = relate(context.functional, ">=", context.resting)
    if tidy(total) is tidy(context.functional.body):
        yield say(
            "As for the minimum, ",
            equal(context.resting, ZERO),
            ". Consider the terms of ",
            context.functional,
            ".",
        )
    else:
        yield say("As for the minimum,")
        yield show(Row(equal(subtract(context.functional, context.resting), total), derived=True))
    yield from _term_signs(terms, context, "nonnegative")
    yield go_on("Hence ", goal, ".")


def margin_blocks(
    context: Context, margin: Expr, reason: Reason, variables: tuple[str, ...]
) -> Iterator[Block]:
    """For an inequality among the claims: its larger side minus its smaller."""
    yield from _explained(margin, reason, context, (), variables, ["Indeed,"])


def lemma_blocks(context: Context) -> Iterator[Block]:
    for step in context.certificate.steps:
        if isinstance(step, Lemma) and not _is_evident(step.reason):
            tree = expression_of(step.reason, context.theorem)
            yield from _explained(tree, step.reason, context, (), step.variables, ["We shall use that"])


def _nonzero_terms(reason: Reason, context: Context) -> list[Reason]:
    return [term for term in terms_of(reason) if expression_of(term, context.theorem) is not ZERO]


def _is_evident(reason: Reason) -> bool:
    match reason:
        case Plus(parts) | Times(parts):
            return all(map(_is_evident, parts))
        case Integrate(integrand=inner):
            return _is_evident(inner)
    return isinstance(reason, Evident)


def _term_signs(terms: Sequence[Reason], context: Context, sign: str) -> Iterator[Block]:
    evident = [term for term in terms if _is_evident(term)]
    for term in terms:
        if not _is_evident(term):
            tree = expression_of(term, context.theorem)
            yield from _explained(tree, term, context, (), (), ["We have"])
    if evident:
        others, several = len(evident) < len(terms), len(evident) > 1
        subject = (
            ("Each other term" if several else "The other term")
            if others
            else "Each term"
            if several
            else "This"
        )
        grounds = context.worded(justify(Plus(tuple(evident)), context.theorem))
        yield go_on(f"{subject} is {sign} by its form (", *grounds, ").")


def _explained(
    tree: Expr,
    reason: Reason,
    context: Context,
    supposing: tuple[Condition, ...],
    variables: tuple[str, ...],
    opening: list[Piece],
) -> Iterator[Block]:
    """tree = what the reason speaks of >= 0, with the reason in words."""
    reason = _unwrapped(reason)
    if isinstance(reason, Cases):
        cases = (
            (relate(reason.pivot, ">=", ZERO), reason.if_nonnegative),
            (relate(reason.pivot, "<", ZERO), reason.if_negative),
        )
        for case, branch in cases:
            within = (*supposing, case)
            yield from _explained(tree, branch, context, within, variables, ["Where ", *series(within), ","])
        return
    shown = expression_of(reason, context.theorem)
    members = [tree] if tidy(shown) is tidy(tree) else [tree, shown]
    statement = replace(equal(*members, then=(">=", ZERO)), variables=variables)
    yield go_on(*opening)
    yield show(Row(statement, derived=True, supposing=supposing), ending="")
    yield go_on("(", *context.worded(justify(reason, context.theorem)), ").")


def _unwrapped(reason: Reason) -> Reason:
    """The reason with each rewriting carried out, so that its expression shows its sign."""
    match reason:
        case Rewrite(_, inner):
            return _unwrapped(inner)
        case Plus(parts) | Times(parts):
            return type(reason)(tuple(map(_unwrapped, parts))) if len(parts) != 1 else _unwrapped(parts[0])
        case Integrate():
            return replace(reason, integrand=_unwrapped(reason.integrand))
    return reason
