"""The integrals to infinity that are known to be finite: the theorem writes them, or they decay fast."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import Monomial, Poly, Rational
from symbolic.algebra.signs import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, Sign
from symbolic.checker.derivative import NotDifferentiable, is_improper
from symbolic.checker.regularity import written_integrals
from symbolic.checker.rejection import Rejected
from symbolic.statement.expressions import ONE, TIME, Expr, State, Steady
from symbolic.statement.trees import free_names, has_state, rebuild

if TYPE_CHECKING:
    from symbolic.checker.meanings import Scope


def doubtful_tails(scope: Scope, poly: Poly) -> set[int]:
    """Its integrals to infinity that are not known to be finite."""
    algebra = scope.algebra
    integrals = (index for index in poly.atoms if algebra.atoms[index].kind == "integral")
    tails = (index for index in integrals if any(map(algebra.is_infinite, algebra.bound_by(index)[1:])))
    slow = {index for index in tails if not _decays(algebra, index)}
    return slow and slow.difference(_written(scope))


def is_explicit(algebra: Algebra, index: int) -> bool:
    """Whether it holds no unspecified function or profile, which its being finite could restrict."""
    atom = algebra.atoms[index]
    inner = (other for part in atom.parts for other in part.atoms) if atom.kind != "variable" else ()
    return atom.kind not in ("call", "steady") and all(is_explicit(algebra, other) for other in inner)


def is_closed(scope: Scope, tree: Expr) -> bool:
    """Whether it has a value outside every binder, and the same one in this scope."""
    names = free_names(tree)
    return names.isdisjoint(scope.bound) and names - {TIME.name} <= scope.setting.symbol_signs.keys()


def _written(scope: Scope) -> Iterator[int]:
    """One that holds states is read at a constant history, where it restricts the unspecified functions."""
    algebra = scope.algebra
    for integral in written_integrals(scope.setting.theorem):
        if is_improper(integral) and is_closed(scope, integral):
            with suppress(ArithmeticError, NotDifferentiable, Rejected):
                for index in _summands(algebra, scope.value(_at_rest(integral))):
                    if not (has_state(integral) and is_explicit(algebra, index)):
                        yield index


def _at_rest(node: Expr) -> Expr:
    if isinstance(node, State):
        return ONE if node.age is None else Steady(node.name, node.age)
    return rebuild(node, _at_rest) if has_state(node) else node


def _summands(algebra: Algebra, finite: Poly) -> Iterator[int]:
    """Integrals that have one sign in a finite sum cannot cancel, so each is finite."""
    groups = finite.collect(lambda index: algebra.atoms[index].kind == "integral")
    sign = Sign.total(algebra.monomial_sign(key) * algebra.sign(size) for key, size in groups.items() if key)
    for key, size in groups.items() if sign.is_one_sided else ():
        if (index := Poly({key: 1}).as_atom()) is not None and algebra.sign(size).is_strict:
            yield index


def _decays(algebra: Algebra, index: int) -> bool:
    """Whether it is the integral of v^n*exp(-c*v^p - ...) from a nonnegative age on."""
    bound, integrand = algebra.atoms[index].parts
    (variable,), factors = bound.atoms, dict(integrand.first()[0])
    return (
        factors.pop(variable, 0) >= 0
        and all(algebra.atoms[other].kind == "exp" for other in factors)
        and algebra.atom_sign(variable).within(NONNEGATIVE)
        and trend(algebra, tuple(factors.items()), variable) is NEGATIVE
    )


def trend(algebra: Algebra, monomial: Monomial, variable: int) -> Sign:
    """Nonpositive if its modulus does not rise with the variable, and negative if it also falls to 0."""
    return Sign.total(
        _trend(algebra, index, exponent, variable)
        for index, exponent in monomial
        if variable in algebra.inside[index]
    )


def _trend(algebra: Algebra, index: int, exponent: Rational, variable: int) -> Sign:
    atom = algebra.atoms[index]
    if index == variable:
        return Sign.of(exponent)
    if atom.kind == "integral" and variable not in algebra.nested(*algebra.bound_by(index)[1:]):
        inner = trend(algebra, atom.parts[1].first()[0], variable)
        is_monotone = inner.within(NONPOSITIVE) and algebra.sign(atom.parts[1]).is_one_sided
        return inner if is_monotone and exponent > 0 else ANY
    powers = atom.parts[0].powers_of(variable) if atom.kind in ("sum", "exp") else {}
    if not powers or min(powers) < 0 or variable in algebra.nested(*powers.values()):
        return ANY
    if atom.kind == "sum":
        rises = Sign.total(map(algebra.sign, powers.values())).is_strict
        unbounded = algebra.sign(powers[max(powers)]).is_strict
        return (NEGATIVE if unbounded else NONPOSITIVE) if rises and exponent < 0 else ANY
    return Sign.of(exponent) * Sign.total(algebra.sign(part) for power, part in powers.items() if power)
