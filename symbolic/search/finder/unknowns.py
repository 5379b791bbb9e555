"""A functional with `unknown` constants, as parts whose weights are products of powers of the unknowns."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from math import prod

from symbolic.algebra.polynomials import NIL, UNIT, Monomial, Poly, raised, times
from symbolic.checker.rejection import Rejected
from symbolic.search.finder.polishing import written
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.build import add, divide, multiply, negate, power
from symbolic.statement.expressions import (
    ONE,
    TIME,
    ZERO,
    Expr,
    Integral,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Rate,
    State,
    Sum,
    Symbol,
)
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Claim, Condition, map_sides
from symbolic.statement.trees import at_equilibrium, free_names, has_state, substitute, unnamed, walk

Terms = dict[Monomial, Expr]  # by the powers of the unknowns, which are numbered as they were declared


@dataclass(frozen=True)
class Reading:
    """V, once the unknowns that are no weights have been guessed. A part free of unknowns comes first."""

    guessed: dict[str, Expr]
    parts: Terms

    def constants(self, workspace: Workspace, weights: tuple[Poly, ...]) -> tuple[tuple[str, Expr], ...]:
        values = _solved(workspace, dict(zip(self.parts, weights, strict=True)))
        return tuple(
            (name, self.guessed.get(name) or written(workspace.writer, values.get(place, NIL)))
            for place, name in enumerate(workspace.theorem.unknowns)
        )


class _Buried(Exception):
    """An unknown that shapes a term, as c does in (S + c*I)^2."""

    def __init__(self, term: Expr) -> None:
        self.term = term


def readings(workspace: Workspace, guessed: dict[str, Expr]) -> Iterator[Reading]:
    theorem = workspace.theorem
    if theorem.functional is None or theorem.functional.body is None:
        raise Rejected("unknowns are found only in a functional that is written out")
    try:
        terms = _terms(substitute(theorem.functional.body, guessed), theorem.unknowns)
    except _Buried as buried:
        name = next(name for name in theorem.unknowns if name in free_names(buried.term))
        for guess in dict.fromkeys(_guesses(workspace, buried.term, name)):
            yield from readings(workspace, {**guessed, name: guess})
    else:
        yield Reading(guessed, {key: terms[key] for key in sorted(terms) if has_state(terms[key])})


def _terms(tree: Expr, unknowns: tuple[str, ...]) -> Terms:
    if free_names(tree).isdisjoint(unknowns):
        return {(): tree}
    match unnamed(tree):
        case Symbol(name):
            return {((unknowns.index(name), 1),): ONE}
        case Negation(operand):
            return {key: negate(part) for key, part in _terms(operand, unknowns).items()}
        case Sum(terms):
            return _gathered([pair for term in terms for pair in _terms(term, unknowns).items()])
        case Product(factors):
            return reduce(_product, (_terms(factor, unknowns) for factor in factors))
        case Quotient(above, below):
            key, divisor = _single(below, unknowns)
            return {times(k, raised(key, -1)): divide(x, divisor) for k, x in _terms(above, unknowns).items()}
        case Power(base, Number(exponent)):
            key, part = _single(base, unknowns)
            return {raised(key, exponent): power(part, exponent)}
        case Integral(body, variable, low, high) if free_names(add(low, high)).isdisjoint(unknowns):
            return {key: Integral(part, variable, low, high) for key, part in _terms(body, unknowns).items()}
    raise _Buried(tree)


def _single(tree: Expr, unknowns: tuple[str, ...]) -> tuple[Monomial, Expr]:
    first, *others = _terms(tree, unknowns).items()
    if others:
        raise _Buried(tree)
    return first


def _product(left: Terms, right: Terms) -> Terms:
    return _gathered([(times(j, k), multiply(x, y)) for j, x in left.items() for k, y in right.items()])


def _gathered(pairs: list[tuple[Monomial, Expr]]) -> Terms:
    terms: Terms = {}
    for key, part in pairs:
        terms[key] = add(terms.get(key, ZERO), part)
    return terms


def _guesses(workspace: Workspace, term: Expr, name: str) -> Iterator[Expr]:
    """Values that cancel a transfer between the states of a sum; then 1; then the states' steady values."""
    zeros = dict.fromkeys(workspace.theorem.unknowns, ZERO)
    known = {TIME.name, *workspace.scope.setting.symbol_signs, *zeros}
    for node in walk(term):
        if isinstance(node, Sum) and name in free_names(node) and free_names(node) <= known:
            with suppress(*FAILURES):
                yield from _cancelling(
                    workspace, *(substitute(node, {**zeros, name: x}) for x in (ZERO, ONE))
                )
    yield ONE
    yield from (at_equilibrium(node) for node in walk(term) if isinstance(node, State) and node.age is None)


def _cancelling(workspace: Workspace, at_zero: Expr, at_one: Expr) -> Iterator[Expr]:
    """For a sum that is linear in the unknown. The nonlinear terms of its rate come first."""
    start, end = (workspace.scope.value(Rate(total)) for total in (at_zero, at_one))
    offsets, slopes = (poly.collect(workspace.algebra.is_moving) for poly in (start, end - start))
    for key in sorted(slopes, key=len, reverse=True):
        if key and key in offsets:
            yield written(workspace.writer, -offsets[key] * workspace.algebra.inverse(slopes[key]))


def _solved(workspace: Workspace, weights: dict[Monomial, Poly]) -> dict[int, Poly]:
    """Take the weights in turn, each for one more unknown. Where it holds several, the others are 1."""
    algebra = workspace.algebra
    values: dict[int, Poly] = {}
    for key in sorted(weights, key=len):
        if fresh := [pair for pair in key if pair[0] not in values]:
            place, exponent = fresh[-1]
            values.update((other, UNIT) for other, _ in fresh)
            rest = prod((algebra.power(values[other], -e) for other, e in key), start=weights[key])
            values[place] = rest if exponent == 1 else algebra.power(rest, 1 / Fraction(exponent))
    return values


def _tidied(tree: Expr) -> Expr:
    """Without the factors 1 and terms 0 that the values brought in."""
    if isinstance(tree, Sum):
        return add(*map(_tidied, tree.terms))
    return multiply(*tree.factors) if isinstance(tree, Product) else tree


def with_constants(theorem: Theorem, values: Mapping[str, Expr]) -> Theorem:
    def filled(tree: Expr) -> Expr:
        return _tidied(substitute(tree, values))

    def filled_claim(claim: Claim) -> Claim:
        if isinstance(claim, Condition):
            return replace(
                claim, relations=tuple(map_sides(relation, filled) for relation in claim.relations)
            )
        return replace(claim, expressions=tuple(map(filled, claim.expressions)))

    assert theorem.functional is not None and theorem.functional.body is not None
    return replace(
        theorem,
        functional=replace(theorem.functional, body=filled(theorem.functional.body)),
        own_definitions=tuple(replace(own, body=filled(own.body)) for own in theorem.own_definitions),
        claims=tuple(map(filled_claim, theorem.claims)),
        unknowns=(),
    )
