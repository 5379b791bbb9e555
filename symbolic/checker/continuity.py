"""Continuity in one variable, read from the normal form.

An elementary formula is continuous where it is defined. An integral between finite limits is so if its
integrand is, up to the limits. One to infinity is so by dominated convergence, if its integrand does not
rise with the variable and the integral at 0 is known to be finite.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from itertools import filterfalse, product
from typing import TYPE_CHECKING

from symbolic.algebra.polynomials import NIL, Poly
from symbolic.algebra.signs import NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE
from symbolic.checker.convergence import doubtful_tails, is_closed, trend
from symbolic.checker.derivative import is_infinite, slope_at
from symbolic.checker.regularity import breaks_in_states, is_under_integral
from symbolic.checker.rejection import demand
from symbolic.statement.expressions import Call, Derivative, Expr, Integral, State, Steady, Symbol
from symbolic.statement.trees import free_names, has_state, states_in, substitute, walk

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


def require_continuous_slope(scope: Scope, node: Derivative) -> None:
    """Differentiating under the sign is taken for granted, but not at a point that may be 0."""
    if is_under_integral(node.body, node.variable) and scope.sign(node.point) is not POSITIVE:
        point, name = scope.required(node.point, NONNEGATIVE), node.variable
        slope = slope_at(node.body, name, Symbol(name), scope.setting.theorem.model, scope.setting.assumed)
        runner = scope.algebra.variable(name, may_be_zero=True)  # so that no closed form divides by it
        require_continuous(scope.binding({name: Poly.atom(runner)}), name, slope, point)


def require_continuous_weights(scope: Scope, functional: Expr) -> None:
    """Integration by parts reads a weight at the limits. One that is explicit must not jump there."""
    for node in walk(functional):
        if isinstance(node, Integral) and has_state(node) and is_closed(scope, node):
            name, limits = node.variable, (node.low, node.high)
            weights = (part for part in walk(node.body) if _is_explicit_integral(part, name))
            for weight, limit in product(weights, filterfalse(is_infinite, limits)):
                if is_closed(scope, substitute(weight, {name: limit})):
                    runner = scope.algebra.variable(name, *map(scope.limit, limits))
                    limit_at(scope, scope.binding({name: Poly.atom(runner)}), name, weight, limit)


def _is_explicit_integral(node: Expr, name: str) -> bool:
    """Whether it has the name under its sign, and no state or unspecified function."""
    return (
        isinstance(node, Integral)
        and name in free_names(node.body) - {node.variable}
        and not any(isinstance(part, Call | State | Steady) for part in walk(node))
    )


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
            if atom.kind == "call" and atom.name in self.scope.setting.kernels:
                demand(not self._holds(Poly.atom(index), {self.variable}), "a kernel need not be continuous")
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

    def _holds(self, poly: Poly, variables: Collection[int]) -> bool:
        """Whether one of these variables occurs, other than in the range of another variable."""
        for index in poly.atoms:
            atom = self.algebra.atoms[index]
            parts = () if atom.kind == "variable" else atom.parts
            if atom.kind == "integral":
                parts += self.algebra.bound_by(index)[1:]
            if index in variables or any(self._holds(part, variables) for part in parts):
                return True
        return False

    def _require_dominated(self, index: int, point: Mapping[int, Poly]) -> None:
        algebra, variable = self.algebra, self.variable
        is_alone = algebra.inside[index].intersection(point) == {variable}
        has_fixed_limits = variable not in algebra.nested(*algebra.bound_by(index)[1:])
        integrand = algebra.atoms[index].parts[1]
        is_greatest_at_zero = algebra.atom_sign(variable).within(NONNEGATIVE) and trend(
            algebra, integrand.first()[0], variable
        ).within(NONPOSITIVE)
        demand(
            is_alone and has_fixed_limits and is_greatest_at_zero,
            "an integral to infinity may not be continuous",
        )
        self.require(integrand, {variable: NIL})
        demand(
            not doubtful_tails(self.scope, algebra.substitute(Poly.atom(index), {variable: NIL})),
            "an integral to infinity may diverge at 0, as the theorem does not write it there",
        )
