"""Rigorous signs: of a constant, and of a formula for all positive values of its symbols.

None always means "not decided".
"""

from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_poly

from numeric_checks.arithmetic.balls import enclose
from numeric_checks.arithmetic.nodes import Node, number, walk
from numeric_checks.arithmetic.normal_form import NormalForm, Ratio, TooLarge, tidy

_BITS = (30, 120, 480, 4000)
_BITS_WITH_QUADRATURE = (20, 60, 280)


def precisions_for(constant: Node) -> tuple[int, ...]:
    has_quadrature = any(node.op in ("integral", "improper") for node in walk(constant))
    return _BITS_WITH_QUADRATURE if has_quadrature else _BITS


def is_finite(constant: Node) -> bool:
    return constant.op == "number" or any(enclose(constant, bits).is_finite() for bits in (4, 60))


def sign_of(constant: Node) -> int | None:
    if constant.op == "number":
        return constant.sign
    for attempt, bits in enumerate(precisions_for(constant)):
        ball = enclose(constant, bits)
        if not ball.is_finite():
            if attempt:
                return None
        elif not ball.contains(0):
            return 1 if ball > 0 else -1
        elif attempt < 2 and (simpler := tidy(constant)).op == "number":
            return simpler.sign
    return None


class Sign(NamedTuple):
    """`direction` is 0 for a formula that vanishes identically. A strict sign has no zeros."""

    direction: int
    strict: bool


def sign_everywhere(node: Node) -> Sign | None:
    try:
        form = _Orthant(node)
        ratio = form.of(node)
        return form.sign(form.without_radicals(ratio)) if form.is_defined() else None
    except TooLarge:
        return None


def same_sign_everywhere(left: Node, right: Node) -> bool:
    """True if one is the other times a factor that is positive everywhere."""
    try:
        form = _Orthant(left, right)
        first, second = form.of(left), form.of(right)
        if not form.is_defined():
            return False
        if first.top.is_zero() or second.top.is_zero():
            return bool(first.top == second.top)
        return form.sign(first * second**-1) == Sign(1, True)
    except TooLarge:
        return False


class _Orthant(NormalForm):
    def is_defined(self) -> bool:
        signs = [self.sign(divisor) for divisor in self.divisors]
        return (
            all(is_finite(atom) if not atom.uses else _is_positive(atom) for atom in self.atoms)
            and all(sign is not None and sign.strict for sign in signs)
            and all(self.sign(radicand) == Sign(1, True) for radicand in self.radicands)
        )

    def sign(self, ratio: Ratio) -> Sign | None:
        if ratio.top.is_zero():
            return Sign(0, False)
        top, bottom = self._sign_of_product(ratio.top), self._sign_of_product(ratio.bottom)
        if top is None or bottom is None or not bottom.strict:
            return None
        return Sign(top.direction * bottom.direction, top.strict)

    def _sign_of_product(self, polynomial: fmpq_mpoly) -> Sign | None:
        if direction := self._strict_sign(polynomial):
            return Sign(direction, True)
        content, factors = polynomial.factor()
        direction, strict = number(content).sign, True
        for factor, multiplicity in factors:
            own = self._strict_sign(factor)
            if own is None and multiplicity % 2:
                return None
            direction *= (own or 1) ** multiplicity
            strict &= own is not None
        return Sign(direction, strict)

    def _strict_sign(self, polynomial: fmpq_mpoly) -> int | None:
        """By the signs of the coefficients, or in one variable by the absence of positive roots."""
        if direction := self._sign_of_coefficients(polynomial):
            return direction
        generators = list(self.ring.gens())
        for index, atom in enumerate(self.atoms):
            if atom.op == "exp" and atom.uses and atom.args[0].sign > 0:
                generators[index] += 1  # the exponential of a positive number is 1 + z, with z > 0
        shifted = polynomial.compose(*generators)
        return self._sign_of_coefficients(shifted) or self._sign_without_roots(shifted)

    def _sign_of_coefficients(self, polynomial: fmpq_mpoly) -> int | None:
        moving = [bool(atom.uses) for atom in self.atoms]
        moving += [False] * (self.ring.nvars() - len(moving))
        coefficients: dict[tuple[int, ...], fmpq_mpoly] = {}
        for degrees, c in polynomial.terms():
            key = tuple(k * moves for k, moves in zip(degrees, moving, strict=True))
            constant = self.ring.term(c, tuple(k - own for k, own in zip(degrees, key, strict=True)))
            coefficients[key] = coefficients.get(key, 0) + constant
        signs = {sign_of(self.formula(coefficient)) for coefficient in coefficients.values()} - {0}
        return signs.pop() if len(signs) == 1 else None

    def _sign_without_roots(self, polynomial: fmpq_mpoly) -> int | None:
        present = [index for index, degree in enumerate(polynomial.degrees()) if degree > 0]
        if len(present) != 1 or not self.atoms[present[0]].uses:
            return None
        terms = {int(degrees[present[0]]): c for degrees, c in polynomial.terms()}
        single = fmpq_poly([terms.get(k, 0) for k in range(min(terms), max(terms) + 1)])
        if any(root.imag.contains(0) and not root.real < 0 for root, _ in single.complex_roots()):
            return None
        return number(terms[max(terms)]).sign


def _is_positive(atom: Node) -> bool:
    """Whether an atom that moves is defined and positive everywhere, given that the radicands are."""
    if atom.op == "exp":
        form = _Orthant(atom.args[0])
        form.of(atom.args[0])
        return form.is_defined()
    return atom.op == "symbol" or (
        atom.op == "power" and atom.args[1].op == "number" and atom.args[1].data.q != 1
    )
