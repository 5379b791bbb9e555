"""Checks a reported counterexample as a reader would: from its printed values and formulas alone.

It uses plain floats, Gauss's rule and finite differences, and nothing of numeric_checks.
"""

import math
from itertools import pairwise, product

from numpy.polynomial.legendre import leggauss

from symbolic.statement import expressions as e
from symbolic.statement.relations import Between, SameSign, sides
from symbolic.statement.trees import at_equilibrium, has_state

STEP = 1e-5
GAUSS = [(float(x), float(w)) for x, w in zip(*leggauss(14), strict=True)]
PANELS = (0, 0.1, 0.5, 2, 6, 20, 60, 200, 700)
BUILT_IN = {"ln": math.log, "exp": math.exp, "sqrt": math.sqrt, "g": lambda x: x - 1 - math.log(x)}


class Reader:
    def __init__(self, theorem, counterexample):
        self.theorem = theorem
        self.equations = {equation.state: equation for equation in theorem.model.equations}
        self.formulas = {(type(left), left.name): (left, right) for left, right in counterexample.functions}
        self.values = {}
        self.values = {name: self.value(number) for name, number in counterexample.values.items()}

    def value(self, node, **names):
        return self._value(node, {"t": 0.0, **self.values, **names})

    def _value(self, node, names):
        def of(part):
            return self._value(part, names)

        match node:
            case e.Number(value):
                return float(value)
            case e.Infinity():
                return math.inf
            case e.Symbol(name):
                return names[name]
            case e.Sum(terms):
                return sum(map(of, terms))
            case e.Product(factors):
                return math.prod(map(of, factors))
            case e.Negation(operand):
                return -of(operand)
            case e.Quotient(top, bottom):
                return of(top) / of(bottom)
            case e.Power(base, exponent):
                return of(base) ** of(exponent)
            case e.Apply(function, argument):
                return BUILT_IN[function](of(argument))
            case e.Named(_, _, body):
                return of(body)
            case e.Steady(name, age):
                return self._formula(e.Steady, name, of(age)) if age else self.values[f"{name}_star"]
            case e.State(name, time, age):
                return self._state(name, of(time), age and of(age), time is e.TIME)
            case e.Call(name, arguments, partials):
                return self._call(name, [*map(of, arguments)], partials)
            case e.Integral(body, variable, low, high):
                return integrate(lambda x: self._value(body, {**names, variable: x}), of(low), of(high))
            case e.Derivative(body, variable, point):
                return slope(lambda x: self._value(body, {**names, variable: x}), of(point))
            case e.Rate(operand):
                return slope(lambda time: self._value(operand, {**names, "t": time}), 0.0)

    def _formula(self, kind, name, argument):
        left, right = self.formulas[kind, name]
        variable = left.age or left.time.terms[1].operand
        return self.value(right, **{variable.name: argument})

    def _call(self, name, arguments, partials):
        if partials:
            i = partials[0] - 1
            return slope(
                lambda x: self._call(name, [*arguments[:i], x, *arguments[i + 1 :]], partials[1:]),
                arguments[i],
            )
        left, right = self.formulas[e.Call, name]
        return self.value(
            right, **{x.name: value for x, value in zip(left.arguments, arguments, strict=True)}
        )

    def _state(self, name, time, age, is_present):
        equation = self.equations[name]
        if age is not None:
            start = self._formula(e.State, name, age)
            if not time:
                return start
            ageing = slope(lambda a: self._formula(e.State, name, a), age)
            return start + time * (self.value(equation.right, **{equation.age: age}) - ageing)
        if is_present and 0 < abs(time) <= STEP:
            if equation.kind == "renewal":
                return self.value(equation.right, t=time)
            return self.values[name] + time * self.value(equation.right)
        if time and (e.State, name) in self.formulas:
            return self._formula(e.State, name, -time)
        return self.values[name]

    def margin(self, relation, **names):
        """Negative where the relation fails."""
        left, right, *more = (self.value(side, **names) for side in sides(relation))
        if isinstance(relation, Between):
            return (left - right) * (more[0] - left)
        if isinstance(relation, SameSign):
            return left * right
        if relation.operator == "=":
            return -abs(left - right)
        return right - left if "<" in relation.operator else left - right

    def residuals(self):
        """Everything that the model's equations make zero."""
        for name, equation in self.equations.items():
            if (e.State, name) in self.formulas and not equation.boundary:
                yield self._formula(e.State, name, 0.0) - self.values[name]
            if equation.boundary:
                yield self.value(equation.boundary) - self._formula(e.State, name, 0.0)
            elif equation.kind == "renewal":
                yield self.value(equation.right) - self.values[name]
            if self.theorem.equilibrium:
                yield from self._steady_residuals(name, equation)

    def _steady_residuals(self, name, equation):
        right = at_equilibrium(equation.right)
        if not equation.boundary:
            yield self.value(right) - (equation.kind == "renewal") * self.values[f"{name}_star"]
            return
        yield self.value(at_equilibrium(equation.boundary)) - self._formula(e.Steady, name, 0.0)
        for age in (0.3, 2.0):
            change = slope(lambda a: self._formula(e.Steady, name, a), age)
            yield self.value(right, **{equation.age: age}) - change

    def hypothesis_margins(self):
        for hypothesis in self.theorem.hypotheses:
            for relation in hypothesis.relations:
                is_region = any(map(has_state, sides(relation)))
                times = (
                    (0.0, -0.7, -5.0)
                    if is_region and not any(q.age for q in self.equations.values())
                    else (0.0,)
                )
                for t, *point in product(times, *[(0.07, 0.9, 2.3, 11.0)] * len(hypothesis.variables)):
                    yield self.margin(relation, t=t, **dict(zip(hypothesis.variables, point, strict=True)))

    def violation(self, goal):
        """Positive if the goal fails."""
        if isinstance(goal, int):
            return -min(map(self.margin, self.theorem.claims[goal].relations))
        body = self.theorem.functional.body
        if goal == "decrease":
            return self.value(e.Rate(body))
        return self.value(at_equilibrium(body)) - self.value(body)


def slope(function, x):
    return (function(x + STEP) - function(x - STEP)) / (2 * STEP)


def integrate(function, low, high):
    if low == -math.inf:
        return integrate(lambda x: function(-x), -high, math.inf)
    edges = [low + x for x in PANELS] if high == math.inf else [low, (3 * low + high) / 4, high]
    total = 0.0
    for a, b in pairwise(edges):
        try:
            total += sum(w * function((a + b + (b - a) * x) / 2) for x, w in GAUSS) * (b - a) / 2
        except (ArithmeticError, ValueError):
            if a - low < 2:  # far out, a ratio of profiles underflows
                raise
    return total


def check_by_hand(theorem, counterexample):
    reader = Reader(theorem, counterexample)
    scale = max([1.0, *map(abs, reader.values.values())])
    for parameter in theorem.model.parameters:
        assert reader.values[parameter.name] > 0 or (
            parameter.may_be_zero and not reader.values[parameter.name]
        )
    assert all(reader.values[name] > 0 for name, equation in reader.equations.items() if not equation.age)
    assert all(abs(residual) < 1e-6 * scale for residual in reader.residuals())
    assert all(margin > -1e-6 * scale for margin in reader.hypothesis_margins())
    violation = reader.violation(counterexample.violates)
    assert math.isclose(violation, abs(float(counterexample.value)), rel_tol=2e-2, abs_tol=1e-8)
