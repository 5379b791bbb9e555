"""V' and V - V(equilibrium) as sums of terms, and why each term has its sign."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from lasalle.transcript.blocks import (
    Block,
    Operator,
    Piece,
    Row,
    equal,
    go_on,
    relate,
    say,
    series,
    show,
    trees_in,
    uses_volterra,
)
from lasalle.transcript.context import Context
from lasalle.transcript.folding import folded
from lasalle.transcript.gathering import length
from lasalle.transcript.grounds import because, which_terms
from lasalle.transcript.tidying import tidy
from symbolic.certificate.meaning import expression_of, terms_of
from symbolic.certificate.proof import Lemma
from symbolic.certificate.reasons import (
    Cases,
    Evident,
    Hypothesis,
    Integrate,
    Minimum,
    Plus,
    Reason,
    Rewrite,
    Times,
)
from symbolic.statement.build import add, negate, subtract
from symbolic.statement.expressions import TIME, ZERO, Expr, Negation, Rate, State, Sum
from symbolic.statement.relations import Condition
from symbolic.statement.trees import free_names, has_state, substitute, walk

_SIDES: tuple[Operator, ...] = (">=", "<")


def decrease_blocks(context: Context, reason: Reason, opening: str | None = None) -> Iterator[Block]:
    rate, terms = Rate(context.functional), _terms(reason, context)
    trees = [expression_of(term, context.theorem) for term in terms]
    yield say(
        opening or "Differentiating along solutions",
        ", collecting the terms into values of g" if uses_volterra(trees) else "",
        *([" and using ", *_means(context)] if _means(context) else []),
        ", we find",
    )
    yield show(Row(equal(rate, add(*map(negate, trees))), context.label(), derived=True))
    if not terms:
        yield go_on("So ", context.functional, " is constant along solutions.")
        return
    yield from _term_signs(terms, context, "nonpositive")
    yield go_on("Hence ", relate(rate, "<=", ZERO), ".")
    neater = add(*map(negate, folded(trees)))
    if len(folded(trees)) < len(trees) and context.confirms(rate, neater):
        yield go_on("Two values of g at reciprocal arguments add up to a square over a product, so also")
        yield show(Row(equal(rate, neater), derived=True))


def _means(context: Context) -> list[Piece]:
    """A renewal equation takes the place of the papers' step by Jensen's inequality."""
    renewed = [State(e.state, TIME, None) for e in context.theorem.model.equations if e.kind == "renewal"]
    cited = context.citing(context.solves)
    return (
        [*cited, *([" with "] if cited else []), "the equation of ", *series(renewed)] if renewed else cited
    )


def minimum_blocks(context: Context, reason: Reason) -> Iterator[Block]:
    terms = _terms(reason, context)
    trees = tuple(expression_of(term, context.theorem) for term in terms)
    total = Sum(trees) if len(trees) > 1 else add(*trees)  # a term that is a sum keeps its brackets
    goal = relate(context.functional, ">=", context.resting)
    if all(map(_is_evident, terms)) and tidy(total) is tidy(context.functional.body):
        yield say("Each term of ", context.functional, " is nonnegative and vanishes at the equilibrium.")
    else:
        yield say("As for the minimum,")
        yield show(Row(equal(subtract(context.functional, context.resting), total), derived=True))
        yield from _term_signs(terms, context, "nonnegative")
    yield go_on("Hence ", goal, ".")


def lemma_blocks(context: Context, later: Sequence[Block]) -> Iterator[Block]:
    """Only the signs that the `later` blocks rest on. Other lemmas serve the checker's own algebra."""
    nodes = walk(*trees_in(later))
    differences = [
        n for n in nodes if isinstance(n, Sum) and not has_state(n) and Negation in map(type, n.terms)
    ]
    for step in context.certificate.steps:
        if isinstance(step, Lemma) and not _is_evident(step.reason):
            tree = expression_of(step.reason, context.theorem)
            is_used = step.variables or any(context.confirms(tree, node) for node in differences)
            if is_used and not isinstance(_unwrapped(step.reason), Hypothesis):
                yield from Nonnegative(tree, step.reason, step.variables).blocks(context, ["For later use, "])


@dataclass(frozen=True)
class Nonnegative:
    """`tree` equals what `reason` speaks of."""

    tree: Expr
    reason: Reason
    variables: tuple[str, ...] = ()
    supposing: tuple[Condition, ...] = ()

    def blocks(self, context: Context, opening: Sequence[Piece]) -> Iterator[Block]:
        reason = _unwrapped(self.reason)
        if isinstance(reason, Cases):
            branches = {">=": reason.if_nonnegative, "<": reason.if_negative}
            for index, sign in enumerate(_SIDES):
                cases = (*self.supposing, relate(reason.pivot, sign, ZERO))
                inner = replace(self, reason=branches[sign], supposing=cases)
                yield from inner.blocks(
                    context, ["Where " if opening or index else "where ", *series(cases), ", "]
                )
            return
        shown = expression_of(reason, context.theorem)
        members = [self.tree] if tidy(shown) is tidy(self.tree) else [self.tree, shown]
        statement = replace(equal(*members, then=(">=", ZERO)), variables=self.variables)
        grounds = because(reason, context)
        if _is_evident(reason) and len(members) > 1:
            grounds = ["by ", *context.citing(context.solves)] if context.solves else ["after rearranging"]
        yield go_on(*opening, *grounds, ",")
        yield show(Row(statement, derived=True, supposing=self.supposing))


def _terms(reason: Reason, context: Context) -> list[Reason]:
    """Each in the form that shows its sign, unless that is much the longer."""

    def size(term: Reason) -> int:
        return length(expression_of(term, context.theorem))

    terms = (term for term in terms_of(reason) if expression_of(term, context.theorem) is not ZERO)
    plain = ((term, _unwrapped(term)) for term in terms)
    return [b if not isinstance(b, Plus) and size(b) <= 1.2 * size(a) else a for a, b in plain]


def _is_evident(reason: Reason) -> bool:
    match reason:
        case Plus(parts) | Times(parts):
            return all(map(_is_evident, parts))
        case Integrate(integrand=inner):
            return _is_evident(inner)
    return isinstance(reason, Evident)


def _term_signs(terms: Sequence[Reason], context: Context, sign: str) -> Iterator[Block]:
    """One sentence for the terms that share a reason. What must first be rewritten is displayed."""
    evident = {tuple(because(term, context)) for term in terms if _is_evident(term)}
    groups: dict[tuple[Piece, ...], list[int]] = {}
    rewritten = {place: _rewritings(term, context) for place, term in enumerate(terms, 1)}
    for place, term in enumerate(terms, 1):
        if not rewritten[place]:
            is_plain = _is_evident(term) and len(evident) > 1
            words = ["since every factor is nonnegative"] if is_plain else because(term, context)
            groups.setdefault(tuple(words), []).append(place)
    for place, steps in rewritten.items():
        if steps:
            yield go_on(*which_terms([place], len(terms), False), f" {sign}:")
            for index, step in enumerate(dict.fromkeys(steps)):
                yield from step.blocks(context, ["Likewise, "] if index else [])
    ordered = sorted(groups, key=lambda words: max(2, len(groups[words])))
    for grounds in ordered:
        subject = which_terms(groups[grounds], len(terms), grounds is ordered[-1])
        yield go_on(*subject, f" {sign}{' ' if grounds[0] == 'by ' else ', '}", *grounds, ".")


def _rewritings(reason: Reason, context: Context) -> list[Nonnegative]:
    """The factors whose sign cannot be read off as they stand."""
    tree = expression_of(reason, context.theorem)
    match reason:
        case Plus(parts) | Times(parts):
            return [step for part in parts for step in _rewritings(part, context)]
        case Integrate(integrand=inner):
            steps = _rewritings(inner, context)
            return (
                [Nonnegative(tree, reason)]
                if any(reason.variable in free_names(s.tree) for s in steps)
                else steps
            )
        case Rewrite(_, inner) if tidy(expression_of(inner, context.theorem)) is tidy(tree):
            return _rewritings(inner, context)
        case Rewrite(_, Minimum(variable, function, point, _, _)) if tidy(tree) is tidy(
            substitute(function, {variable: point})
        ):
            return []  # its least value is 0
        case Rewrite() | Cases():
            return [Nonnegative(tree, reason)]
    return []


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
