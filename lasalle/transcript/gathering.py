"""Raw output of the rules of calculus, made readable: factors cancel, and constants move to the front."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce

from lasalle.transcript.tidying import are_partners
from symbolic.statement.build import add, divide, multiply, negate, number, power
from symbolic.statement.expressions import (
    TIME,
    Expr,
    Integral,
    Named,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    State,
    Steady,
    Sum,
)
from symbolic.statement.trees import children, free_names, has_state

_MOST_EXPANDED = 40


@dataclass
class _Term:
    """A number times powers of factors."""

    size: Fraction = Fraction(1)
    powers: dict[Expr, int] = field(default_factory=dict)

    def times(self, other: "_Term", exponent: int = 1) -> "_Term":
        powers = dict(self.powers)
        for factor, own in other.powers.items():
            powers[factor] = powers.get(factor, 0) + exponent * own
        return _Term(self.size * other.size**exponent, {f: e for f, e in powers.items() if e})

    def tree(self) -> Expr:
        constants = {f: e for f, e in self.powers.items() if not has_state(f)}
        brackets = {f: e for f, e in self.powers.items() if has_state(f) and isinstance(f, Sum) and e > 0}
        others = {f: e for f, e in self.powers.items() if f not in constants and f not in brackets}
        size = abs(self.size)
        below = [factor for factor, exponent in self.powers.items() if exponent < 0]
        if any(factor in others or are_partners(factor, other) for factor in below for other in others):
            parts = [_fraction({**constants, **others}, size)]  # so that a ratio stays in one piece
        else:
            parts = [_fraction(constants, size), _fraction(others, Fraction(1))]
        product = multiply(*parts, *(power(f, e) for f, e in brackets.items()))
        return negate(product) if self.size < 0 else product


def _fraction(powers: dict[Expr, int], size: Fraction) -> Expr:
    above = multiply(number(size.numerator), *(power(f, e) for f, e in powers.items() if e > 0))
    return divide(
        above, multiply(number(size.denominator), *(power(f, -e) for f, e in powers.items() if e < 0))
    )


def gathered(node: Expr) -> Expr:
    """An equal expression. A sum is multiplied out only where that shortens it."""
    if not isinstance(node, Sum):
        return _term(node).tree()
    plain = add(*map(gathered, node.terms))
    collected = _collected(plain)
    return collected if collected is not None and length(collected) < length(plain) else plain


def length(node: Expr) -> int:
    """The number of symbols that are printed."""
    parts = node.arguments if isinstance(node, Named) else children(node)
    return sum(length(part) for part in parts if part is not TIME) or 1


def _term(node: Expr) -> _Term:
    match node:
        case Number(value):
            return _Term(value)
        case Negation(operand):
            return _term(operand).times(_Term(Fraction(-1)))
        case Product(factors):
            return reduce(_Term.times, map(_term, factors))
        case Quotient(numerator, denominator) if (below := _term(denominator)).size:
            return _term(numerator).times(below, -1)
        case Sum():
            inner = gathered(node)
            return _Term(powers={inner: 1}) if isinstance(inner, Sum) else _term(inner)
        case Power(base, Number(exponent)) if exponent.denominator == 1 and isinstance(base, State | Steady):
            return _Term(powers={base: int(exponent)})
        case Named(_, arguments, body) if arguments and not _term(body).size:
            return _Term(Fraction(0))
        case Integral(body, variable, low, high):
            return _integral(_term(body), variable, low, high)
    return _Term(powers={node: 1})


def _integral(body: _Term, variable: str, low: Expr, high: Expr) -> _Term:
    if low is high:
        return _Term(Fraction(0))
    stays = {f: e for f, e in body.powers.items() if variable in free_names(f) or _moves_with(f, body)}
    outside = _Term(body.size, {f: e for f, e in body.powers.items() if f not in stays})
    return outside.times(_Term(powers={Integral(_Term(powers=stays).tree(), variable, low, high): 1}))


def _moves_with(factor: Expr, body: _Term) -> bool:
    return has_state(factor) or any(are_partners(factor, other) for other in body.powers)


def _collected(node: Expr) -> Expr | None:
    terms = _expanded(node)
    if terms is None:
        return None
    first: dict[frozenset[tuple[Expr, int]], _Term] = {}
    for term in terms:
        key = frozenset(term.powers.items())
        first[key] = _Term(term.size + (first[key].size if key in first else 0), term.powers)
    return add(*(term.tree() for term in first.values()))


def _expanded(node: Expr) -> list[_Term] | None:
    """None if there would be too many terms."""
    if isinstance(node, Sum):
        parts = [_expanded(term) for term in node.terms]
        return None if None in parts else [term for part in parts for term in part or ()]
    whole = _term(node)
    brackets = [
        factor for factor, exponent in whole.powers.items() if isinstance(factor, Sum) and exponent == 1
    ]
    terms = [_Term(whole.size, {f: e for f, e in whole.powers.items() if f not in brackets})]
    for inner in map(_expanded, brackets):
        if inner is None or len(terms) * len(inner) > _MOST_EXPANDED:
            return None
        terms = [left.times(right) for left in terms for right in inner]
    return terms
