"""Turns the expressions of a theorem into formulas, for one design of functions and histories.

The present is t = 0. A time derivative is taken by moving the present by a step e along the solution,
and differentiating the resulting formula in e. There is no integration by parts and no use of the
steady-state equations, so this shares no reasoning with the checker.
"""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq

from numeric_checks.arithmetic import nodes
from numeric_checks.arithmetic.calculus import corners, derivative, integral, substitute
from numeric_checks.arithmetic.nodes import ZERO, Node, Undefined, bound, exp, ln, mask, number
from numeric_checks.instances.designs import Design
from numeric_checks.instances.scopes import Scope, Unsupported
from numeric_checks.instances.stand_ins import StandIns
from numeric_checks.instances.survey import Survey
from symbolic.statement import expressions as tree
from symbolic.statement.expressions import TIME, Expr
from symbolic.statement.model import Equation
from symbolic.statement.trees import unnamed


class Lowering(StandIns):
    def __init__(self, survey: Survey, design: Design) -> None:
        self.lags: list[Node] = []  # all must be nonnegative, or the formulas look into the future
        self._scopes: dict[tuple[Node, int], Scope] = {}
        super().__init__(survey, design)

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
                return self._state(name, lower(time, scope), lower(age, scope) if age else None, scope)
            case tree.State(name, _, age) | tree.Steady(name, age):
                return self.steady(name, lower(age, scope) if age else None, scope)
            case tree.Call(name, arguments, partials):
                return self._call(name, [lower(argument, scope) for argument in arguments], partials, scope)
            case tree.Integral():
                return self._integral(expression, scope)
            case tree.Derivative(body, variable, point):
                x, inner = scope.fresh()
                slope = derivative(lower(body, inner.naming({variable: x})), x)
                return substitute(slope, x, lower(point, scope))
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
        if scope.solving and (total := self.total(expression)):
            return total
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

    def _call(self, name: str, arguments: list[Node], partials: tuple[int, ...], scope: Scope) -> Node:
        slots = {position: bound(scope.depth + position) for position in partials}
        node = self.function(name, [slots.get(i, argument) for i, argument in enumerate(arguments, start=1)])
        for position in partials:
            node = derivative(node, slots[position])
        for position, slot in slots.items():
            node = substitute(node, slot, arguments[position - 1])
        return node

    def _state(self, name: str, time: Node, age: Node | None, scope: Scope) -> Node:
        """A state at one time moves as its equation says. Under an integral over time it slides along the
        history, which is the same wherever the history is a solution."""
        equation = self.equations[name]
        if age is not None and age.is_zero and equation.boundary and not time.is_zero:
            return self.lower(equation.boundary, self._at(time, scope))
        step = next((step for step in reversed(scope.steps) if time.uses & step.uses), None)
        if step is None or time.uses & mask(variable for variable, _, _ in scope.ranges):
            self._note_lag(-time, scope)
            return self.history(name, -time) if age is None else self._profile_at(name, time, age, scope)
        before = substitute(time, step, ZERO)
        return self._state(name, before, age, scope) + self._change(equation, before, time, age, scope)

    def _change(self, equation: Equation, before: Node, after: Node, age: Node | None, scope: Scope) -> Node:
        """Of a state between two times, to first order."""
        then = self._at(before, scope)
        if equation.kind == "renewal":
            return self.lower(equation.right, self._at(after, scope)) - self.lower(equation.right, then)
        if age is None:
            return (after - before) * self.lower(equation.right, then)
        x, inner = then.fresh()
        ageing = derivative(self.profile(equation.state, x, inner), x)
        speed = self.lower(equation.right, inner.naming({str(equation.age): x})) - ageing
        return (after - before) * substitute(speed, x, age)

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

    def _profile_at(self, name: str, time: Node, age: Node, scope: Scope) -> Node:
        if time.uses & mask(scope.steps) or (name in self.survey.past_profiles and not time.is_zero):
            raise Unsupported("an age profile is read in the past")
        return self.profile(name, age, scope)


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
