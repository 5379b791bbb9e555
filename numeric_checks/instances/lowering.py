"""Turns the expressions of a theorem into formulas, for one design of functions and histories.

The present is t = 0. A time derivative is taken by moving the present by a step e along the solution,
and differentiating the resulting formula in e. There is no integration by parts and no use of the
steady-state equations, so this shares no reasoning with the checker.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from flint import fmpq

from numeric_checks.arithmetic import nodes
from numeric_checks.arithmetic.calculus import Range, affine_parts, corners, derivative, integral, substitute
from numeric_checks.arithmetic.nodes import ONE, ZERO, Node, Undefined, exp, ln, mask, number, symbol
from numeric_checks.instances.designs import Design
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


class Unsupported(Exception):
    """The theorem has a construct for which no instance can be built."""


class Coordinate(NamedTuple):
    """A number that an instance chooses. It is positive unless it may be zero."""

    role: Role
    may_be_zero: bool = False


@dataclass(frozen=True)
class Scope:
    """Bound variables are named by their depth, so that no substitution captures one."""

    names: Mapping[str, Node] = field(default_factory=lambda: {TIME.name: ZERO})
    at_rest: bool = False  # every state is at its equilibrium value
    depth: int = 0
    ranges: tuple[Range, ...] = ()
    steps: tuple[Node, ...] = ()
    solving: tuple[str, Node, Node] | None = None  # a steady profile being found: its name, age and value
    done: dict[Expr, Node] = field(default_factory=dict, init=False)

    def fresh(self) -> tuple[Node, Scope]:
        return symbol(f"#{self.depth}"), replace(self, depth=self.depth + 1)

    def naming(self, names: Mapping[str, Node]) -> Scope:
        return replace(self, names={**self.names, **names})


class _NotExplicit(Exception):
    """A steady age profile depends on itself other than linearly and pointwise."""


class Lowering:
    def __init__(self, survey: Survey, design: Design) -> None:
        self.survey, self.design, self.theorem = survey, design, survey.theorem
        model, equilibrium = self.theorem.model, self.theorem.equilibrium
        if equilibrium and equilibrium.to_infer:
            raise Unsupported("the disease-free equilibrium is not resolved")
        self.equations = {equation.state: equation for equation in model.equations}
        self.fixed = dict(equilibrium.fixed) if equilibrium else {}
        self.coordinates = {symbol(p.name): Coordinate("constant", p.may_be_zero) for p in model.parameters}
        self.now, self.rest = Scope(), Scope(at_rest=True)
        self.lags: list[Node] = []  # all must be nonnegative, or the formulas look into the future
        self._kernels = {function.name for function in model.functions if function.is_kernel}
        self._in_progress: set[str] = set()
        self._scopes: dict[tuple[Node, int], Scope] = {}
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

    def lower(self, expression: Expr, scope: Scope) -> Node:
        node = scope.done.get(expression)
        if node is None:
            node = scope.done[expression] = self._translate(expression, scope)
        return node

    def _translate(self, expression: Expr, scope: Scope) -> Node:
        lower = self.lower
        match expression:
            case tree.Product(factors):
                return nodes.multiply([lower(factor, scope) for factor in factors])
            case tree.Quotient(numerator, denominator):
                return lower(numerator, scope) / lower(denominator, scope)
            case tree.Sum(terms):
                return nodes.add([lower(term, scope) for term in terms])
            case tree.Negation(operand):
                return -lower(operand, scope)
            case tree.Apply(function, argument):
                return _apply(function, lower(argument, scope))
            case tree.Symbol(name):
                return scope.names.get(name) or self.coordinate(name, "variable")
            case tree.Number(value):
                return number(fmpq(value.numerator, value.denominator))
            case tree.Named(_, _, body):
                return lower(body, scope)
            case tree.Power(base, exponent):
                return nodes.power(lower(base, scope), lower(exponent, scope))
            case tree.State(name, time, age) if not scope.at_rest:
                return self.state(name, lower(time, scope), age and lower(age, scope), scope)
            case tree.State(name, _, age) | tree.Steady(name, age):
                return self.steady(name, age and lower(age, scope), scope)
            case tree.Call(name, arguments, partials):
                return self._call(name, [lower(argument, scope) for argument in arguments], partials, scope)
            case tree.Integral():
                return self._integral(expression, scope)
            case tree.Derivative(body, variable, point):
                x, inner = scope.fresh()
                return substitute(
                    derivative(lower(body, inner.naming({variable: x})), x), x, lower(point, scope)
                )
            case tree.Rate(operand):
                return ZERO if scope.at_rest else self._rate(operand, scope)
        raise Unsupported("infinity stands outside the limits of an integral")

    def _rate(self, operand: Expr, scope: Scope) -> Node:
        if scope.steps and (self.survey.remembered or self.survey.integrals):
            raise Unsupported("a second time derivative needs a history that solves the equations")
        step, inner = scope.fresh()
        moved = replace(inner, steps=(*scope.steps, step)).naming({TIME.name: scope.names[TIME.name] + step})
        return substitute(derivative(self.lower(operand, moved), step), step, ZERO)

    def _integral(self, expression: tree.Integral, scope: Scope) -> Node:
        if scope.solving and self._is_total(expression):
            name = f":total{len(self.totals)}"
            return self.totals.get(expression) or self.totals.setdefault(
                expression, self.coordinate(name, "constant")
            )
        first, second = _direction(expression.low), _direction(expression.high)
        if first > 0 or second < 0:
            if first == second:
                raise Undefined
            swapped = tree.Integral(expression.body, expression.variable, expression.high, expression.low)
            return -self._integral(swapped, scope)
        low = None if first else self.lower(expression.low, scope)
        high = None if second else self.lower(expression.high, scope)
        x, inner = scope.fresh()
        inner = replace(inner, ranges=(*scope.ranges, (x, low, high))).naming({expression.variable: x})
        return integral(self.lower(expression.body, inner), x, low, high)

    def _is_total(self, expression: tree.Integral) -> bool:
        """Whether it is one number that sums up profiles, as a force of infection is."""
        profiles = {n.name for n in walk(expression) if isinstance(n, tree.State | tree.Steady) and n.age}
        return expression in self.survey.integrals and not profiles <= self.fixed.keys()

    def function(self, name: str, arguments: list[Node]) -> Node:
        def coefficient(index: int) -> Node:
            may_be_zero = not index and name in self._kernels
            return self.coordinate(f"{name}:{index}", "shape" if index else "constant", may_be_zero)

        return concrete(self.design.shapes[name], arguments, coefficient)

    def _call(self, name: str, arguments: list[Node], partials: tuple[int, ...], scope: Scope) -> Node:
        slots = {position: symbol(f"#{scope.depth + position}") for position in partials}
        node = self.function(name, [slots.get(i, argument) for i, argument in enumerate(arguments, start=1)])
        for position in partials:
            node = derivative(node, slots[position])
        for position, slot in slots.items():
            node = substitute(node, slot, arguments[position - 1])
        return node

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
        y, x, value = (symbol(f"#{depth + offset}") for offset in range(3))
        names = {TIME.name: ZERO, str(equation.age): x}
        right = self.lower(equation.right, Scope(names, True, depth + 3, solving=(equation.state, x, value)))
        if right.curved & value.uses:
            raise _NotExplicit
        growth, source = affine_parts(right, value)
        gained = substitute(source, x, y) * exp(-integral(growth, x, ZERO, y))
        return (newborn + integral(gained, y, ZERO, age)) * exp(integral(growth, x, ZERO, age))

    def state(self, name: str, time: Node, age: Node | None, scope: Scope) -> Node:
        equation = self.equations[name]
        is_point = not time.uses & mask(variable for variable, _, _ in scope.ranges)
        if age is not None and age.is_zero and equation.boundary and not time.is_zero:
            return self.lower(equation.boundary, self._at(time, scope))
        step = next((step for step in reversed(scope.steps) if time.uses & step.uses), None)
        if step is None or not is_point:
            self._note_lag(-time, scope)
            return self.history(name, -time) if age is None else self._profile_at(name, time, age, scope)
        before = substitute(time, step, ZERO)
        start, then = self.state(name, before, age, scope), self._at(before, scope)
        if equation.kind == "renewal":
            return (
                start + self.lower(equation.right, self._at(time, scope)) - self.lower(equation.right, then)
            )
        if age is None:
            return start + (time - before) * self.lower(equation.right, then)
        x, inner = then.fresh()
        ageing = derivative(self.profile(name, x, inner), x)
        speed = self.lower(equation.right, inner.naming({str(equation.age): x})) - ageing
        return start + (time - before) * substitute(speed, x, age)

    def _at(self, time: Node, scope: Scope) -> Scope:
        """Where the model's equations are read, at this time."""
        if scope.ranges or (time, scope.depth) not in self._scopes:
            moved = replace(scope, names={TIME.name: time})
            return moved if scope.ranges else self._scopes.setdefault((time, scope.depth), moved)
        return self._scopes[time, scope.depth]

    def _note_lag(self, lag: Node, scope: Scope) -> None:
        if not lag.is_zero:
            for end in corners(lag, scope.ranges) or [nodes.MINUS_ONE]:
                for step in scope.steps:
                    end = substitute(end, step, ZERO)
                self.lags.append(end)

    def history(self, name: str, lag: Node) -> Node:
        """It fades from the present value to another one in the far past."""
        scale = self.steady(name, None, self.rest) if self.theorem.equilibrium else ZERO
        role: Role = "level" if scale.is_zero else "ratio"
        present = self.coordinate(f"{name}:now", role)
        varies = name in self.survey.remembered and self.design.course != "still"
        course = self._fading(name, present, role, lag) if varies else present
        return course if scale.is_zero else scale * course

    def _profile_at(self, name: str, time: Node, age: Node, scope: Scope) -> Node:
        if time.uses & mask(scope.steps) or (name in self.survey.past_profiles and not time.is_zero):
            raise Unsupported("an age profile is read in the past")
        return self.profile(name, age, scope)

    def profile(self, name: str, age: Node, scope: Scope) -> Node:
        """The present profile: the steady one, or else an exponential, times a factor that varies with age."""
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
        return (end / bend + (start - end / bend) * exp(-rate * x)) * (
            bend + (ONE - bend) * exp(number(-3) * rate * x)
        )


def has_no_inflow(equation: Equation) -> bool:
    return equation.boundary is not None and unnamed(equation.boundary) is tree.ZERO


def _apply(function: str, argument: Node) -> Node:
    if function == "g":
        return nodes.add((argument, nodes.MINUS_ONE, -ln(argument)))
    if function == "sqrt":
        return nodes.power(argument, number(fmpq(1, 2)))
    return exp(argument) if function == "exp" else ln(argument)


def _direction(limit: Expr) -> int:
    """1 for infinity, -1 for minus infinity, 0 for a finite limit. t - inf is minus infinity too."""
    match unnamed(limit):
        case tree.Infinity():
            return 1
        case tree.Negation(operand):
            return -_direction(operand)
        case tree.Sum(terms):
            return sum(map(_direction, terms))
    return 0
