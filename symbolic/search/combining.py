"""Building reasons out of reasons, as flat as they can be read."""

from collections import Counter
from collections.abc import Iterable

from symbolic.certificate.reasons import Evident, Integrate, Plus, Reason, Times
from symbolic.statement.build import divide, multiply
from symbolic.statement.expressions import ONE, ZERO, Expr, Integral, Product, Quotient
from symbolic.statement.trees import has_state


def times(*factors: Reason) -> Reason:
    flat = [
        part for factor in factors for part in (factor.factors if isinstance(factor, Times) else (factor,))
    ]
    plain = product_of([factor.expression for factor in flat if isinstance(factor, Evident)])
    others: list[Reason] = [factor for factor in flat if not isinstance(factor, Evident)]
    if plain is not ONE or not others:
        is_divisor = isinstance(plain, Quotient) and plain.numerator is ONE
        others.insert(len(others) if is_divisor else 0, Evident(plain))
    return others[0] if len(others) == 1 else Times(tuple(others))


def product_of(factors: list[Expr]) -> Expr:
    """A product with its constants first and as one fraction, in which equal factors have cancelled."""
    if len(kept := [factor for factor in factors if factor is not ONE]) < 2:
        return multiply(*kept)
    above = Counter(part for factor in kept for part in _factors(factor, below=False))
    below = Counter(part for factor in kept for part in _factors(factor, below=True))
    above, below = above - below, below - above
    if all(map(has_state, above)):
        return divide(multiply(*above.elements()), multiply(*below.elements()))
    constant, moving = (
        divide(*(multiply(*(f for f in side.elements() if has_state(f) == moves)) for side in (above, below)))
        for moves in (False, True)
    )
    if isinstance(moving, Quotient) and moving.numerator is ONE:
        return divide(multiply(*above.elements()), multiply(*below.elements()))
    return multiply(constant, moving)


def _factors(tree: Expr, *, below: bool) -> list[Expr]:
    if isinstance(tree, Quotient):
        return _factors(tree.numerator, below=below) + _factors(tree.denominator, below=not below)
    if isinstance(tree, Product):
        return [part for factor in tree.factors for part in _factors(factor, below=below)]
    return [] if below or tree is ONE else [tree]


def plus(terms: Iterable[Reason]) -> Reason:
    flat = [part for term in terms for part in (term.terms if isinstance(term, Plus) else (term,))]
    flat = [term for term in flat if term != Evident(ZERO)]
    return Plus(tuple(flat)) if len(flat) > 1 else flat[0] if flat else Evident(ZERO)


def integrated(variable: str, low: Expr, high: Expr, integrand: Reason) -> Reason:
    if isinstance(integrand, Plus):
        return plus(integrated(variable, low, high, term) for term in integrand.terms)
    if isinstance(integrand, Evident):
        return Evident(Integral(integrand.expression, variable, low, high))
    return Integrate(variable, low, high, integrand)
