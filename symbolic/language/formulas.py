"""Expression trees as text, with only the brackets that precedence needs."""

from enum import IntEnum
from fractions import Fraction

from symbolic.statement.expressions import (
    TIME,
    Apply,
    Call,
    Derivative,
    Expr,
    Infinity,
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
from symbolic.statement.trees import free_names, fresh_name, substitute, walk

_LARGEST_PLAIN_DENOMINATOR = 10**9


class _Binding(IntEnum):
    """How tightly a piece of text holds together."""

    SUM = 0
    SIGNED = 1
    QUOTIENT = 2
    PRODUCT = 3
    POWER = 4
    ATOM = 5


class Printer:
    """With `exact`, the text keeps the brackets of a*(b/c) and writes 1/2 as 0.5, so that a tree that
    was read from text reads back as that same tree, and not only as an equal one.

    With `own_g`, the name g is taken, and the built-in function is written volterra(x).
    """

    def __init__(self, *, exact: bool, own_g: bool) -> None:
        self.exact = exact
        self.own_g = own_g
        self.done: dict[Expr, tuple[str, _Binding]] = {}

    def text(self, node: Expr, needed: _Binding = _Binding.SUM) -> str:
        if node not in self.done:
            self.done[node] = self._piece(node)
        text, binding = self.done[node]
        return text if binding >= needed else f"({text})"

    def _piece(self, node: Expr) -> tuple[str, _Binding]:
        match node:
            case Number(value):
                return self._number(value)
            case Sum(terms):
                return self._sum(terms), _Binding.SUM
            case Negation(operand):
                return "-" + self.text(operand, _Binding.QUOTIENT), _Binding.SIGNED
            case Product(factors):
                return self._product(factors), _Binding.PRODUCT
            case Quotient(numerator, denominator):
                top, bottom = self.text(numerator, _Binding.QUOTIENT), self.text(denominator, _Binding.POWER)
                return f"{top}/{bottom}", _Binding.QUOTIENT
            case Power(base, exponent):
                below, above = self.text(base, _Binding.ATOM), self.text(exponent, _Binding.ATOM)
                if below == "e" and free_names(exponent):  # not the exponential function
                    below = "(e)"
                return f"{below}^{above}", _Binding.POWER
        return self._atom(node), _Binding.ATOM

    def _number(self, value: Fraction) -> tuple[str, _Binding]:
        if value < 0:
            return self._piece(Negation(Number(-value)))
        if value.denominator == 1:
            return _integer(value.numerator), _Binding.ATOM
        if (self.exact or value.denominator > _LARGEST_PLAIN_DENOMINATOR) and (decimal := _decimal(value)):
            return decimal, _Binding.ATOM
        return f"{_integer(value.numerator)}/{_integer(value.denominator)}", _Binding.QUOTIENT

    def _sum(self, terms: tuple[Expr, ...]) -> str:
        pieces = []
        for term in terms:
            text = self.text(term, _Binding.SIGNED if self.exact else _Binding.SUM)
            pieces.append(f" - {text[1:]}" if text[0] == "-" else f" + {text}")
        joined = "".join(pieces) or " + 0"
        return joined[3:] if joined[1] == "+" else "-" + joined[3:]

    def _product(self, factors: tuple[Expr, ...]) -> str:
        pieces = []
        for index, factor in enumerate(factors):
            loose = not self.exact or (index == 0 and not isinstance(factor, Product))
            pieces.append(self.text(factor, _Binding.QUOTIENT if loose else _Binding.POWER))
        first, *rest = pieces or ["1"]
        return first + "".join(piece[1:] if piece.startswith("1/") else f"*{piece}" for piece in rest)

    def _atom(self, node: Expr) -> str:
        match node:
            case Symbol(name):
                return name
            case Infinity():
                return "inf"
            case State(name, time, None):
                return name if time is TIME else self._call(name, (time,))
            case State(name, time, Expr() as age):
                return self._call(name, (time, age))
            case Steady(name, age):
                return self._call(f"{name}_star", () if age is None else (age,))
            case Named(name, arguments, _):
                return self._call(name, arguments)
            case Apply(function, argument):
                return self._call("volterra" if function == "g" and self.own_g else function, (argument,))
            case Call(name, arguments, partials):
                for position in partials:
                    name = f"partial({name}, {position})"
                return self._call(name, arguments)
            case Integral(body, variable, low, high):
                return self._call("int", (*_uncaptured(body, variable), low, high))
            case Derivative(body, variable, point):
                return self._call("partial", (*_uncaptured(body, variable), point))
            case Rate(operand):
                bare = isinstance(operand, State | Named) and (text := self.text(operand)).isidentifier()
                return f"{text}'" if bare else f"({self.text(operand)})'"
        raise TypeError(f"cannot print a {type(node).__name__}")

    def _call(self, name: str, arguments: tuple[Expr, ...]) -> str:
        return f"{name}({', '.join(map(self.text, arguments))})" if arguments else name


def _uncaptured(body: Expr, variable: str) -> tuple[Expr, Expr]:
    """Rename a bound variable that would hide a state or a function in the text of its body."""
    shown = {node.name for node in walk(body) if isinstance(node, State | Call | Named)}
    shown |= {node.function for node in walk(body) if isinstance(node, Apply)}
    if variable not in shown:
        return body, Symbol(variable)
    renamed = Symbol(fresh_name(variable, free_names(body) | shown))
    return substitute(body, {variable: renamed}), renamed


def _integer(value: int) -> str:
    """Python refuses to print very long integers, and the reader to read them."""
    if value < 10**900:
        return str(value)
    high, low = divmod(value, 10**900)
    return f"({_integer(high)}*10^900 + {low})"


def _decimal(value: Fraction) -> str | None:
    places = next(
        (n for n in range(min(value.denominator.bit_length(), 900)) if 10**n % value.denominator == 0), 0
    )
    if not places or value.numerator > 10**90:
        return None
    digits = str(value.numerator * 10**places // value.denominator)
    if places > len(digits) + 5:
        return f"{digits}e-{places}"
    digits = digits.rjust(places + 1, "0")
    return f"{digits[:-places]}.{digits[-places:]}"
