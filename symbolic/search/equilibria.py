"""Refusing a point that is no equilibrium, and a model that the calculus does not cover."""

from symbolic.algebra.polynomials import Poly
from symbolic.certificate.proof import SteadyState
from symbolic.language.printing import format_expression
from symbolic.search.lemmas import find_lemma
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import Expr, Symbol
from symbolic.statement.model import Theorem
from symbolic.statement.trees import at_equilibrium, substitute


def require_equilibrium(theorem: Theorem) -> None:
    """With the named coordinates put in, the equations may determine the others, but not a parameter."""
    equilibrium = theorem.equilibrium
    if equilibrium is None or not equilibrium.fixed:
        return
    workspace = Workspace(theorem, find_lemma)
    try:
        workspace.use_equality_hypotheses()
        leftover = _leftover(workspace)
    except FAILURES:
        return
    if leftover is not None:
        state, value = leftover
        raise InputError(
            equilibrium.location,
            f"not an equilibrium: the equation of {state} leaves {format_expression(value)} = 0",
            "Correct the `at` line, fix every state that must vanish, or assume the equation that is left.",
        )


def _leftover(workspace: Workspace) -> tuple[str, Expr] | None:
    algebra, setting = workspace.algebra, workspace.scope.setting
    residuals = {state: workspace.zero_of(SteadyState(state)) for state in setting.equations}
    for state, zero in residuals.items():
        if zero and algebra.sign(zero).is_strict:
            return state, workspace.writer.factored(zero)
    for state, equation in setting.equations.items():
        if equation.age and state in setting.fixed:
            age = "age" if equation.age in setting.symbol_signs else equation.age
            tree = at_equilibrium(substitute(equation.right, {equation.age: Symbol(age)}))
            if not algebra.is_zero(zero := workspace.judge.for_all(age).scope.value(tree)):
                return state, workspace.writer.factored(zero)
    if any(residuals[state] for state in setting.fixed):
        workspace.use_steady_states(lambda index: algebra.atoms[index].kind == "steady")
        for unsolved in workspace.unsolved:
            if isinstance(unsolved, SteadyState) and _is_absurd(
                workspace, zero := workspace.zero_of(unsolved)
            ):
                return unsolved.state, workspace.writer.factored(zero)
    return None


def _is_absurd(workspace: Workspace, zero: Poly) -> bool:
    """Whether the equation cannot hold, or binds the parameters alone."""
    algebra = workspace.algebra
    term = algebra.factored(zero)
    factors = [index for index in term.atoms if not algebra.atom_sign(index).is_strict]
    nested = frozenset().union(*(algebra.inside[index] for index in factors))
    return bool(term) and all(algebra.atoms[index].kind != "steady" for index in nested)
