"""The derivative of each part of the functional, and what was used to reach it."""

from collections.abc import Iterator, Sequence
from itertools import chain, count

from lasalle.transcript.blocks import Block, Label, Piece, Row, equal, go_on, say, series, show
from lasalle.transcript.context import Context
from lasalle.transcript.tidying import tidy
from symbolic.certificate.proof import Identity, Solve, SteadyState
from symbolic.statement.build import add
from symbolic.statement.expressions import TIME, Expr, Integral, Named, Rate, State, Symbol
from symbolic.statement.trees import free_names, has_state, unnamed, walk

_MOST_TRIED = 12  # with more equations than this, the least set that a line needs is not looked for


def working_blocks(context: Context, identities: Sequence[Identity]) -> Iterator[Block]:
    """`identities` have been checked. Those with the same left side are successive forms of it."""
    forms: dict[Expr, list[Expr]] = {}
    for identity in identities:
        if isinstance(identity.left, Rate) and has_state(identity.left.operand):
            known = forms.setdefault(identity.left.operand, [])
            if tidy(identity.right) not in map(tidy, known):
                known.append(identity.right)
    whole = [part for part in forms if unnamed(part) is unnamed(context.functional)]
    parts = [part for part in forms if part not in whole]
    names = [_named(part, index, context) for index, part in enumerate(parts, 1)]
    if parts:
        yield from _splitting(parts, names, context)
    for part, name in zip(parts, names, strict=True):
        yield from _part(name, forms[part], context)
    for part in whole:
        if parts:
            yield say("Adding these,")
            yield show(Row(equal(Rate(context.functional), *forms[part]), derived=True))
        else:
            yield from _part(context.functional, forms[part], context)


def _named(part: Expr, index: int, context: Context) -> Named:
    if isinstance(part, Named) and not part.arguments:
        return part
    letter = context.functional.name
    stems = chain([letter] if letter.isalpha() else [], "WULH", (f"part{number}" for number in count(1)))
    return Named(context.fresh_name(f"{stem}_{index}" for stem in stems), (), part)


def _splitting(parts: Sequence[Expr], names: Sequence[Named], context: Context) -> Iterator[Block]:
    new = [Row(equal(name, part)) for part, name in zip(parts, names, strict=True) if name is not part]
    if not new:
        return
    exact = context.confirms(context.functional, add(*names))
    yield say(
        *(("Write ", equal(context.functional, add(*names))) if exact else _up_to_a_constant(names, context)),
        ", where",
    )
    yield show(*new)


def _up_to_a_constant(names: Sequence[Named], context: Context) -> tuple[Piece, ...]:
    return "Up to a constant, ", context.functional, " is ", add(*names)


def _part(name: Named, forms: Sequence[Expr], context: Context) -> Iterator[Block]:
    first, *later = forms
    used = _needed(first, later[-1], name, context) if later else []
    words = [*_method(name.body, context), ","]
    if used:
        words[-1:] = [", and then ", *series(used), ","]
    yield go_on(*words)
    yield show(Row(equal(Rate(name), *forms), derived=True))


def _method(part: Expr, context: Context) -> list[Piece]:
    integrals = [node for node in walk(part) if isinstance(node, Integral) and has_state(node)]
    for integral in integrals:
        variable = Symbol(integral.variable)
        inside = [n for n in walk(integral.body) if isinstance(n, State) and variable.name in free_names(n)]
        if aged := [state for state in inside if state.age is not None]:
            labels = [context.profile_labels[s.name] for s in aged[:1] if s.name in context.profile_labels]
            means: list[Piece] = [*(piece for label in labels for piece in (", ", label))]
            return ["By the equation of ", aged[0], *means, " and integration by parts in ", variable]
        if delayed := [state for state in inside if {TIME.name, variable.name} <= free_names(state.time)]:
            opening: list[Piece] = [
                "By integration by parts in ",
                variable,
                ", as a function of ",
                delayed[0].time,
            ]
            return [*opening, " has opposite derivatives in ", TIME, " and ", variable]
    if any(TIME.name in free_names(node.low) | free_names(node.high) for node in integrals):
        return ["By Leibniz’s rule", *(_equations_of(part) if _has_present_state(part) else [])]
    return ["By the chain rule", *_equations_of(part)]


def _present_states(part: Expr) -> list[Expr]:
    return [node for node in walk(part) if isinstance(node, State) and node.time is TIME]


def _has_present_state(part: Expr) -> bool:
    return bool(_present_states(part))


def _equations_of(part: Expr) -> list[Piece]:
    states = _present_states(part)
    if len(states) > _MOST_TRIED:
        return [" and the model"]
    return [f" and the equation{'s' if len(states) > 1 else ''} of ", *series(states)]


def _needed(first: Expr, last: Expr, part: Expr, context: Context) -> list[Label]:
    """The identities without which the checker does not pass from one form to the other."""
    states = {node.name for node in walk(part) if isinstance(node, State)}
    own = [s for s in context.solves if not isinstance(s.equation, SteadyState) or s.equation.state in states]
    needed: list[Solve] = own if context.confirms(first, last, own) else list(context.solves)
    if len(needed) <= _MOST_TRIED:
        for solve in list(needed):
            fewer = [other for other in needed if other != solve]
            needed = fewer if context.confirms(first, last, fewer) else needed
    return list(dict.fromkeys(context.identity_labels[solve] for solve in needed))
