"""Concrete functions, equilibria, histories and age profiles, in terms of named coordinates."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Literal, NamedTuple

from numeric_checks.arithmetic.calculus import affine_parts, integral, substitute
from numeric_checks.arithmetic.nodes import ONE, ZERO, Node, bound, exp, number, symbol
from numeric_checks.instances.designs import Design
from numeric_checks.instances.scopes import Scope, Unsupported
from numeric_checks.instances.shapes import concrete
from numeric_checks.instances.survey import Survey
from symbolic.statement import expressions as tree
from symbolic.statement.expressions import TIME, Expr
from symbolic.statement.model import Equation
from symbolic.statement.trees import unnamed, walk

Role = Literal[
    "constant",  # a parameter, an equilibrium value, or the scale of a function
    "shape",  # any other coefficient of a function, or a rate of fading
    "ratio",  # a state over its equilibrium value
    "level",  # a state with no such scale
    "variable",  # of a claim with `forall`
    "slack",  # the margin of an inequality
]


class Coordinate(NamedTuple):
    """A number that an instance chooses. It is positive unless it may be zero."""

    role: Role
    may_be_zero: bool = False


class _NotExplicit(Exception):
    """A steady age profile depends on itself other than linearly and pointwise."""


class StandIns(ABC):
    """`now` reads an expression at the present state, and `rest` reads it at the equilibrium."""

    def __init__(self, survey: Survey, design: Design) -> None:
        self.survey, self.design, self.theorem = survey, design, survey.theorem
        model, equilibrium = self.theorem.model, self.theorem.equilibrium
        if equilibrium and equilibrium.to_infer:
            raise Unsupported("the disease-free equilibrium is not resolved")
        self.equations = {equation.state: equation for equation in model.equations}
        self.fixed = dict(equilibrium.fixed) if equilibrium else {}
        self.coordinates = {symbol(p.name): Coordinate("constant", p.may_be_zero) for p in model.parameters}
        self.now, self.rest = Scope(), Scope(at_rest=True)
        self._kernels = {function.name for function in model.functions if function.is_kernel}
        self._in_progress: set[str] = set()
        self.totals: dict[Expr, Node] = {}  # integrals that stand as coordinates in the steady profiles
        self.guessed: set[str] = set()  # steady profiles taken to be exponentials, which needs an equation
        for name, equation in self.equations.items():
            if equilibrium and equation.kind == "transport":
                try:
                    self.steady(name, ONE, self.rest)
                except _NotExplicit:
                    self.guessed.add(name)

    def coordinate(self, name: str, role: Role, may_be_zero: bool = False) -> Node:
        self.coordinates.setdefault(symbol(name), Coordinate(role, may_be_zero))
        return symbol(name)

    @abstractmethod
    def lower(self, expression: Expr, scope: Scope) -> Node:
        """The formula for an expression of the theorem."""

    def function(self, name: str, arguments: list[Node]) -> Node:
        def coefficient(index: int) -> Node:
            may_be_zero = not index and name in self._kernels
            return self.coordinate(f"{name}:{index}", "shape" if index else "constant", may_be_zero)

        return concrete(self.design.shapes[name], arguments, coefficient)

    def steady(self, name: str, age: Node | None, scope: Scope) -> Node:
        if self.theorem.equilibrium is None:
            raise Unsupported("an equilibrium value is used, and the theorem names no equilibrium")
        if name in self.fixed:
            return self.lower(self.fixed[name], self.rest)
        if age is None:
            return self.coordinate(f"{name}:steady", "constant")
        equation = self.equations[name]
        if scope.solving and scope.solving[:2] == (name, age):
            return scope.solving[2]
        newborn = ZERO if has_no_inflow(equation) else self.coordinate(f"{name}:steady", "constant")
        if name in self.guessed:
            return newborn * exp(-self.coordinate(f"{name}:loss", "shape") * age)
        if name in self._in_progress:
            raise _NotExplicit
        self._in_progress.add(name)
        try:
            return self._steady_profile(equation, newborn, age, scope.depth)
        finally:
            self._in_progress.remove(name)

    def _steady_profile(self, equation: Equation, newborn: Node, age: Node, depth: int) -> Node:
        """The solution of s' = growth(a) s + source(a), by an integrating factor."""
        y, x, value = (bound(depth + offset) for offset in range(3))
        names = {TIME.name: ZERO, str(equation.age): x}
        right = self.lower(equation.right, Scope(names, True, depth + 3, solving=(equation.state, x, value)))
        if right.curved & value.uses:
            raise _NotExplicit
        growth, source = affine_parts(right, value)
        gained = substitute(source, x, y) * exp(-integral(growth, x, ZERO, y))
        return (newborn + integral(gained, y, ZERO, age)) * exp(integral(growth, x, ZERO, age))

    def total(self, expression: tree.Integral) -> Node | None:
        """A coordinate for an integral that sums up steady profiles, as a force of infection does.
        The profiles are then explicit in it, and it gets an equation of its own."""
        profiles = {n.name for n in walk(expression) if isinstance(n, tree.State | tree.Steady) and n.age}
        if expression not in self.survey.integrals or profiles <= self.fixed.keys():
            return None
        if expression not in self.totals:
            self.totals[expression] = self.coordinate(f":total{len(self.totals)}", "constant")
        return self.totals[expression]

    def history(self, name: str, lag: Node) -> Node:
        """It fades from the present value to another one in the far past."""
        scale = self.steady(name, None, self.rest) if self.theorem.equilibrium else ZERO
        role: Role = "level" if scale.is_zero else "ratio"
        present = self.coordinate(f"{name}:now", role)
        varies = name in self.survey.remembered and self.design.course != "still"
        course = self._fading(name, present, role, lag) if varies else present
        return course if scale.is_zero else scale * course

    def profile(self, name: str, age: Node, scope: Scope) -> Node:
        """The steady profile, or else an exponential, times a factor that varies with age."""
        is_scaled = self.theorem.equilibrium is not None and name not in self.fixed
        role: Role = "ratio" if is_scaled else "level"
        newborn = self.coordinate(f"{name}:now", role, may_be_zero=has_no_inflow(self.equations[name]))
        factor = self._fading(name, newborn, role, age)
        if is_scaled:
            return self.steady(name, age, scope) * factor
        return exp(-self.coordinate(f"{name}:decay", "shape") * age) * factor

    def _fading(self, name: str, start: Node, role: Role, x: Node) -> Node:
        end, rate = self.coordinate(f"{name}:far", role), self.coordinate(":fading", "shape")
        bend = self.coordinate(f"{name}:bend", "ratio") if self.design.course == "wavy" else ONE
        if x.is_zero:
            return start
        # Each factor holds x once, so that interval arithmetic sees its exact range.
        slow = end / bend + (start - end / bend) * exp(-rate * x)
        fast = bend + (ONE - bend) * exp(number(-3) * rate * x)
        return slow * fast


def has_no_inflow(equation: Equation) -> bool:
    return equation.boundary is not None and unnamed(equation.boundary) is tree.ZERO
