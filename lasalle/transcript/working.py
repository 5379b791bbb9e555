"""The derivative of each part of the functional, and what was used to reach it."""

from collections.abc import Iterator, Sequence
from itertools import chain, count

from lasalle.transcript.blocks import Block, Piece, Row, equal, go_on, say, series, show, uses_volterra
from lasalle.transcript.context import Context
from lasalle.transcript.fluxes import slope, weighted
from lasalle.transcript.gathering import gathered, length, renamed
from lasalle.transcript.tidying import tidy
from symbolic.certificate.proof import Identity, Solve, SteadyState
from symbolic.statement.build import add, multiply
from symbolic.statement.expressions import TIME, ZERO, Expr, Integral, Named, Rate, State, Symbol
from symbolic.statement.trees import free_names, has_state, walk

_MOST_TRIED = 12  # with more equations than this, the least set that a line needs is not looked for


def working_blocks(context: Context, identities: Sequence[Identity]) -> Iterator[Block]:
    """`identities` have been checked. Those with the same left side are successive forms of it."""
    forms: dict[Expr, list[Expr]] = {}
    for identity in identities:
        if isinstance(identity.left, Rate) and has_state(identity.left.operand):
            forms.setdefault(identity.left.operand, []).append(identity.right)
    names = [context.functional] if len(forms) == 1 else _names(list(forms), context)
    if new := [name for name in names if name not in forms and name is not context.functional]:
        is_exact = context.confirms(context.functional, add(*names))
        yield say(
            "Write " if is_exact else "Up to a constant, ", equal(context.functional, add(*names)), ", where"
        )
        yield show(*(Row(equal(name, name.body)) for name in new))
    for name, own in zip(names, forms.values(), strict=False):
        yield from _part(name, own, context)


def _names(parts: Sequence[Expr], context: Context) -> list[Named]:
    letter, indices = context.functional.name, count(1)

    def named(part: Expr) -> Named:
        if isinstance(part, Named) and not part.arguments:
            return part
        index = next(indices)
        stems = chain([letter] if letter.isalpha() else [], "WULH", (f"part{n}" for n in count(1)))
        return Named(context.fresh_name(f"{stem}_{index}" for stem in stems), (), part)

    return list(map(named, parts))


def _part(name: Named, forms: Sequence[Expr], context: Context) -> Iterator[Block]:
    first = _by_calculus(name.body, forms[0], context)
    second, means = (
        _substituted(name.body, first, forms[-1], context) if forms[-1] is not forms[0] else (first, [])
    )
    # Ratios are a step towards values of g. Where there are none, only a shorter form is worth a line.
    is_useful = uses_volterra(context.result.term_trees) or length(second) < length(first)
    if tidy(second) is tidy(first) or not is_useful:
        yield go_on(*_method(name.body, context), ",")
        yield show(Row(equal(Rate(name), first), derived=True))
    else:
        yield go_on(*_method(name.body, context), *([", and then by ", *means] if means else []), ",")
        yield show(Row(equal(Rate(name), first, second), derived=True))


def _substituted(part: Expr, first: Expr, reduced: Expr, context: Context) -> tuple[Expr, list[Piece]]:
    """The shorter of the certificate's form and the form in fluxes, and the means that lead to it."""
    if (own := weighted(part, context.theorem)) is not None:
        in_fluxes = own.derivative()
        if length(in_fluxes) <= length(reduced) and context.confirms(first, in_fluxes):
            return in_fluxes, context.citing(
                s for s in context.solves if s.equation == SteadyState(own.state.name)
            )
    return reduced, _means(first, reduced, part, context)


def _by_calculus(part: Expr, raw: Expr, context: Context) -> Expr:
    """A neater form of the raw derivative, if the checker agrees that they are equal."""
    states = [node for node in walk(part) if isinstance(node, State)]
    if all(state.time is TIME and state.age is None for state in states):
        model = context.theorem.model
        rights = {equation.state: equation.right for equation in model.equations}
        neat = add(*(multiply(slope(part, state, model), rights[state.name]) for state in states))
    else:
        neat = gathered(renamed(raw))
    return neat if context.confirms(raw, neat) else raw


def _method(part: Expr, context: Context) -> list[Piece]:
    integrals = [node for node in walk(part) if isinstance(node, Integral) and has_state(node)]
    for integral in integrals:
        variable = Symbol(integral.variable)
        inside = [n for n in walk(integral.body) if isinstance(n, State) and variable.name in free_names(n)]
        if aged := next((state for state in inside if state.age is not None), None):
            label = context.profile_labels.get(aged.name)
            profile: list[Piece] = [", by ", label] if label else []
            return ["By the equation of ", aged, *profile, " and by integration by parts in ", variable]
        if any({TIME.name, variable.name} <= free_names(state.time) for state in inside):
            return ["By integration by parts in ", variable]
    if any(TIME.name in free_names(node.low) | free_names(node.high) for node in integrals):
        return ["By Leibniz’s rule", *_equations_of(part)]
    return ["By the chain rule", *_equations_of(part)]


def _equations_of(part: Expr) -> list[Piece]:
    states = [node for node in walk(part) if isinstance(node, State) and node.time is TIME]
    if len(states) > _MOST_TRIED:
        return [" and the model"]
    return [f" and the equation{'s' if len(states) > 1 else ''} of ", *series(states)] if states else []


def _means(first: Expr, last: Expr, part: Expr, context: Context) -> list[Piece]:
    """The identities that lead from one form to the other. The checker always knows the equations that
    give a renewal state or a boundary value, so those are named wherever they could enter."""
    states = {node.name for node in walk(part) if isinstance(node, State)}
    given = [e for e in context.theorem.model.equations if e.kind != "ode" and e.state in states]
    values = [State(e.state, TIME, ZERO if e.age else None) for e in given]
    cited = context.citing(_needed(first, last, states, context))
    if not values:
        return cited
    return ["the equation of ", *series(values), *([" and by ", *cited] if cited else [])]


def _needed(first: Expr, last: Expr, states: set[str], context: Context) -> list[Solve]:
    own = [s for s in context.solves if not isinstance(s.equation, SteadyState) or s.equation.state in states]
    needed = own if context.confirms(first, last, own) else list(context.solves)
    if len(needed) <= _MOST_TRIED:
        for solve in list(needed):
            fewer = [other for other in needed if other != solve]
            needed = fewer if context.confirms(first, last, fewer) else needed
    return needed
