"""The value of an expression along a solution."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from operator import add, mul
from typing import Protocol

import numpy as np

from numeric_checks.simulation.quadrature import Value, even_rule, graded_rule
from symbolic.statement.build import negate, subtract
from symbolic.statement.expressions import (
    INFINITY,
    TIME,
    ZERO,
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
    State,
    Steady,
    Sum,
    Symbol,
)
from symbolic.statement.model import Definition
from symbolic.statement.trees import free_names, substitute, walk

INNER_PANELS = 4  # for an integral inside another, whose cost multiplies
FAR = 30.0  # this many scales out an integrand has died away, and inf*0 there means 0
_PROBE = 2.0 ** np.arange(-24, 32)
_BUILT_IN: dict[str, Callable[[Value], Value]] = {
    "ln": np.log,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "g": lambda x: x - 1 - np.log(x),
}


class SimulationError(Exception):
    """The model cannot be simulated with these values. The arguments are the cause and a remedy."""

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.remedy = remedy


class Source(Protocol):
    """Where the values of the states come from."""

    def state(self, name: str, time: Value, age: Value | None) -> Value: ...


@dataclass
class Setting:
    """Concrete parameters and functions, and what has been worked out from them."""

    parameters: Mapping[str, float]
    functions: Mapping[str, Definition]  # a body is free only in the function's own variables
    equilibrium: Source | None = None
    max_age: float = np.inf
    panels: int = 8
    scales: dict[Integral, float] = field(default_factory=dict)
    _calls: dict[Call, Expr] = field(default_factory=dict, init=False)
    _jumps: dict[Integral, Expr | None] = field(default_factory=dict, init=False)
    _age_integrals: dict[Integral, bool] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        self.forget_equilibrium_values()

    def forget_equilibrium_values(self) -> None:
        """Call this after the equilibrium moves: constants are worked out once, and may depend on it."""
        self.constants = Scope(self, None, None, "", 0)
        self.constants.known.update({Symbol(name): np.float64(x) for name, x in self.parameters.items()})

    def at(self, time: float, source: Source | None) -> Scope:
        return self.constants.bind(TIME.name, np.float64(time), source)

    def meaning(self, call: Call) -> Expr:
        if call not in self._calls:
            function = self.functions[call.name]
            body = function.body
            for position in call.partials:
                variable = function.variables[position - 1]
                body = Derivative(body, variable, Symbol(variable))
            self._calls[call] = substitute(body, dict(zip(function.variables, call.arguments, strict=True)))
        return self._calls[call]

    def jump(self, integral: Integral) -> Expr | None:
        """The birth time of the state in the integrand. Where it is 0 the initial data end, and the
        integrand may jump."""
        if integral not in self._jumps:
            births = (subtract(n.time, n.age or ZERO) for n in walk(integral.body) if isinstance(n, State))
            visible = free_names(integral.body)
            usable = (b for b in births if integral.variable in free_names(b) and free_names(b) <= visible)
            self._jumps[integral] = next(usable, None)
        return self._jumps[integral]

    def is_over_age(self, integral: Integral) -> bool:
        if integral not in self._age_integrals:
            ages = (node.age for node in walk(integral.body) if isinstance(node, State | Steady))
            self._age_integrals[integral] = Symbol(integral.variable) in ages
        return self._age_integrals[integral]


@dataclass(eq=False)
class Scope:
    """Binds one name. A node that does not mention it is evaluated, once, by an enclosing scope."""

    setting: Setting
    source: Source | None
    parent: Scope | None
    name: str
    axes: int
    known: dict[Expr, Value] = field(default_factory=dict)

    def bind(self, name: str, value: Value, source: Source | None = None) -> Scope:
        axes = max(self.axes, value.ndim)
        return Scope(self.setting, source or self.source, self, name, axes, {Symbol(name): value})

    def value(self, node: Expr) -> Value:
        found = self.known.get(node)
        if found is None:
            if self.parent is not None and self.name not in free_names(node):
                return self.parent.value(node)
            found = self.known[node] = self._compute(node)
        return found

    def _compute(self, node: Expr) -> Value:
        match node:
            case Product(factors):
                return reduce(mul, map(self.value, factors))
            case Sum(terms):
                return reduce(add, map(self.value, terms))
            case Negation(operand):
                return -self.value(operand)
            case State(name, time, age) if self.source is not None:
                return self.source.state(name, self.value(time), age and self.value(age))
            case Quotient(numerator, denominator):
                return self.value(numerator) / self.value(denominator)
            case Named(_, _, body):
                return self.value(body)
            case Power(base, exponent):
                return self.value(base) ** self.value(exponent)
            case Apply(function, argument):
                return _BUILT_IN[function](self.value(argument))
            case Call():
                return self.value(self.setting.meaning(node))
            case Integral():
                return self._integral(node)
            case Number(value):
                return np.float64(value) if abs(value) < 10**308 else np.float64(np.inf)
            case Infinity():
                return np.float64(np.inf)
            case Derivative():
                return self._derivative(node)
            case Steady(name, age) if self.setting.equilibrium is not None:
                return self.setting.equilibrium.state(name, 0.0, age and self.value(age))
            case Steady(name, _):
                raise SimulationError(f"{name}_star is used, but no equilibrium was found")
            case Symbol(name) | State(name, _, _):
                raise SimulationError(f"{name} has no value here")
        raise SimulationError("a time derivative cannot be evaluated here")

    def _derivative(self, node: Derivative) -> Value:
        def at(point: Value) -> Value:
            return self.bind(node.variable, point).value(node.body)

        point = self.value(node.point)
        if not any(isinstance(part, Derivative | Call | State | Steady) for part in walk(node.body)):
            return np.imag(at(point + 1e-100j)) * 1e100  # the complex step has no cancellation
        step = 1e-5 * np.where(point == 0, 1e-2, np.abs(point))
        return (4 * at(point + step) - 3 * at(point) - at(point + 2 * step)) / (2 * step)

    def _integral(self, node: Integral) -> Value:
        low, high = self.value(node.low), self.value(node.high)
        panels = self.setting.panels if self.axes == 0 else INNER_PANELS
        if node.low is negate(INFINITY):
            return self._to_infinity(node, high, -1.0, panels)
        if node.high is INFINITY:
            return self._to_infinity(node, low, 1.0, panels)
        pieces = _pieces(low, high, self._jump(node))
        rules = (even_rule(start, end, panels, self.axes) for start, end in pieces)
        return sum((weights * self._integrand(node, points)).sum(axis=0) for points, weights in rules)

    def _to_infinity(self, node: Integral, origin: Value, direction: float, panels: int) -> Value:
        scale = self._scale(node, origin, direction)
        reach = np.maximum(self.setting.max_age - origin, 0) if self.setting.is_over_age(node) else np.inf
        jump = self._jump(node)
        total = np.float64(0)
        for near, far in _pieces(0.0, reach, None if jump is None else direction * (jump - origin)):
            distances, weights = graded_rule(near, far, scale, panels, self.axes)
            parts = weights * self._integrand(node, origin + direction * distances)
            total = total + np.where((distances > FAR * scale) & ~np.isfinite(parts), 0, parts).sum(axis=0)
        return total

    def _integrand(self, node: Integral, points: Value) -> Value:
        return self.bind(node.variable, points).value(node.body)

    def _scale(self, node: Integral, origin: Value, direction: float) -> float:
        """The distance that holds most of the integral. It only places the nodes, so it is found once."""
        scales = self.setting.scales
        if node not in scales:
            distances = _PROBE.reshape((-1,) + (1,) * self.axes)
            parts = np.abs(distances * self._integrand(node, origin + direction * distances))
            masses = np.cumsum(np.where(np.isfinite(parts), parts, 0).reshape(len(_PROBE), -1).sum(axis=1))
            if not masses[-1] > 1e-100:
                return 1.0
            scales[node] = float(_PROBE[np.searchsorted(masses, 0.9 * masses[-1])])
        return scales[node]

    def _jump(self, node: Integral) -> Value | None:
        birth = self.setting.jump(node)
        if birth is None:
            return None
        at_zero, at_one = (self.bind(node.variable, np.float64(x)).value(birth) for x in (0, 1))
        return at_zero / (at_zero - at_one)


def _pieces(low: Value, high: Value, cut: Value | None) -> list[tuple[Value, Value]]:
    if cut is None or not ((low < cut) & (cut < high)).any():
        return [(low, high)]
    cut = np.minimum(np.maximum(cut, low), high)
    return [(low, cut), (cut, high)]
