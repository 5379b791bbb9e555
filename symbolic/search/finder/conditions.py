"""The hypotheses that the finder adds: a threshold, or a condition on which its weights rest."""

from collections.abc import Iterator
from dataclasses import replace

from symbolic.algebra.polynomials import Poly
from symbolic.analysis.infection import disease_free
from symbolic.analysis.reproduction import reproduction_number, threshold_quantities
from symbolic.certificate.reasons import Evident
from symbolic.search.finder.aggregates import populations
from symbolic.search.finder.shapes import steady_value
from symbolic.search.prover import situation_of
from symbolic.search.workspace import FAILURES, Workspace, fact_of
from symbolic.statement.build import subtract
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import ONE, ZERO, Expr, Named
from symbolic.statement.model import Definition, Theorem
from symbolic.statement.relations import Comparison, Condition, Relation, sides
from symbolic.statement.trees import children, fresh_name, has_state


def assuming(theorem: Theorem, conditions: tuple[Condition, ...]) -> Theorem:
    return replace(theorem, own_hypotheses=theorem.own_hypotheses + conditions)


def made_strict(theorem: Theorem, count: int) -> Theorem:
    """With < for <= in the last hypotheses: at equality there may be a continuum of equilibria."""
    kept, last = theorem.own_hypotheses[:-count], theorem.own_hypotheses[-count:]
    strict = (replace(each, relations=tuple(map(_strict, each.relations))) for each in last)
    return replace(theorem, own_hypotheses=(*kept, *strict))


def _strict(relation: Relation) -> Relation:
    is_about_parameters = isinstance(relation, Comparison) and not has_state(relation.left)
    return Comparison(sides(relation)[0], "<", sides(relation)[1]) if is_about_parameters else relation


def is_disease_free(theorem: Theorem) -> bool:
    try:
        zeros = set(disease_free(theorem.model).fixed)
    except InputError:
        return False
    return theorem.equilibrium is not None and zeros == {
        pair for pair in theorem.equilibrium.fixed if pair[1] is ZERO
    }


def with_threshold(workspace: Workspace) -> Theorem:
    """At the disease-free equilibrium, the theorem under R0 <= 1, unless its hypotheses imply that."""
    theorem = workspace.theorem
    if not is_disease_free(theorem):
        return theorem
    try:
        quantities = threshold_quantities(theorem.model)
        situation = situation_of(workspace)
        needed = [
            each for each in quantities if not situation.show(workspace.scope.value(subtract(ONE, each)))
        ]
        number = reproduction_number(theorem.model)
        if len(needed) == len(quantities) == 1:
            is_plain = number is not None and needed[0] in (number, *children(number))  # or a root of it
            needed = [number] if number and is_plain and fact_of(Evident(number), workspace.judge) else needed
        for place, quantity in enumerate(needed, 1):
            theorem, name = _named(workspace, theorem, quantity, "R0" if quantity is number else f"T{place}")
            theorem = assuming(theorem, (Condition(None, (), (Comparison(name, "<=", ONE),)),))
    except (InputError, *FAILURES):
        return workspace.theorem
    return theorem


def in_region(workspace: Workspace) -> Theorem | None:
    """At a boundary equilibrium, the theorem on the region where no population exceeds its steady size."""
    theorem, scope = workspace.theorem, workspace.scope
    totals = [(total, steady_value(scope, total)) for total in populations(workspace)]
    bounds = [Comparison(total, "<=", steady) for total, steady in totals if steady is not ZERO]
    if not bounds or not scope.setting.fixed:
        return None
    return assuming(theorem, tuple(Condition(None, (), (bound,)) for bound in bounds))


def _named(workspace: Workspace, theorem: Theorem, quantity: Expr, wanted: str) -> tuple[Theorem, Named]:
    """The user's own name for the quantity, or else a new `let`."""
    scope = workspace.scope
    for own in workspace.theorem.definitions:
        is_constant = not own.variables and not has_state(own.body)
        if is_constant and scope.algebra.is_zero(scope.value(subtract(own.body, quantity))):
            return theorem, Named(own.name, (), own.body)
    name = fresh_name(
        f"{wanted}_found" if wanted in workspace.writer.taken else wanted, workspace.writer.taken
    )
    definitions = (*theorem.own_definitions, Definition(name, (), quantity))
    return replace(theorem, own_definitions=definitions), Named(name, (), quantity)


def as_conditions(workspace: Workspace, quantities: tuple[Poly, ...]) -> Iterator[Condition]:
    """Each quantity >= 0, written as what it loses <= what it gains."""
    writer = workspace.writer
    for quantity in quantities:
        gains = Poly({monomial: size for monomial, size in quantity.terms.items() if size > 0})
        yield Condition(
            None, (), (Comparison(writer.factored(gains - quantity), "<=", writer.factored(gains)),)
        )
