"""Logarithms, exponentials and powers, split over products and sums so that equal values meet."""

from math import floor
from typing import Any

from flint import arb, fmpq

from symbolic.algebra.atoms import Atom
from symbolic.algebra.budget import NODE, budget
from symbolic.algebra.factoring import integer_factors
from symbolic.algebra.fractions import Fractions, Undefined
from symbolic.algebra.polynomials import NIL, UNIT, Monomial, Poly, Rational
from symbolic.algebra.signs import ANY, NONNEGATIVE, POSITIVE, Sign

MAX_JOINED_LOGS = 4


class Functions(Fractions):
    def __init__(self) -> None:
        super().__init__()
        self.solved: dict[int, Poly] = {}  # atoms that an equation has eliminated

    def value(self, atom: Atom, sign: Sign = ANY) -> Poly:
        index = self.number(atom, sign)
        return self.solved[index] if index in self.solved else Poly.atom(index)

    def call(self, name: str, arguments: tuple[Poly, ...], partials: tuple[int, ...]) -> Poly:
        for argument in arguments:
            self.require(argument, NONNEGATIVE)
        atom = Atom("call", name, tuple(map(self.lowest_terms, arguments)), partials)
        return NIL if self._vanishes(atom) else self.value(atom)

    def _vanishes(self, atom: Atom) -> bool:
        """If f(x, 0) = 0 for all x, so are its derivatives in x."""
        return any(
            (like.name, like.marks, known) == (atom.name, (), Sign.ZERO)
            and all(pattern[place - 1] is None for place in atom.marks)
            and all(fixed is None or fixed == given for given, fixed in zip(atom.parts, pattern, strict=True))
            for like, pattern, known in self.patterns
        )

    def log_size(self, nonzero: Poly) -> Poly:
        """ln |nonzero|, as a sum over its irreducible factors."""
        term = self.factored(nonzero)
        if not term:
            raise Undefined(nonzero, POSITIVE)
        monomial, size = term.first()
        parts = [self._log_of_atom(index).scaled(factor=exponent) for index, exponent in monomial]
        if abs(size) != 1:
            for prime, exponent in integer_factors(size).items():
                parts.append(self.value(Atom("log", parts=(Poly.constant(prime),))).scaled(factor=exponent))
        return Poly.total(parts)

    def _log_of_atom(self, index: int) -> Poly:
        atom = self.atoms[index]
        return atom.parts[0] if atom.kind == "exp" else self.value(Atom("log", parts=(self.opened(index),)))

    def log_gap(self, poly: Poly) -> Poly | None:
        """exp(poly) - 1, which has its sign, if `poly` is a sum of whole multiples of logarithms."""
        for monomial, size in poly.terms.items():
            is_log = len(monomial) == 1 and monomial[0][1] == 1 and self.atoms[monomial[0][0]].kind == "log"
            if (
                not is_log
                or size not in (1, -1, 2, -2)
                or not self.sign(self.atoms[monomial[0][0]].parts[0]).is_strict
            ):
                return None
        return self.exp(poly) - UNIT if 1 < len(poly) <= MAX_JOINED_LOGS else None

    def sign(self, poly: Poly) -> Sign:
        sign = super().sign(poly)
        if not sign.is_strict and (ball := self._enclosure(poly)) is not None and (ball > 0 or ball < 0):
            return POSITIVE if ball > 0 else -POSITIVE
        gap = None if sign.is_strict else self.log_gap(poly)
        return sign if gap is None else sign & self.sign(self.factored(gap))

    def _enclosure(self, poly: Poly) -> Any:
        """A ball around a pure number such as 3 - sqrt(5), or None. Balls compare true only if certain."""
        kinds = ("sum", "log", "exp")
        if any(self.atoms[index].kind not in kinds for top in poly.atoms for index in self.inside[top]):
            return None
        budget.spend(NODE * len(poly))
        total = arb(0)
        for monomial, size in poly.terms.items():
            term = arb(fmpq(size.numerator, size.denominator))
            for index, exponent in monomial:
                inner, kind = self._enclosure(self.atoms[index].parts[0]), self.atoms[index].kind
                base = inner if kind == "sum" else inner.exp() if kind == "exp" else abs(inner).log()
                term *= base ** arb(fmpq(exponent.numerator, exponent.denominator))
            total += term
        return total

    def exp(self, poly: Poly) -> Poly:
        terms = self.lowest_terms(poly).terms.items()
        return self.product(self._exp_of_term(monomial, size) for monomial, size in terms)

    def _exp_of_term(self, monomial: Monomial, size: Rational) -> Poly:
        atom = Atom("exp", parts=(Poly({monomial: 1}),))
        index = self.number(atom, POSITIVE)
        base = self._root_base(index)
        if not base:
            return self.power(self.solved[index], size) if index in self.solved else Poly.atom(index, size)
        if (plain := base.as_atom()) is not None:
            return Poly.atom(plain, size)
        whole = floor(size)
        return self.power(base, whole) * (Poly.atom(index, size - whole) if size != whole else UNIT)

    def power(self, base: Poly, exponent: Rational) -> Poly:
        """The base is known to be nonzero for a negative exponent, and positive for a fractional one."""
        if exponent.denominator != 1:
            return self.exp(self.log_size(base).scaled(factor=exponent)) if base or exponent < 0 else NIL
        if exponent < 0:
            return self.product([self.inverse(base, known_nonzero=True) ** int(-exponent)])
        return base ** int(exponent)
