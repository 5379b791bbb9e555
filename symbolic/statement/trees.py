"""Walking and rewriting expression trees."""

from collections.abc import Callable, Iterator, Mapping
from itertools import count
from operator import attrgetter
from typing import Any

from symbolic.statement.expressions import (
    TIME,
    ZERO,
    Apply,
    Call,
    Derivative,
    Expr,
    Integral,
    Named,
    Negation,
    Power,
    Product,
    Quotient,
    Rate,
    State,
    Steady,
    Sum,
    Symbol,
)
from symbolic.statement.model import Model
from symbolic.statement.relations import Claim, expressions_of

# A table, since every walk asks this of every node and a `match` tries each class in turn.
_CHILDREN: dict[type[Expr], Callable[[Any], tuple[Expr, ...]]] = {
    Sum: attrgetter("terms"),
    Product: attrgetter("factors"),
    Call: attrgetter("arguments"),
    Quotient: attrgetter("numerator", "denominator"),
    Power: attrgetter("base", "exponent"),
    Derivative: attrgetter("body", "point"),
    Integral: attrgetter("body", "low", "high"),
    Negation: lambda node: (node.operand,),
    Rate: lambda node: (node.operand,),
    Apply: lambda node: (node.argument,),
    Named: lambda node: (node.body,),
    Steady: lambda node: () if node.age is None else (node.age,),
    State: lambda node: (node.time,) if node.age is None else (node.time, node.age),
}


def children(node: Expr) -> tuple[Expr, ...]:
    """The subtrees that a node's value depends on."""
    select = _CHILDREN.get(type(node))
    return select(node) if select else ()


def rebuild(node: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """The same node over changed subtrees. Bound variables get no special care."""
    match node:
        case Product(factors):
            return Product(tuple(map(change, factors)))
        case Sum(terms):
            return Sum(tuple(map(change, terms)))
        case State(name, time, age):
            return State(name, change(time), age and change(age))
        case Steady(name, age):
            return Steady(name, age and change(age))
        case Quotient(first, second) | Power(first, second):
            return type(node)(change(first), change(second))
        case Negation(operand) | Rate(operand):
            return type(node)(change(operand))
        case Apply(function, argument):
            return Apply(function, change(argument))
        case Call(name, arguments, partials):
            return Call(name, tuple(map(change, arguments)), partials)
        case Named(name, arguments, body):
            return Named(name, tuple(map(change, arguments)), change(body))
        case Integral(body, variable, low, high):
            return Integral(change(body), variable, change(low), change(high))
        case Derivative(body, variable, point):
            return Derivative(change(body), variable, change(point))
    return node


def walk(*roots: Expr) -> Iterator[Expr]:
    """Each distinct node once, parents first, left to right."""
    seen: set[Expr] = set()
    stack = list(reversed(roots))
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            yield node
            stack.extend(reversed(children(node)))


def free_names(node: Expr) -> frozenset[str]:
    """The symbols that occur free, t among them. Kept on the node once computed."""
    names: frozenset[str] | None = node.__dict__.get("_free")
    if names is None:
        if isinstance(node, Symbol):
            names = frozenset((node.name,))
        elif isinstance(node, Integral | Derivative):
            inner = free_names(node.body) - {node.variable}
            names = inner.union(*map(free_names, children(node)[1:]))
        else:
            names = frozenset().union(*map(free_names, children(node)))
        node.__dict__["_free"] = names
    return names


def has_state(node: Expr) -> bool:
    """Whether the value depends on the solution. Kept on the node once computed."""
    found: bool | None = node.__dict__.get("_has_state")
    if found is None:
        found = node.__dict__["_has_state"] = isinstance(node, State) or any(map(has_state, children(node)))
    return found


def states_in(*roots: Expr) -> set[str]:
    return {node.name for node in walk(*roots) if isinstance(node, State)}


def calls_in(*lines: Claim) -> list[Call]:
    """The values and derivatives of unspecified functions that these hypotheses or claims write."""
    nodes = walk(*(side for line in lines for side in expressions_of(line)))
    return [node for node in nodes if isinstance(node, Call)]


def states_read(model: Model) -> dict[str, set[str]]:
    """For each state, the other states that its equation depends on."""
    return {own.state: states_in(own.right, own.boundary or ZERO) - {own.state} for own in model.equations}


def length(node: Expr) -> int:
    """The nodes that are written out: an abbreviation counts as its name and arguments."""
    return 1 + sum(map(length, node.arguments if isinstance(node, Named) else children(node)))


def fresh_name(wanted: str, taken: frozenset[str] | set[str]) -> str:
    if wanted not in taken:
        return wanted
    return next(name for index in count(1) if (name := f"{wanted}{index}") not in taken)


def substitute(root: Expr, values: Mapping[str, Expr]) -> Expr:
    """Replace free symbols, renaming a bound variable where it would capture one."""
    values = {name: value for name, value in values.items() if value is not Symbol(name)}
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if free_names(node).isdisjoint(values):
            return node
        if node not in done:
            done[node] = changed(node)
        return done[node]

    def changed(node: Expr) -> Expr:
        match node:
            case Symbol(name):
                return values[name]
            case Integral(body, variable, low, high):
                return Integral(*_substitute_under(body, variable, values), visit(low), visit(high))
            case Derivative(body, variable, point):
                return Derivative(*_substitute_under(body, variable, values), visit(point))
            case Named(_, arguments, body):
                # The name stands for the new body only if its arguments carry the whole change.
                shown = frozenset().union(*map(free_names, arguments))
                hides_time = TIME.name in values and any(map(has_state, arguments))
                if hides_time or not (free_names(body) - shown).isdisjoint(values):
                    return visit(body)
        return rebuild(node, visit)

    return visit(root) if values else root


def _substitute_under(body: Expr, variable: str, values: Mapping[str, Expr]) -> tuple[Expr, str]:
    inner = {name: value for name, value in values.items() if name != variable and name in free_names(body)}
    incoming = frozenset().union(*map(free_names, inner.values()))
    if variable not in incoming:
        return substitute(body, inner), variable
    renamed = fresh_name(variable, incoming | free_names(body))
    return substitute(body, {**inner, variable: Symbol(renamed)}), renamed


def at_time(root: Expr, time: Expr) -> Expr:
    return substitute(root, {TIME.name: time})


def at_equilibrium(root: Expr) -> Expr:
    """Put every state, present or past, at its equilibrium value."""
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if not has_state(node):
            return node
        if node not in done:
            match node:
                case State(name, _, age):
                    done[node] = Steady(name, age and visit(age))
                case Rate():
                    done[node] = ZERO
                case Named(_, _, body):
                    done[node] = visit(body)
                case _:
                    done[node] = rebuild(node, visit)
        return done[node]

    return visit(root)


def unnamed(node: Expr) -> Expr:
    while isinstance(node, Named):
        node = node.body
    return node


def summands(node: Expr) -> list[Expr]:
    """The terms of a sum, through nested sums and abbreviations of sums."""
    inner = unnamed(node)
    if isinstance(inner, Sum):
        return [part for term in inner.terms for part in summands(term)]
    return [node]
