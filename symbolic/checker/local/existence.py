"""The equilibrium exists. The judge here knows of no equilibrium, so no steady-state equation is assumed."""

from collections.abc import Iterator
from dataclasses import replace

from symbolic.algebra.signs import POSITIVE
from symbolic.certificate.local import Existence
from symbolic.certificate.meaning import residual
from symbolic.certificate.proof import SteadyState
from symbolic.checker.continuity import limit_at
from symbolic.checker.convergence import doubtful_tails, is_explicit
from symbolic.checker.derivative import is_improper
from symbolic.checker.local.crossings import check_crossing, on_interval
from symbolic.checker.local.premises import require_constant
from symbolic.checker.local.rewriting import rewritten
from symbolic.checker.meanings import Scope
from symbolic.checker.rejection import Rejected, demand
from symbolic.checker.rules import Judge
from symbolic.statement.build import multiply
from symbolic.statement.expressions import TIME, ZERO, Expr, State, Steady, Symbol
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Comparison, Relation, map_sides, sides
from symbolic.statement.trees import free_names, has_state, substitute, walk


class Point:
    """A value for each state, in an unknown and the age."""

    def __init__(self, theorem: Theorem, variables: tuple[str, str], values: tuple[Expr, ...]) -> None:
        demand(len(values) == len(theorem.model.states), "each state needs one value")
        self.theorem = theorem
        self.age = variables[1]
        self.values = dict(zip(theorem.model.states, values, strict=True))
        self._names = {TIME.name, *variables, *(parameter.name for parameter in theorem.model.parameters)}
        for equation in theorem.model.equations:
            require_constant(self.values[equation.state], also=TIME.name if equation.age else self.age)

    def placed(self, tree: Expr) -> Expr:
        """The tree with every state, and every equilibrium value, at this point."""

        def leaf(node: State | Steady) -> Expr:
            return substitute(self.values[node.name], {self.age: node.age} if node.age else {})

        return rewritten(tree, leaf, self._names)

    def region(self) -> Iterator[Relation]:
        """What the hypotheses ask of the point: to lie in the closure of the region."""
        for condition in self.theorem.hypotheses:
            for relation in condition.relations:
                if any(isinstance(node, Steady) for node in walk(*sides(relation))):
                    raise Rejected("a hypothesis speaks of the equilibrium whose existence is claimed")
                if any(map(has_state, sides(relation))):
                    demand(not condition.variables, "a region is given with `forall`")
                    yield map_sides(_closed(relation), self.placed)


def _closed(relation: Relation) -> Relation:
    if isinstance(relation, Comparison) and relation.operator in ("<", ">"):
        return replace(relation, operator="<=" if relation.operator == "<" else ">=")
    return relation


def check_existence(proof: Existence, theorem: Theorem, judge: Judge) -> None:
    """All is shown for every x of an interval, and the crossing gives an x where nothing is left over."""
    demand(theorem.equilibrium and not theorem.equilibrium.to_infer, "the theorem names no equilibrium")
    unknown, crossing = proof.variables[0], proof.crossing
    point = Point(theorem, proof.variables, proof.point)
    inner = on_interval(judge, unknown, crossing.end if crossing else None)
    _check_values(proof, point, inner)
    leftovers: list[Expr] = [ZERO] * len(proof.point)
    if crossing is not None:
        demand(len(proof.multipliers) == len(proof.point), "each equation needs one multiplier")
        check_crossing(crossing, unknown, judge)
        leftovers = [multiply(multiplier, crossing.function) for multiplier in proof.multipliers]
    for state, leftover in zip(theorem.model.states, leftovers, strict=True):
        equation = point.placed(residual(SteadyState(state), theorem))
        inner.equal(equation, leftover, f"the equation of {state}")
        _require_finite(equation, inner.scope)
    relations = list(point.region())
    demand(len(relations) == len(proof.region), "each relation of the region needs one entry")
    for relation, reason in zip(relations, proof.region, strict=True):
        inner.holds(relation, reason)


def _require_finite(equation: Expr, scope: Scope) -> None:
    """The total of exp((b - d)*age) is no number if b >= d. That of an unspecified profile is taken to be."""
    known = {TIME.name, *scope.bound, *scope.setting.symbol_signs}
    for node in walk(equation):
        if is_improper(node) and free_names(node) <= known:
            tails = doubtful_tails(scope, scope.value(node))
            demand(
                not any(is_explicit(scope.algebra, index) for index in tails),
                "an integral to infinity may diverge at the equilibrium",
            )


def _check_values(proof: Existence, point: Point, outer: Judge) -> None:
    """Their signs, and that an age profile solves its own equation."""
    theorem, judge = point.theorem, outer.for_all(point.age)
    fixed = dict(theorem.equilibrium.fixed if theorem.equilibrium else ())
    demand(len(proof.signs) == len(proof.point), "each value needs one sign")
    for equation, value, reason in zip(theorem.model.equations, proof.point, proof.signs, strict=True):
        sign = judge.shows(value, reason, f"the value of {equation.state}")
        judge.scope.algebra.learn(judge.scope.value(value), sign)
        if equation.state in fixed:
            judge.equal(value, point.placed(fixed[equation.state]), f"the value of {equation.state}")
        else:
            demand(sign is POSITIVE, f"the value of {equation.state} is not shown to be positive")
    for equation, value in zip(theorem.model.equations, proof.point, strict=True):
        if equation.age:
            limit_at(outer.scope, judge.scope, point.age, value, ZERO)
            right = point.placed(substitute(equation.right, {equation.age: Symbol(point.age)}))
            judge.equal(judge.slope(value, point.age), right, f"the age profile of {equation.state}")
