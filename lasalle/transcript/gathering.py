"""Raw output of the rules of calculus, made readable: factors cancel, and constants move to the front."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce

from lasalle.transcript.tidying import are_partners
from symbolic.statement.build import add, divide, multiply, negate, number, power
from symbolic.statement.expressions import (
    TIME,
    ZERO,
    Apply,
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
from symbolic.statement.trees import children, free_names, has_state, rebuild, walk

_MOST_EXPANDED = 40


@dataclass
class Term:
    """A number times powers of factors."""

    size: Fraction = Fraction(1)
    powers: dict[Expr, int] = field(default_factory=dict)

    def times(self, other: "Term", exponent: int = 1) -> "Term":
        powers = dict(self.powers)
        for factor, own in other.powers.items():
            powers[factor] = powers.get(factor, 0) + exponent * own
        return Term(self.size * other.size**exponent, {f: e for f, e in powers.items() if e})

    def split(self, test: Callable[[Expr], bool] = has_state) -> tuple["Term", "Term"]:
        """The number with the factors that fail the test, and the factors that pass it."""
        passing = {f: e for f, e in self.powers.items() if test(f)}
        return Term(self.size, {f: e for f, e in self.powers.items() if f not in passing}), Term(
            powers=passing
        )

    def fraction(self) -> Expr:
        return _fraction(self.powers, self.size)

    def tree(self) -> Expr:
        if not self.size:
            return ZERO
        constants = {f: e for f, e in self.powers.items() if not has_state(f)}
        brackets = {f: e for f, e in self.powers.items() if has_state(f) and isinstance(f, Sum) and e > 0}
        others = {f: e for f, e in self.powers.items() if f not in constants and f not in brackets}
        size = abs(self.size)
        below = [factor for factor, exponent in self.powers.items() if exponent < 0]
        is_divisor = size == 1 and all(exponent < 0 for exponent in constants.values())
        if is_divisor or any(f in others or are_partners(f, other) for f in below for other in others):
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
        return term_of(node).tree()
    plain = add(*map(gathered, node.terms))
    collected = _collected(plain)
    return collected if collected is not None and length(collected) < length(plain) else plain


def multiplied_out(node: Expr) -> Expr:
    return _collected(node) or node


def cancelled(term: Expr) -> Expr:
    """S*·∫ k·S/S* as ∫ k·S. A term in which nothing cancels across an integral sign is left as it is."""
    whole = term_of(term)
    for integral, exponent in whole.powers.items():
        if isinstance(integral, Integral) and exponent == 1:
            body = term_of(integral.body)
            constants = {f: e for f, e in body.powers.items() if integral.variable not in free_names(f)}
            common = Term(powers={f: e for f, e in constants.items() if e * whole.powers.get(f, 0) < 0})
            if common.powers:
                rest = Integral(body.times(common, -1).tree(), integral.variable, integral.low, integral.high)
                return whole.times(common).times(Term(powers={integral: -1, rest: 1})).tree()
    return term


def renamed(root: Expr) -> Expr:
    """Where calculus has opened an abbreviation that also stands by name, put the name back."""
    names: dict[Expr, Expr] = {
        n.body: n for n in walk(root) if isinstance(n, Named) and isinstance(n.body, Integral)
    }

    def visit(node: Expr) -> Expr:
        return names.get(node) or (node if isinstance(node, Named) else rebuild(node, visit))

    return visit(root) if names else root


def length(node: Expr) -> int:
    """The number of symbols that are printed."""
    parts = node.arguments if isinstance(node, Named) else children(node)
    return sum(length(part) for part in parts if part is not TIME) or 1


def term_of(node: Expr) -> Term:
    match node:
        case Number(value):
            return Term(value)
        case Negation(operand):
            return term_of(operand).times(Term(Fraction(-1)))
        case Product(factors):
            return reduce(Term.times, map(term_of, factors))
        case Quotient(numerator, denominator) if (below := term_of(denominator)).size:
            return term_of(numerator).times(below, -1)
        case Sum():
            inner = gathered(node)
            return Term(powers={inner: 1}) if isinstance(inner, Sum) else term_of(inner)
        case Power(base, Number(exponent)) if exponent.denominator == 1 and isinstance(base, State | Steady):
            return Term(powers={base: int(exponent)})
        case Named(_, arguments, body) if arguments and not term_of(body).size:
            return Term(Fraction(0))
        case Apply("exp", argument) if not term_of(argument).size:
            return Term()
        case Integral(body, variable, low, high):
            return _integral(term_of(body), variable, low, high)
    return Term(powers={node: 1})


def _integral(body: Term, variable: str, low: Expr, high: Expr) -> Term:
    if low is high:
        return Term(Fraction(0))
    outside, inside = body.split(lambda factor: variable in free_names(factor) or _moves_with(factor, body))
    return outside.times(Term(powers={Integral(inside.tree(), variable, low, high): 1}))


def _moves_with(factor: Expr, body: Term) -> bool:
    return has_state(factor) or any(are_partners(factor, other) for other in body.powers)


def _collected(node: Expr) -> Expr | None:
    terms = _expanded(node)
    if terms is None:
        return None
    first: dict[frozenset[tuple[Expr, int]], Term] = {}
    for term in terms:
        key = frozenset(term.powers.items())
        first[key] = Term(term.size + (first[key].size if key in first else 0), term.powers)
    return add(*(term.tree() for term in first.values()))


def _expanded(node: Expr) -> list[Term] | None:
    """None if there would be too many terms."""
    if isinstance(node, Sum):
        parts = [_expanded(term) for term in node.terms]
        return None if None in parts else [term for part in parts for term in part or ()]
    whole = term_of(node)
    brackets = [
        factor for factor, exponent in whole.powers.items() if isinstance(factor, Sum) and exponent == 1
    ]
    terms = [Term(whole.size, {f: e for f, e in whole.powers.items() if f not in brackets})]
    for inner in map(_expanded, brackets):
        if inner is None or len(terms) * len(inner) > _MOST_EXPANDED:
            return None
        terms = [left.times(right) for left in terms for right in inner]
    return terms
