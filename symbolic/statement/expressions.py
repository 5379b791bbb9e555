"""Expression trees, kept as the user wrote them.

Nodes are interned: equal trees are one object, so comparing and hashing take constant time and a
walk that remembers its results visits a shared subtree once. Pass every field, by position.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal
from weakref import WeakValueDictionary

_NODES: WeakValueDictionary[tuple[Any, ...], Any] = WeakValueDictionary()


class _Interned(type):
    def __call__(cls, *fields: Any) -> Any:
        key = (cls, fields)
        node = _NODES.get(key)
        if node is None:
            node = _NODES[key] = super().__call__(*fields)
        return node


class Expr(metaclass=_Interned):
    __match_args__: tuple[str, ...] = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, name) for name in self.__match_args__)


@dataclass(frozen=True, eq=False)
class Number(Expr):
    value: Fraction


@dataclass(frozen=True, eq=False)
class Infinity(Expr):
    """Only as a limit of an integral, alone or negated."""


@dataclass(frozen=True, eq=False)
class Symbol(Expr):
    """A parameter, an unknown, a bound variable, or the time t."""

    name: str


@dataclass(frozen=True, eq=False)
class State(Expr):
    """S(time), or s(time, age) for an age-structured state."""

    name: str
    time: Expr
    age: Expr | None


@dataclass(frozen=True, eq=False)
class Steady(Expr):
    """S_star, or s_star(age)."""

    name: str
    age: Expr | None


@dataclass(frozen=True, eq=False)
class Call(Expr):
    """An unspecified function or kernel. `partials` are the sorted argument positions, counted
    from 1, in which it is differentiated."""

    name: str
    arguments: tuple[Expr, ...]
    partials: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Sum(Expr):
    terms: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Negation(Expr):
    operand: Expr


@dataclass(frozen=True, eq=False)
class Product(Expr):
    factors: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Quotient(Expr):
    numerator: Expr
    denominator: Expr


@dataclass(frozen=True, eq=False)
class Power(Expr):
    base: Expr
    exponent: Expr


@dataclass(frozen=True, eq=False)
class Apply(Expr):
    """A built-in function; g(x) is x - 1 - ln x."""

    function: Literal["ln", "exp", "sqrt", "g"]
    argument: Expr


@dataclass(frozen=True, eq=False)
class Integral(Expr):
    body: Expr
    variable: str
    low: Expr
    high: Expr


@dataclass(frozen=True, eq=False)
class Derivative(Expr):
    """d(body)/d(variable) at variable = point: `partial` of a function defined with `let`."""

    body: Expr
    variable: str
    point: Expr


@dataclass(frozen=True, eq=False)
class Named(Expr):
    """A use of an abbreviation or of the functional's name. It means `body`, in which the
    arguments are already substituted; the name and arguments serve printing alone."""

    name: str
    arguments: tuple[Expr, ...]
    body: Expr


@dataclass(frozen=True, eq=False)
class Rate(Expr):
    """(operand)': the time derivative along solutions."""

    operand: Expr


TIME = Symbol("t")
INFINITY = Infinity()
ZERO = Number(Fraction(0))
ONE = Number(Fraction(1))
