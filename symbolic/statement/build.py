"""Constructors that leave out zeros and ones and flatten nested sums and products."""

from fractions import Fraction

from symbolic.statement.expressions import (
    ONE,
    ZERO,
    Expr,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
)


def number(value: int | Fraction) -> Expr:
    return Negation(Number(Fraction(-value))) if value < 0 else Number(Fraction(value))


def add(*terms: Expr) -> Expr:
    flat: list[Expr] = []
    for term in terms:
        if isinstance(term, Sum):
            flat.extend(term.terms)
        elif term is not ZERO:
            flat.append(term)
    return Sum(tuple(flat)) if len(flat) > 1 else flat[0] if flat else ZERO


def negate(operand: Expr) -> Expr:
    if isinstance(operand, Negation):
        return operand.operand
    return ZERO if operand is ZERO else Negation(operand)


def subtract(left: Expr, right: Expr) -> Expr:
    return add(left, negate(right))


def multiply(*factors: Expr) -> Expr:
    flat: list[Expr] = []
    negative = False
    for factor in factors:
        if isinstance(factor, Negation):
            negative, factor = not negative, factor.operand
        if factor is ZERO:
            return ZERO
        if isinstance(factor, Product):
            flat.extend(factor.factors)
        elif factor is not ONE:
            flat.append(factor)
    product = Product(tuple(flat)) if len(flat) > 1 else flat[0] if flat else ONE
    return Negation(product) if negative else product


def divide(numerator: Expr, denominator: Expr) -> Expr:
    if denominator is ONE:
        return numerator
    if isinstance(numerator, Negation):
        return Negation(Quotient(numerator.operand, denominator))
    return Quotient(numerator, denominator)


def power(base: Expr, exponent: int | Fraction) -> Expr:
    return base if exponent == 1 else Power(base, number(exponent))
