"""Bounds on input, far above real use, so that no later stage can hang or overflow the stack."""

import sys
from fractions import Fraction
from math import comb, prod
from typing import NamedTuple

from symbolic.statement.expressions import Expr, Named, Negation, Number, Power, Product, Quotient, Sum
from symbolic.statement.trees import children

MAX_FILE_BYTES = 4_000_000
MAX_BRACKETS = 200
MAX_DEPTH = 1000  # of a tree, once abbreviations are written out
MAX_SIZE = 5_000_000  # its nodes
MAX_NEW_NODES = 25_000  # made by putting arguments into abbreviations, beyond one for each character read
MAX_DIGITS = 1000  # of a numeral, and its power of ten
MAX_EXPONENT = 1000
MAX_DEGREE = 50_000  # symbols and digits multiplied together in one term
MAX_TERMS = 200_000  # of a power of a sum, multiplied out
MAX_NAME = 200
MAX_VARIABLES = 500  # of one function, abbreviation or `forall`

_FRAMES_PER_LEVEL = 12
_SHALLOW = 40


class OutOfBounds(Exception):
    """Its arguments are a cause and a remedy; the caller knows the place."""


def allow_depth(depth: int) -> None:
    """Refuse a tree that is too deep, or see that the recursive walks of later stages can finish it."""
    if depth > MAX_DEPTH:
        raise OutOfBounds(
            f"the expression is nested deeper than the limit of {MAX_DEPTH} levels",
            "write it flatter, or shorten the chain of `let` lines behind it",
        )
    if depth > _SHALLOW:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + _FRAMES_PER_LEVEL * depth))


class Extent(NamedTuple):
    depth: int
    size: int
    degree: int
    terms: int  # roughly, when sums and powers are multiplied out
    value: Fraction | None  # of a rational constant


_LEAF = Extent(1, 1, 1, 1, None)


class Meter:
    """Measures trees without recursion, each shared subtree once."""

    def __init__(self) -> None:
        self.extents: dict[Expr, Extent] = {}
        self.allowance = MAX_NEW_NODES

    def check(self, root: Expr) -> None:
        extents = self.extents
        stack = [root]
        while stack:
            node = stack[-1]
            if node in extents:
                stack.pop()
                continue
            parts = children(node)
            if missing := [part for part in parts if part not in extents]:
                stack.extend(missing)
            else:
                extents[stack.pop()] = self._extent(node, [extents[part] for part in parts])
        allow_depth(extents[root].depth)

    def check_expansion(self, root: Expr) -> None:
        """As `check`, for a tree that the file did not spell out."""
        known = len(self.extents)
        self.check(root)
        self.allowance -= len(self.extents) - known
        if self.allowance < 0:
            raise _too_long()

    def _extent(self, node: Expr, parts: list[Extent]) -> Extent:
        if isinstance(node, Number):
            bits = max(node.value.numerator.bit_length(), node.value.denominator.bit_length())
            return Extent(1, 1, 1 + bits * 3 // 10, 1, node.value)
        if not parts:
            return _LEAF
        depths, sizes, degrees, counts, values = zip(*parts, strict=True)
        degree = sum(degrees) if isinstance(node, Product | Quotient) else max(degrees)
        terms = sum(counts) if isinstance(node, Sum) else max(counts)
        if isinstance(node, Power):
            exponent = self._exponent(node.exponent)
            degree, terms = degrees[0] * exponent, _terms_of_power(counts[0], exponent)
        elif isinstance(node, Sum) and None not in values:
            degree = sum(degrees)  # denominators multiply
        if sum(sizes) >= MAX_SIZE:
            raise _too_long()
        if degree > MAX_DEGREE:
            raise OutOfBounds(
                f"one term multiplies more than the limit of {MAX_DEGREE:,} symbols and digits",
                "lower the powers",
            )
        return Extent(max(depths) + 1, sum(sizes) + 1, degree, terms, _value(node, values))

    def _exponent(self, node: Expr) -> int:
        """A whole number that bounds the exponent, with each symbol taken as 1."""
        allow_depth(self.extents[node].depth)
        size = self._magnitude(node, {})
        if size > MAX_EXPONENT:
            raise OutOfBounds(
                f"an exponent is larger than the limit of {MAX_EXPONENT}", "use a smaller power"
            )
        return max(1, int(size))

    def _magnitude(self, node: Expr, done: dict[Expr, Fraction]) -> Fraction:
        if (value := self.extents[node].value) is not None:
            return abs(value)
        if node not in done:
            sizes = [self._magnitude(part, done) for part in children(node)]
            if isinstance(node, Quotient):
                size = sizes[0] / abs(self.extents[node.denominator].value or Fraction(1))
            elif isinstance(node, Power):
                size = max(sizes[0], Fraction(1)) ** int(sizes[1])
            else:
                size = Fraction(sum(sizes) if isinstance(node, Sum) else prod(sizes))
            done[node] = size
        return done[node]


def _too_long() -> OutOfBounds:
    return OutOfBounds(
        "with its abbreviations written out, the expression passes the limit on size",
        "look for a chain of `let` lines in which each uses the one before more than once",
    )


def _terms_of_power(terms: int, exponent: int) -> int:
    if exponent == 1:
        return terms
    if terms > MAX_TERMS or (count := comb(terms + exponent - 1, exponent)) > MAX_TERMS:
        raise OutOfBounds(
            f"a power of a sum expands to more than the limit of {MAX_TERMS:,} terms", "use a smaller power"
        )
    return count


def _value(node: Expr, values: tuple[Fraction, ...]) -> Fraction | None:
    if isinstance(node, Quotient) and values[1] == 0:
        raise OutOfBounds("division by zero", "check the denominators")
    if any(value is None for value in values):
        return None
    match node:
        case Sum():
            return sum(values, Fraction(0))
        case Product():
            return Fraction(prod(values))
        case Negation():
            return -values[0]
        case Named():
            return values[0]
        case Quotient():
            return values[0] / values[1]
        case Power() if values[0] == 0 and values[1] < 0:
            raise OutOfBounds("division by zero", "check the negative powers")
        case Power() if values[1].denominator == 1:
            return values[0] ** values[1].numerator
    return None
