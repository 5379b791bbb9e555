"""The values of states and of equilibrium coordinates, as far as the model and the `at` line give them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from symbolic.algebra.atoms import Atom
from symbolic.algebra.polynomials import NIL, Poly
from symbolic.algebra.signs import NONNEGATIVE, POSITIVE, Sign
from symbolic.checker.rejection import Rejected
from symbolic.statement.expressions import Expr, State, Steady
from symbolic.statement.trees import at_equilibrium

if TYPE_CHECKING:
    from symbolic.checker.meanings import Scope


def ages_of(scope: Scope, node: State | Steady) -> tuple[Poly, ...]:
    equation = scope.setting.equations.get(node.name)
    if equation is None or (equation.age is None) != (node.age is None):
        raise Rejected(f"{node.name} is not a state with these arguments")
    return () if node.age is None else (scope.algebra.lowest_terms(scope.required(node.age, NONNEGATIVE)),)


def unknown_value(scope: Scope, state: str, atom: Atom, sign: Sign) -> Poly:
    """The value of an atom that has this sign, unless it may be that of a density with no inflow at age 0."""
    algebra = scope.algebra
    if state not in scope.setting.without_inflow:
        return algebra.value(atom, sign)
    value = algebra.value(atom, NONNEGATIVE)
    if algebra.sign(atom.parts[-1]) is POSITIVE:
        algebra.learn(value, sign)
    return value


def state_value(scope: Scope, node: State) -> Poly:
    """The present value of a renewal state, or of a density at age 0, is what its equation says."""
    algebra, ages = scope.algebra, ages_of(scope, node)
    time = algebra.lowest_terms(scope.value(node.time))
    equation, sign = scope.setting.equations[node.name], scope.setting.state_signs[node.name]
    given = equation.right if equation.kind == "renewal" else equation.boundary if ages == (NIL,) else None
    if given is not None and time == algebra.time:
        poly = _unfold(scope, ("state", node.name), given, {})
        if poly is not None:
            _take_as(scope, poly, node.name)
            return poly
    return unknown_value(scope, node.name, Atom("state", node.name, (time, *ages)), sign)


def _take_as(scope: Scope, given: Poly, name: str) -> None:
    """A state is positive, and so is the formula that gives it. If that may bind the parameters, it is
    an assumption, and is learnt only by a step that divides by the state or takes its logarithm."""
    algebra = scope.algebra
    constants = [index for index, _ in given.content() if index not in algebra.varying]
    is_plain = all(algebra.atom_sign(index).is_strict for index in constants)
    if is_plain and algebra.sign(given).within(NONNEGATIVE):
        algebra.learn(given, POSITIVE)
    else:
        scope.setting.assumed.add(f"the formula that gives {name} is positive")


def steady_value(scope: Scope, node: Steady) -> Poly:
    setting, ages = scope.setting, ages_of(scope, node)
    if setting.theorem.equilibrium is None or setting.theorem.equilibrium.to_infer:
        raise Rejected("the theorem names no equilibrium")
    if node.name in setting.fixed:
        poly = _unfold(scope, ("fixed", node.name), setting.fixed[node.name], {})
        if poly is None or scope.algebra.varies(poly) or (ages and poly):
            raise Rejected(f"{node.name} is not fixed at a constant")
        return poly
    profile = _profile(scope, node.name, ages[0]) if ages and ages[0] else None
    return profile or _steady_unknown(scope, node.name, *ages)


def _steady_unknown(scope: Scope, name: str, *ages: Poly) -> Poly:
    return unknown_value(scope, name, Atom("steady", name, ages), POSITIVE)


def _profile(scope: Scope, name: str, age: Poly) -> Poly | None:
    """s*(age) = s*(0)*exp(integral of s*'/s*), when s*'/s* does not hold s* itself."""
    algebra, equation = scope.algebra, scope.setting.equations[name]
    if name in scope.setting.without_inflow:
        return None
    variable = algebra.variable(equation.age or "", NIL, age)
    here = Poly.atom(variable)
    slope = _unfold(scope, ("profile", name), at_equilibrium(equation.right), {equation.age or "": here})
    if slope is None:
        return None
    growth = slope * Poly.atom(algebra.number(Atom("steady", name, (here,)), POSITIVE), -1)
    if any(
        algebra.atoms[i].kind == "steady" and algebra.atoms[i].name == name for i in algebra.nested(growth)
    ):
        return None
    return _steady_unknown(scope, name, NIL) * algebra.exp(algebra.integrate(growth, variable))


def _unfold(scope: Scope, key: tuple[str, str], definition: Expr, bound: Mapping[str, Poly]) -> Poly | None:
    """The value of a tree from the model, which no local name may capture; None inside itself."""
    unfolding = scope.setting.unfolding
    if key in unfolding:
        return None
    unfolding.add(key)
    try:
        return scope.afresh(bound).value(definition)
    finally:
        unfolding.discard(key)
