"""The characteristic matrix at the equilibrium: what the equations make of a mode exp(z*t).

A mode has one amplitude for each state. That of an age-structured state is its value at age 0; the
transport equation, which is linear along a cohort, gives the other ages.
"""

from collections.abc import Sequence

from symbolic.algebra.polynomials import Poly
from symbolic.checker.derivative import slope_at
from symbolic.checker.local.matrices import Matrix
from symbolic.checker.local.rewriting import rewritten
from symbolic.checker.meanings import Scope, Setting
from symbolic.checker.rejection import demand
from symbolic.statement.build import add, multiply, subtract
from symbolic.statement.expressions import ONE, TIME, ZERO, Apply, Expr, Integral, State, Steady, Symbol
from symbolic.statement.trees import free_names, fresh_name, substitute

# No file can spell these names, so nothing in a model binds them.
_RATE, _SIZE, _AGE = Symbol("@z"), Symbol("@size"), Symbol("@age")


class Linearisation:
    def __init__(self, setting: Setting, rate: Poly) -> None:
        """`rate` is the value of z."""
        self.setting = setting
        self.scope = Scope(setting, {_RATE.name: rate})
        self._names = {TIME.name, *setting.symbol_signs}
        self._shapes: dict[tuple[str, str], Expr | None] = {}

    def matrix(self, states: Sequence[str]) -> Matrix:
        for state in states:
            if self.setting.equations[state].age:
                # A density that feeds itself across ages has modes whose amplitude at age 0 is zero.
                self._shape(state, state)
        rows = {row: {column: self._entry(row, column) for column in states} for row in states}
        return {row: {column: x for column, x in entries.items() if x} for row, entries in rows.items()}

    def _entry(self, row: str, column: str) -> Poly:
        equation = self.setting.equations[row]
        own = ZERO if row != column else _RATE if equation.kind == "ode" else ONE
        return self.scope.value(own) - self.response(equation.boundary or equation.right, column)

    def response(self, tree: Expr, column: str) -> Poly:
        """The change in `tree`, to first order, when `column` alone has an amplitude."""
        algebra = self.setting.algebra
        value = self.scope.value(self._slope(self._perturbed(tree, column)))
        demand(algebra.time.atoms.isdisjoint(algebra.nested(value)), "the equations depend on the time")
        return value

    def _slope(self, tree: Expr) -> Expr:
        if _SIZE.name not in free_names(tree):
            return ZERO
        return slope_at(tree, _SIZE.name, ZERO, self.setting.theorem.model, self.setting.assumed)

    def _perturbed(self, tree: Expr, column: str, still: State | None = None) -> Expr:
        def leaf(node: State | Steady) -> Expr:
            if isinstance(node, Steady) or node is still:
                return Steady(node.name, node.age)
            if node.age is None:
                shape: Expr = ONE if node.name == column else ZERO
            else:
                shape = substitute(self._shape(node.name, column), {_AGE.name: node.age})
            lag = ONE if node.time is TIME else Apply("exp", multiply(_RATE, subtract(node.time, TIME)))
            return add(Steady(node.name, node.age), multiply(_SIZE, lag, shape))

        return rewritten(tree, leaf, self._names)

    def _shape(self, state: str, column: str) -> Expr:
        """The solution of w' = (growth - z)*w + forcing in the age, by variation of constants."""
        if (state, column) not in self._shapes:
            self._shapes[state, column] = None
            forcing = self._slope(self._perturbed(self._transport(state), column, State(state, TIME, _AGE)))
            growth = subtract(self._growth(state), _RATE)
            entry = fresh_name("u", self._names)
            arrivals = multiply(
                self._survival(growth, Symbol(entry)), substitute(forcing, {_AGE.name: Symbol(entry)})
            )
            self._shapes[state, column] = add(
                self._survival(growth, ZERO) if state == column else ZERO,
                ZERO if forcing is ZERO else Integral(arrivals, entry, ZERO, _AGE),
            )
        shape = self._shapes[state, column]
        demand(shape, f"the transport equation of {state} depends on {state} at other ages or times")
        return shape or ZERO

    def _transport(self, state: str) -> Expr:
        equation = self.setting.equations[state]
        return substitute(equation.right, {equation.age or "": _AGE})

    def _growth(self, state: str) -> Expr:
        def leaf(node: State | Steady) -> Expr:
            return add(Steady(node.name, node.age), _SIZE if node is State(state, TIME, _AGE) else ZERO)

        return self._slope(rewritten(self._transport(state), leaf, self._names))

    def growth(self, state: str) -> Poly:
        """The rate at which a disturbance grows along a cohort, at any age."""
        age = Poly.atom(self.setting.algebra.variable("age"))
        return self.scope.binding({_AGE.name: age}).value(self._growth(state))

    def _survival(self, growth: Expr, start: Expr) -> Expr:
        age = fresh_name("sigma", self._names | free_names(start))
        return Apply("exp", Integral(substitute(growth, {_AGE.name: Symbol(age)}), age, start, _AGE))
