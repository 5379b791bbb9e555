"""Formulas as quotients of polynomials, in the symbols and in whatever is not rational.

Two formulas with the same normal form are equal wherever both are defined. The converse may fail.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import lcm

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from numeric_checks.arithmetic.calculus import expand
from numeric_checks.arithmetic.nodes import (
    ONE,
    ZERO,
    Node,
    Undefined,
    add,
    exp,
    ln,
    multiply,
    number,
    power,
    walk,
)

_HIGHEST_POWER = 400
_SMALL_PRIME_BITS = 12
_MOST_TERMS = 20_000


class TooLarge(ArithmeticError):
    """The normal form would be too long to be of use."""


@dataclass(frozen=True)
class Ratio:
    """In lowest terms."""

    top: fmpq_mpoly
    bottom: fmpq_mpoly

    def __add__(self, other: Ratio) -> Ratio:
        return _reduced(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __mul__(self, other: Ratio) -> Ratio:
        return _reduced(self.top * other.top, self.bottom * other.bottom)

    def __pow__(self, exponent: int) -> Ratio:
        if exponent < 0:
            return _reduced(self.bottom, self.top) ** -exponent
        if exponent > 1 and (len(self.top) + len(self.bottom) - 1) ** min(exponent, 4) > _MOST_TERMS:
            raise TooLarge
        return Ratio(self.top**exponent, self.bottom**exponent)


def _reduced(top: fmpq_mpoly, bottom: fmpq_mpoly) -> Ratio:
    if bottom.is_zero():
        raise Undefined
    if len(top) + len(bottom) > _MOST_TERMS:
        raise TooLarge
    common = top.gcd(bottom) * bottom.leading_coefficient()
    return Ratio(top / common, bottom / common)


class NormalForm:
    """Converts the given formulas and their parts. `atoms` are the formulas that the generators stand for.

    All of exp(q x), for one symbol x (or x = 1) and rational q, are powers of one atom.
    """

    def __init__(self, *roots: Node) -> None:
        nodes = list(walk(*roots))
        self._split = {node: _exponential_of_sum(node) for node in nodes if _is_compound_exponential(node)}
        nodes += walk(*self._split.values())
        self._exponents = {node: _linear_exponent(node) for node in nodes if node.op == "exp"}
        self._steps: dict[Node, int] = {}
        for exponent in self._exponents.values():
            for x, rate in (exponent or {}).items():
                self._steps[x] = lcm(self._steps.get(x, 1), int(rate.q))
        room = len(self._steps) + sum(node.op not in ("number", "add", "multiply") for node in nodes)
        room += sum(len(_primes(n.args[0].data)) for n in nodes if n.op == "ln" and n.args[0].op == "number")
        self.ring = fmpq_mpoly_ctx.get(("x", room + 1), "lex")
        self.atoms: list[Node] = []
        self.divisors: list[Ratio] = []  # what must not vanish for the formulas to be defined
        self.radicands: list[Ratio] = []  # what must be positive
        self._one = self.ring.constant(1)
        self._done: dict[Node, Ratio] = {}

    def of(self, node: Node) -> Ratio:
        if node not in self._done:
            self._done[node] = self._convert(node)
        return self._done[node]

    def formula(self, polynomial: fmpq_mpoly) -> Node:
        return add(
            multiply([number(c), *(power(a, number(k)) for a, k in zip(self.atoms, degrees, strict=False))])
            for degrees, c in polynomial.terms()
        )

    def without_radicals(self, ratio: Ratio) -> Ratio:
        """With z^q replaced by b, for each atom z = b^(1/q), outermost first."""
        for index, atom in reversed(list(enumerate(self.atoms))):
            if atom.op == "power" and atom.args[1].op == "number" and atom.args[1].data.p == 1:
                ratio = self._lowered(ratio.top, index) * self._lowered(ratio.bottom, index) ** -1
        return ratio

    def _lowered(self, polynomial: fmpq_mpoly, index: int) -> Ratio:
        base, exponent = self.atoms[index].args
        total = Ratio(self.ring.constant(0), self._one)
        for degrees, coefficient in polynomial.terms():
            whole, rest = divmod(int(degrees[index]), int(exponent.data.q))
            term = self.ring.term(coefficient, (*degrees[:index], rest, *degrees[index + 1 :]))
            total += Ratio(term, self._one) * self.of(base) ** whole
        return total

    def _convert(self, node: Node) -> Ratio:
        match node.op:
            case "number":
                return Ratio(self.ring.constant(node.data), self._one)
            case "add" | "multiply":
                total = self.of(node.args[0])
                for arg in node.args[1:]:
                    total = total + self.of(arg) if node.op == "add" else total * self.of(arg)
                return total
            case "power" if node.args[1].op == "number" and abs(node.args[1].data.p) <= _HIGHEST_POWER:
                return self._power(node.args[0], node.args[1].data)
            case "ln" if node.args[0].op == "number":
                total = self.of(ZERO)
                for prime, multiplicity in _primes(node.args[0].data):
                    total += self._atom(ln(number(prime))) * self.of(number(multiplicity))
                return total
            case "exp" if node in self._split:
                return self.of(self._split.pop(node))
            case "positive":
                self.radicands.append(self.of(node.args[0]))
                return self.of(node.args[0])
            case "exp" if (exponent := self._exponents[node]) is not None:
                degrees = {x: int((rate * self._steps[x]).p) for x, rate in exponent.items()}
                if all(abs(degree) <= _HIGHEST_POWER for degree in degrees.values()):
                    total = self.of(ONE)
                    for x, degree in degrees.items():
                        total *= self._atom(exp(x / number(self._steps[x]))) ** degree
                    return total
        return self._atom(node)

    def _power(self, base: Node, exponent: fmpq) -> Ratio:
        inner = self.of(base)
        if exponent.q != 1:
            self.radicands.append(inner)
            inner = self._atom(power(base, number(1 / fmpq(exponent.q))))
        elif exponent < 0:
            self.divisors.append(inner)
        return inner ** int(exponent.p)

    def _atom(self, node: Node) -> Ratio:
        if node not in self.atoms:
            self.atoms.append(node)
        return Ratio(self.ring.gen(self.atoms.index(node)), self._one)


def _primes(value: fmpq) -> list[tuple[int, int]]:
    """Its factors and their multiplicities. Large factors are left unsplit."""
    above, below = (part.factor_smooth(_SMALL_PRIME_BITS) for part in (value.p, value.q))
    return [*((int(p), int(k)) for p, k in above), *((int(p), -int(k)) for p, k in below)]


def _is_compound_exponential(node: Node) -> bool:
    return node.op == "exp" and not node.uses and node.args[0].op != "number"


def _exponential_of_sum(node: Node) -> Node:
    """exp(p + q ln 2) as exp(p) 2^q, for a constant exponent."""
    exponent = tidy(node.args[0])
    return multiply(map(exp, exponent.args)) if exponent.op == "add" else exp(exponent)


def _linear_exponent(node: Node) -> dict[Node, fmpq] | None:
    """{1: p, x: q} for exp(p + q x)."""
    argument = node.args[0]
    if argument.op == "number":
        return {ONE: argument.data}
    symbols = [part for part in walk(argument) if part.op == "symbol"]
    terms = expand(argument, symbols[0]) if len(symbols) == 1 else None
    if terms is None or any(k > 1 or not r.is_zero or c.op != "number" for (k, r), c in terms.items()):
        return None
    return {symbols[0] if degree else ONE: c.data for (degree, _), c in terms.items()}


def tidy(node: Node) -> Node:
    """The same formula in lowest terms: a plain number, if that is what it comes to."""
    if node.op == "number":
        return node
    try:
        form = NormalForm(node)
        ratio = form.without_radicals(form.of(node))
    except TooLarge:
        return node
    return form.formula(ratio.top) / form.formula(ratio.bottom)
