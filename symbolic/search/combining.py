"""Building reasons out of reasons, as flat as they can be read."""

from collections.abc import Iterable

from symbolic.certificate.reasons import Evident, Integrate, Plus, Reason, Times
from symbolic.statement.build import divide, multiply
from symbolic.statement.expressions import ONE, ZERO, Expr, Integral, Quotient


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
    """A product in which 1/a times b reads b/a."""
    below = [f.denominator for f in factors if isinstance(f, Quotient) and f.numerator is ONE]
    above = [f for f in factors if not (isinstance(f, Quotient) and f.numerator is ONE)]
    return divide(multiply(*above), multiply(*below))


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
