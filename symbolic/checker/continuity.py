"""Continuity in one variable, read from the normal form.

An elementary formula is continuous where it is defined. An integral between finite limits is so if its
integrand is, up to the limits. One to infinity is so by dominated convergence, if its integrand does not
rise with the variable and the integral at 0 is known to be finite.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import NIL, Monomial, Poly, Rational
from symbolic.algebra.signs import ANY, NEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, Sign
from symbolic.checker.derivative import NotDifferentiable, is_improper
from symbolic.checker.regularity import breaks_in_states, written_integrals
from symbolic.checker.rejection import Rejected, demand
from symbolic.statement.expressions import ONE, TIME, Call, Expr, Integral, State, Steady
from symbolic.statement.trees import free_names, has_state, rebuild, states_in, substitute, walk

if TYPE_CHECKING:
    from symbolic.checker.meanings import Scope


def limit_at(outer: Scope, inner: Scope, name: str, tree: Expr, point: Expr) -> Poly:
    """The value at a point, of a tree that is continuous there and wherever `inner` lets `name` range."""
    algebra, (variable,) = outer.algebra, inner.bound[name].atoms
    value, place = outer.value(substitute(tree, {name: point})), outer.value(point)
    require_continuous(inner, name, tree, place)
    # The integral of x*exp(-x*a) has the form 1 for x > 0, but is 0 at 0.
    approached = algebra.substitute(inner.value(tree), {variable: place})
    demand(algebra.is_zero(value - approached), "a function jumps")
    return value


def require_continuous(scope: Scope, name: str, tree: Expr, *points: Poly) -> None:
    """Wherever the scope lets `name` range, and up to these points."""
    (variable,) = scope.bound[name].atoms
    continuity = _Continuity(scope, variable)
    for point in (scope.bound[name], *points):
        continuity.require(scope.value(tree), {variable: point})


def is_continuous_in_states(scope: Scope, *trees: Expr) -> bool:
    """Up to the edge on which the states that `at` fixes may be zero, wherever the trees are defined."""
    setting = scope.setting
    suspects = [node for node in walk(*trees) if isinstance(node, Call | Integral) and has_state(node)]
    vanishing = {
        state
        for state in states_in(*suspects) & setting.fixed.keys()
        if scope.sign(setting.fixed[state]) is not POSITIVE
    }
    return not any(breaks_in_states(node, setting.kernels, vanishing) for node in suspects)


class _Continuity:
    def __init__(self, scope: Scope, variable: int) -> None:
        self.scope, self.algebra, self.variable = scope, scope.algebra, variable

    def require(self, poly: Poly, point: Mapping[int, Poly]) -> None:
        """Jointly in the variables to which `point` gives values."""
        algebra = self.algebra
        below = {index for monomial in poly.terms for index, exponent in monomial if exponent < 0}
        for index in sorted(poly.atoms):
            atom = algebra.atoms[index]
            if algebra.inside[index].isdisjoint(point):
                continue
            if atom.kind == "integral":
                self._integral(index, point)
            elif atom.kind != "variable":
                for part in atom.parts:
                    self.require(part, point)
            if atom.kind == "log":
                algebra.require(algebra.substitute(atom.parts[0], point), NONZERO)
            if index in below:
                algebra.require(algebra.substitute(Poly.atom(index), point), NONZERO)

    def _integral(self, index: int, point: Mapping[int, Poly]) -> None:
        algebra = self.algebra
        name, *limits = algebra.bound_by(index)
        for limit in limits:
            self.require(limit, point)
        moves = self._holds(algebra.atoms[index].parts[1], point)
        if moves and any(map(algebra.is_infinite, limits)):
            self._require_dominated(index, point)
            return
        ends = [algebra.substitute(limit, point) for limit in limits]
        runner = algebra.variable(name, *ends)
        integrand = algebra.open_integral(index, runner)
        for limit, end in zip(limits, ends, strict=True):
            if moves or self._holds(limit, point):
                self.require(integrand, {**point, runner: end})
        if moves:
            self.require(integrand, {**point, runner: Poly.atom(runner)})

    def _holds(self, poly: Poly, point: Mapping[int, Poly]) -> bool:
        """Whether one of these variables occurs, other than in the range of another variable."""
        for index in poly.atoms:
            atom = self.algebra.atoms[index]
            parts = () if atom.kind == "variable" else atom.parts
            if atom.kind == "integral":
                parts += self.algebra.bound_by(index)[1:]
            if index in point or any(self._holds(part, point) for part in parts):
                return True
        return False

    def _require_dominated(self, index: int, point: Mapping[int, Poly]) -> None:
        algebra, variable = self.algebra, self.variable
        is_alone = algebra.inside[index].intersection(point) == {variable}
        has_fixed_limits = variable not in algebra.nested(*algebra.bound_by(index)[1:])
        integrand = algebra.atoms[index].parts[1].first()[0]
        demand(
            is_alone and has_fixed_limits and trend(algebra, integrand, variable).within(NONPOSITIVE),
            "an integral to infinity may not be continuous",
        )
        self.require(Poly({integrand: 1}), {variable: NIL})
        largest = algebra.substitute(Poly.atom(index), {variable: NIL})
        demand(
            all(algebra.atoms[other].kind != "integral" or other in self._finite for other in largest.atoms),
            "an integral to infinity may diverge at 0, as the theorem does not write it there",
        )

    @cached_property
    def _finite(self) -> set[int]:
        """The parts of the integrals to infinity that the theorem writes, at a constant history."""
        scope, found = self.scope, set[int]()
        known = {TIME.name, *scope.setting.symbol_signs} - scope.bound.keys()
        for integral in written_integrals(scope.setting.theorem):
            if is_improper(integral) and free_names(integral) <= known:
                with suppress(ArithmeticError, NotDifferentiable, Rejected):
                    found.update(_summands(self.algebra, scope.value(_at_rest(integral))))
        return found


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
