"""`invariant` and `limsup` claims, restated as an inequality whose failure refutes them."""

from dataclasses import replace

from numeric_checks.instances.survey import Survey
from symbolic.statement.build import subtract
from symbolic.statement.expressions import TIME, ZERO, Expr, Rate, State
from symbolic.statement.model import Equilibrium, Theorem
from symbolic.statement.relations import Comparison, Condition, Property, expressions_of
from symbolic.statement.trees import at_equilibrium, free_names, has_state, states_in, walk

FINDINGS = {
    "invariant": "the solution crosses the boundary outwards, at the rate {}",
    "limsup": "the constant solution exceeds the bound by {}",
}


def restated(theorem: Theorem, claim: Property) -> Survey | None:
    """The survey of a theorem with that one claim. None if no such inequality is known."""
    left, right = claim.expressions
    excess = subtract(left, right)
    if claim.kind == "invariant":
        if _reads_a_past_instant(theorem, excess):
            return None
        return Survey(_claiming(theorem, Rate(excess)), boundary=Comparison(left, "<=", right))
    # A positive equilibrium is a positive solution, though it may lie outside an open region.
    equilibrium = theorem.equilibrium or Equilibrium()
    has_region = any(has_state(side) for each in theorem.hypotheses for side in expressions_of(each))
    steady = at_equilibrium(excess)
    if equilibrium.fixed or has_region or TIME.name in free_names(steady):
        return None
    return Survey(_claiming(replace(theorem, equilibrium=equilibrium), steady))


def _claiming(theorem: Theorem, nonpositive: Expr) -> Theorem:
    claim = Condition(None, (), (Comparison(nonpositive, "<=", ZERO),))
    return replace(theorem, functional=None, claims=(claim,))


def _reads_a_past_instant(theorem: Theorem, tree: Expr) -> bool:
    """The rate of x(t - h) is taken from the equations, which an initial history need not solve."""
    model = theorem.model
    given = {own.state: own.boundary or own.right for own in model.equations if own.kind != "ode"}
    read = [tree, *(given.values() if states_in(tree) & given.keys() else ())]
    known = {TIME.name, *(parameter.name for parameter in model.parameters)}
    times = (node.time for node in walk(*read) if isinstance(node, State))
    return any(time is not TIME and free_names(time) <= known for time in times)
