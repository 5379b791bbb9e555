"""The formulas that a theorem becomes once its functions and histories are concrete.

The constructors fold rational constants, so substituting numbers is exact evaluation. Equal formulas
are usually one object. That saves work, and no answer depends on it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import count
from typing import Any, Literal

from flint import fmpq

Operation = Literal[
    "number",  # data: the rational
    "symbol",  # data: the name
    "root",  # data: a ball that holds a number with no closed form
    "add",
    "multiply",
    "power",
    "exp",
    "ln",
    "positive",  # its argument if that is positive, else undefined
    "integral",  # (body, variable, low, high)
    "improper",  # (body, variable), from 0 to infinity
]

_LARGEST_FOLDED_BITS = 100_000
_LONGEST_FLATTENED = 8
_bits = count()


class Undefined(ArithmeticError):
    """A division by zero, a logarithm of a negative number, or a divergent integral."""


class Node:
    """`uses` is the bit mask of the free symbols, and `curved` of those in which the formula is not affine.

    `sign` is 1 or -1 if the formula evidently has that sign when all symbols are positive, else 0.
    """

    __slots__ = ("args", "curved", "data", "op", "sign", "uses")

    def __init__(self, op: Operation, args: tuple[Node, ...] = (), data: Any = None, sign: int = 0) -> None:
        self.op, self.args, self.data, self.sign = op, args, data, sign
        self.uses = self.curved = 0

    def __add__(self, other: Node) -> Node:
        return add((self, other))

    def __sub__(self, other: Node) -> Node:
        return add((self, -other))

    def __neg__(self) -> Node:
        return multiply((MINUS_ONE, self))

    def __mul__(self, other: Node) -> Node:
        return multiply((self, other))

    def __truediv__(self, other: Node) -> Node:
        return divide(self, other)

    def __repr__(self) -> str:
        return f"{self.op}{list(self.args)}" if self.args else str(self.data)

    @property
    def is_zero(self) -> bool:
        return self.op == "number" and not self.sign


@cache
def symbol(name: str) -> Node:
    node = Node("symbol", data=name, sign=1)
    node.uses = 1 << next(_bits)
    return node


def bound(depth: int) -> Node:
    """Bound variables are named by their depth, so that no substitution captures one."""
    return symbol(f"#{depth}")


def number(value: int | fmpq) -> Node:
    return _number(int(value.numerator), int(value.denominator))


@lru_cache(maxsize=1 << 14)
def _number(numerator: int, denominator: int) -> Node:
    return Node("number", data=fmpq(numerator, denominator), sign=(numerator > 0) - (numerator < 0))


ZERO, ONE, MINUS_ONE = number(0), number(1), number(-1)


@lru_cache(maxsize=1 << 17)
def compound(op: Operation, args: tuple[Node, ...]) -> Node:
    """A node as given, without simplification."""
    uses = curved = 0
    sign = args[0].sign
    if op == "add":
        for term in args:
            uses |= term.uses
            curved |= term.curved
            if term.sign != sign:
                sign = 0
    elif op == "multiply":
        sign = 1
        for factor in args:
            curved |= factor.curved | (uses & factor.uses)
            uses |= factor.uses
            sign *= factor.sign
    elif op in ("integral", "improper"):
        limits = mask(args[2:])
        uses = (args[0].uses & ~args[1].uses) | limits
        curved = (args[0].curved & ~args[1].uses) | limits
        if op == "integral":
            sign *= (args[3] - args[2]).sign
    else:
        uses = curved = mask(args)
        sign = int(op in ("exp", "positive") or (op == "power" and sign > 0))
    node = Node(op, args, None, sign)
    node.uses, node.curved = uses, curved
    return node


def mask(nodes: Iterable[Node]) -> int:
    uses = 0
    for node in nodes:
        uses |= node.uses
    return uses


def add(terms: Iterable[Node]) -> Node:
    constant, rest = None, []
    for term in terms:
        if term.op != "number":
            rest.append(term)
        else:
            constant = term.data if constant is None else constant + term.data
    if constant:
        rest.append(number(constant))
    return compound("add", tuple(rest)) if len(rest) > 1 else rest[0] if rest else ZERO


def multiply(factors: Iterable[Node]) -> Node:
    constant, rest = None, []
    for outer in factors:
        short = outer.op == "multiply" and len(outer.args) <= _LONGEST_FLATTENED
        for factor in outer.args if short else (outer,):
            if factor.op != "number":
                rest.append(factor)
            else:
                constant = factor.data if constant is None else constant * factor.data
    if constant is not None and constant != 1:
        if not constant:
            return ZERO
        rest.insert(0, number(constant))
    return compound("multiply", tuple(rest)) if len(rest) > 1 else rest[0] if rest else ONE


def factors_of(node: Node) -> tuple[Node, ...]:
    return node.args if node.op == "multiply" else (node,)


def divide(numerator: Node, denominator: Node) -> Node:
    """Common exponentials cancel, or the ratio of two age profiles would underflow to 0/0. So do bound
    variables, or u/f(u) could not be integrated from 0."""
    for factor in factors_of(denominator):
        cancels = factor.op == "exp" or (factor.op == "symbol" and factor.data.startswith("#"))
        if cancels and factor in factors_of(numerator):
            return divide(_without(numerator, factor), _without(denominator, factor))
    return multiply((numerator, power(denominator, MINUS_ONE)))


def _without(product: Node, factor: Node) -> Node:
    rest = list(factors_of(product))
    rest.remove(factor)
    return multiply(rest)


def power(base: Node, exponent: Node) -> Node:
    if base.op == "number" and base.data == 1:
        return ONE
    if exponent.op == "number":
        if exponent.data == 1:
            return base
        if exponent.is_zero:
            return ONE
        if base.op == "number" and (value := _rational_power(base.data, exponent.data)) is not None:
            return number(value)
        if base.op == "exp" and base.args[0].op == "number":
            return exp(base.args[0] * exponent)
    return compound("power", (base, exponent))


def _rational_power(base: fmpq, exponent: fmpq) -> fmpq | None:
    if (base == 0 and exponent < 0) or (base < 0 and exponent.q != 1):
        raise Undefined
    if base == 0:
        return base
    if max(base.height_bits() * abs(exponent.p), exponent.q) > _LARGEST_FOLDED_BITS:
        return None
    degree = int(exponent.q)
    root = base if degree == 1 else fmpq(base.p.root(degree), base.q.root(degree))
    return root ** int(exponent.p) if root**degree == base else None


def exp(argument: Node) -> Node:
    if argument.is_zero:
        return ONE
    *weight, last = factors_of(argument)
    if last.op == "ln" and last.args[0].op == "number" and not mask(weight):
        return power(last.args[0], multiply(weight))
    return compound("exp", (argument,))


def ln(argument: Node) -> Node:
    if argument.op == "number":
        if argument.sign <= 0:
            raise Undefined
        if argument.data == 1:
            return ZERO
    return argument.args[0] if argument.op == "exp" else compound("ln", (argument,))


def positive(argument: Node) -> Node:
    if argument.op != "number":
        return compound("positive", (argument,))
    if argument.sign <= 0:
        raise Undefined
    return argument


def walk(*roots: Node) -> Iterator[Node]:
    """Each distinct node once."""
    seen: set[Node] = set()
    stack = list(roots)
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            yield node
            stack.extend(node.args)
