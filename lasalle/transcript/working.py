"""The derivative of each part of the functional, and what was used to reach it."""

from collections.abc import Iterator, Sequence
from itertools import chain, count

from lasalle.transcript.blocks import Block, Piece, Row, equal, go_on, say, series, show, uses_volterra
from lasalle.transcript.context import Context
from lasalle.transcript.fluxes import in_deviations, present_states, right_side, slope, weighted
from lasalle.transcript.gathering import cancelled, gathered, length, renamed
from lasalle.transcript.tidying import tidy
from symbolic.certificate.proof import Identity, Solve, SteadyState
from symbolic.statement.build import add, multiply
from symbolic.statement.expressions import TIME, ZERO, Expr, Integral, Named, Rate, State, Steady, Sum, Symbol
from symbolic.statement.model import Model
from symbolic.statement.trees import free_names, has_state, rebuild, walk

_LONGER = 25  # symbols by which a form in ratios may exceed twice the form before it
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
    second, means = _substituted(name.body, first, forms[-1], context)
    if second is not forms[0] and second is not first:
        second = _without_common_factors(second, context)
    if second is forms[0] or tidy(second) is tidy(first):
        yield go_on(*_method(name.body, context), ",")
        yield show(Row(equal(Rate(name), first), derived=True))
    else:
        yield go_on(*_method(name.body, context), *([", and then by ", *means] if means else []), ",")
        yield show(Row(equal(Rate(name), first, second), derived=True))


def _by_calculus(part: Expr, raw: Expr, context: Context) -> Expr:
    """A neater form of the raw derivative, if the checker agrees that they are equal."""
    factors = _chain_rule(part, context.theorem.model)
    neat = add(*(multiply(own, right) for own, right, _ in factors)) if factors else gathered(renamed(raw))
    return neat if context.confirms(raw, neat) else raw


def _without_common_factors(form: Expr, context: Context) -> Expr:
    """An equilibrium value that the file has named, such as T0, goes by that name alone, and cancels."""
    nodes = list(walk(form))
    constants = [n for n in nodes if isinstance(n, Named) and not n.arguments and not has_state(n)]
    values = (node for node in nodes if isinstance(node, Steady) and node.age is None)
    names: dict[Expr, Expr] = {
        value: name for value in values for name in constants if context.confirms(value, name)
    }

    def named(node: Expr) -> Expr:
        return names.get(node) or (node if isinstance(node, Named) else rebuild(node, named))

    terms = form.terms if isinstance(form, Sum) else (form,)
    neat = add(*(cancelled(term if named(term) is term else gathered(named(term))) for term in terms))
    return neat if neat is not form and context.confirms(form, neat) else form


def _chain_rule(part: Expr, model: Model) -> list[tuple[Expr, Expr, list[State]]]:
    """Each slope, with the sum of the right sides that it multiplies, and their states."""
    sharing: dict[Expr, list[State]] = {}
    for state in present_states(part):
        sharing.setdefault(slope(part, state, model), []).append(state)
    factors = []
    for own, states in sharing.items():
        total = add(*(right_side(state, model) for state in states))
        factors.append((own, gathered(total) if len(states) > 1 else total, states))
    return factors


def _substituted(part: Expr, first: Expr, reduced: Expr, context: Context) -> tuple[Expr, list[Piece]]:
    """The form that leads on to the sum, and the means that reach it. `reduced` is the certificate's."""
    theorem, own = context.theorem, {SteadyState(state.name) for state in present_states(part)}
    cited = context.citing(solve for solve in context.solves if solve.equation in own)
    if uses_volterra(context.result.term_trees):
        longest = 2 * length(first) + _LONGER
        mine = add(*(each.derivative() for each in weighted(part, theorem)))
        if mine is not ZERO and length(mine) <= length(reduced) and context.confirms(first, mine):
            return mine, cited
    else:
        longest = length(first) - 1
        mine = add(*(in_deviations(*factors, theorem) for factors in _chain_rule(part, theorem.model)))
        if cited and context.confirms(first, mine):
            return mine, cited
    return (reduced, _means(first, reduced, part, context)) if length(reduced) <= longest else (first, [])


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
