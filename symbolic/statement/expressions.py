"""Expression trees, kept as the user wrote them.

Nodes are interned: equal trees are one object, so comparing and hashing take constant time and a
walk that remembers its results visits a shared subtree once. Pass every field, by position.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, Self, TypeVar, dataclass_transform
from weakref import WeakValueDictionary

_Kind = TypeVar("_Kind")
_NODES: WeakValueDictionary[tuple[Any, ...], Any] = WeakValueDictionary()


class Expr:
    """`__new__` interns, not a metaclass, which would slow every `isinstance` and `match` on a node."""

    __match_args__: tuple[str, ...] = ()

    def __new__(cls, *fields: Any) -> Self:
        key = (cls, fields)
        node: Self | None = _NODES.get(key)
        if node is None:
            node = object.__new__(cls)
            for name, field in zip(cls.__match_args__, fields, strict=True):
                object.__setattr__(node, name, field)
            _NODES[key] = node
        return node

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, name) for name in self.__match_args__)


@dataclass_transform(eq_default=False, frozen_default=True)
def _node(kind: type[_Kind]) -> type[_Kind]:
    return dataclass(frozen=True, eq=False, init=False)(kind)


@_node
class Number(Expr):
    value: Fraction


@_node
class Infinity(Expr):
    """Only as a limit of an integral, alone or negated."""


@_node
class Symbol(Expr):
    """A parameter, an unknown, a bound variable, or the time t."""

    name: str


@_node
class State(Expr):
    """S(time), or s(time, age) for an age-structured state."""

    name: str
    time: Expr
    age: Expr | None


@_node
class Steady(Expr):
    """S_star, or s_star(age)."""

    name: str
    age: Expr | None


@_node
class Call(Expr):
    """An unspecified function or kernel. `partials` are the sorted argument positions, counted
    from 1, in which it is differentiated."""

    name: str
    arguments: tuple[Expr, ...]
    partials: tuple[int, ...]


@_node
class Sum(Expr):
    terms: tuple[Expr, ...]


@_node
class Negation(Expr):
    operand: Expr


@_node
class Product(Expr):
    factors: tuple[Expr, ...]


@_node
class Quotient(Expr):
    numerator: Expr
    denominator: Expr


@_node
class Power(Expr):
    base: Expr
    exponent: Expr


@_node
class Apply(Expr):
    """A built-in function; g(x) is x - 1 - ln x."""

    function: Literal["ln", "exp", "sqrt", "g"]
    argument: Expr


@_node
class Integral(Expr):
    body: Expr
    variable: str
    low: Expr
    high: Expr


@_node
class Derivative(Expr):
    """d(body)/d(variable) at variable = point: `partial` of a function defined with `let`."""

    body: Expr
    variable: str
    point: Expr


@_node
class Named(Expr):
    """A use of an abbreviation or of the functional's name. It means `body`, in which the
    arguments are already substituted; the name and arguments serve printing alone."""

    name: str
    arguments: tuple[Expr, ...]
    body: Expr


@_node
class Rate(Expr):
    """(operand)': the time derivative along solutions."""

    operand: Expr


TIME = Symbol("t")
INFINITY = Infinity()
ZERO = Number(Fraction(0))
ONE = Number(Fraction(1))
