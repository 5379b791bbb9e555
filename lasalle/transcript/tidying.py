"""The same expression in the order and the shape that an author would write it."""

from collections.abc import Callable, Sequence
from functools import cache

from symbolic.statement.build import add, divide, multiply, negate
from symbolic.statement.expressions import (
    ONE,
    ZERO,
    Apply,
    Call,
    Derivative,
    Expr,
    Integral,
    Named,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Rate,
    State,
    Steady,
    Sum,
    Symbol,
)
from symbolic.statement.trees import at_equilibrium, has_state, rebuild, substitute


def tidy(root: Expr) -> Expr:
    """Parameters go before states, a state stands over its equilibrium value, and g(...) or an integral
    moves out of a numerator."""
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if node not in done:
            done[node] = changed(node)
        return done[node]

    def changed(node: Expr) -> Expr:
        match node:
            case Named(name, arguments, body):
                return Named(name, tuple(map(visit, arguments)), body)
            case Sum(terms):
                kept = tuple(term for term in map(visit, terms) if term is not ZERO)
                return Sum(kept) if len(kept) > 1 else add(*kept)
            case Integral(body, variable, low, high) if isinstance(inner := visit(body), Negation):
                return Negation(Integral(inner.operand, variable, visit(low), visit(high)))
            case Negation(operand):
                return negate(visit(operand))
            case Product(factors):
                return _ordered([visit(factor) for factor in factors])
            case Quotient(numerator, denominator):
                return _fraction(visit(numerator), visit(denominator))
        return rebuild(node, visit)

    return visit(root)


def unshadowed(root: Expr, fresh: Callable[[str, frozenset[str]], str]) -> Expr:
    """An integral within another takes a variable of its own. `fresh` gives one that is not in the set."""

    @cache
    def visit(node: Expr, outer: frozenset[str]) -> Expr:
        match node:
            case Named(name, arguments, body):
                return Named(name, tuple(visit(argument, outer) for argument in arguments), body)
            case Integral(body, variable, low, high):
                own = fresh(variable, outer) if variable in outer else variable
                body = visit(substitute(body, {variable: Symbol(own)}), outer | {own})
                return Integral(body, own, visit(low, outer), visit(high, outer))
        return rebuild(node, lambda part: visit(part, outer))

    return visit(root, frozenset())


def factors_of(node: Expr) -> list[Expr]:
    return list(node.factors) if isinstance(node, Product) else [] if node is ONE else [node]


def _ordered(factors: Sequence[Expr]) -> Expr:
    product = multiply(*factors)
    if isinstance(product, Negation):
        return negate(_ordered([product.operand]))
    return multiply(*sorted(factors_of(product), key=_rank))


def _rank(factor: Expr) -> int:
    match factor:
        case Number():
            return 0
        case Integral() | Derivative() | Rate():
            return 6
        case Apply("g" | "ln", _):
            return 5
        case Steady() | Power(Steady(), _):
            return 2
        case Call() | Named() if factor.arguments and not has_state(factor):
            return 2
    return 4 if has_state(factor) else 1


def _fraction(numerator: Expr, denominator: Expr) -> Expr:
    if isinstance(numerator, Negation):
        return negate(_fraction(numerator.operand, denominator))
    above, below = factors_of(numerator), factors_of(denominator)
    outside = [f for f in above if _is_bulky(f)] if not any(map(_is_bulky, below)) else []
    above = [factor for factor in above if factor not in outside]
    ratios = _take_ratios(above, below)
    rest = divide(multiply(*above), multiply(*below))
    is_ratio = isinstance(rest, Quotient) and has_state(rest.numerator) and has_state(rest.denominator)
    return _ordered([*ratios, rest, *outside] if is_ratio else [rest, *ratios, *outside])


def _is_bulky(factor: Expr) -> bool:
    if isinstance(factor, Apply):
        return factor.function in ("g", "ln") and isinstance(factor.argument, Quotient | Product)
    return isinstance(factor, Integral | Quotient)


def _take_ratios(above: list[Expr], below: list[Expr]) -> list[Expr]:
    """Remove each pair such as S above and S_star below, and give its ratio."""
    ratios: list[Expr] = []
    for top in sorted(above, key=lambda factor: not isinstance(factor, State)):
        partner = next((bottom for bottom in below if are_partners(top, bottom)), None)
        if partner is not None:
            above.remove(top)
            below.remove(partner)
            ratios.append(_ratio(top, partner))
    return ratios


def _ratio(top: Expr, bottom: Expr) -> Expr:
    if isinstance(top, Power) and isinstance(bottom, Power):
        return Power(Quotient(top.base, bottom.base), top.exponent)
    return Quotient(top, bottom)


def are_partners(first: Expr, second: Expr) -> bool:
    """Whether one is a state and the other its equilibrium value, perhaps to the same power."""
    if isinstance(first, Power) and isinstance(second, Power) and first.exponent is second.exponent:
        return are_partners(first.base, second.base)
    moving, resting = (first, second) if isinstance(first, State) else (second, first)
    return isinstance(moving, State) and at_equilibrium(moving) is resting
