"""Writing a result as a person would: a product where that is short, else a sum of products."""

from functools import cache

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import UNIT, Poly
from symbolic.search.writing import Writer
from symbolic.statement.build import add, divide, multiply
from symbolic.statement.expressions import ONE, Expr, Named, Negation, Quotient
from symbolic.statement.trees import children


def length(tree: Expr) -> int:
    """The number of symbols and numbers that are printed."""

    @cache
    def count(node: Expr) -> int:
        return 1 if isinstance(node, Named) else sum(map(count, children(node))) or 1

    return count(tree)


def cancelled(algebra: Algebra, poly: Poly) -> Poly:
    """Also where only some terms cancel, as the first two of (d + d*h + p)/(1 + h) do."""
    poly = algebra.cancelled(poly)
    sums = algebra.sums & {index for monomial in poly.terms for index, exponent in monomial if exponent < 0}
    below = sums.union(*(algebra.opened(index).atoms for index in sums))
    groups = poly.collect(lambda index: index not in below)
    return min(poly, Poly.total(algebra.cancelled(part).scaled(key) for key, part in groups.items()), key=len)


def formula(writer: Writer, poly: Poly) -> Expr:
    algebra = writer.algebra
    poly = cancelled(algebra, poly)
    below = {index for monomial in poly.terms for index, exponent in monomial if exponent < 0}
    groups = poly.collect(lambda index: index in below or algebra.atoms[index].kind in ("integral", "exp"))
    terms = [writer.single_term(part).scaled(key) for key, part in groups.items()]
    if len(terms) < 2:
        return writer.factored(terms[0] if terms else poly)
    forms = [writer.factored(poly)] if writer.is_short(poly) else []
    return min([*forms, sum_of_products(writer, terms)], key=length)


def sum_of_products(writer: Writer, terms: list[Poly]) -> Expr:
    """Single terms, with the factors that all of them have set in front."""
    common = shared_factor(terms)
    parts = sorted((writer.factored(term * common**-1) for term in terms), key=_reading_order)
    return times(writer.factored(common), add(*parts))


def shared_factor(terms: list[Poly]) -> Poly:
    powers = [dict(term.first()[0]) for term in terms]
    shared = UNIT
    for index in powers[0]:
        exponents = [own.get(index, 0) for own in powers]
        if min(exponents) > 0 or max(exponents) < 0:
            shared *= Poly.atom(index, min(exponents, key=lambda exponent: exponent * exponent))
    return shared


def _reading_order(tree: Expr) -> tuple[bool, int]:
    return isinstance(tree, Negation), length(tree)


def times(front: Expr, rest: Expr) -> Expr:
    if isinstance(front, Quotient) and front.numerator is ONE:
        return divide(rest, front.denominator)
    return multiply(front, rest)
