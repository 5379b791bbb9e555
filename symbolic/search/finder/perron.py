"""Weights from the Perron vector, for a hypothesis R0 <= 1 in which R0 is a sum that holds a root.

Dividing each contact rate by R0 puts the model at its threshold. The weights for that model leave
slack in proportion to 1 - R0, which is the form that the hypothesis has.
"""

from dataclasses import replace

from symbolic.algebra.polynomials import Poly
from symbolic.search.finder.weights import Weighting
from symbolic.search.sampling import Sample
from symbolic.search.workspace import Workspace
from symbolic.statement.build import divide
from symbolic.statement.expressions import ONE, Expr, Symbol
from symbolic.statement.relations import Comparison
from symbolic.statement.trees import has_state


def critical_rates(workspace: Workspace) -> dict[str, Expr]:
    """Each contact rate over R0; none without such a hypothesis."""
    for condition in workspace.theorem.hypotheses:
        for relation in () if condition.variables else condition.relations:
            if isinstance(relation, Comparison) and relation.right is ONE and not has_state(relation.left):
                terms = workspace.scope.value(relation.left).terms
                if len(terms) > 1 and any(e.denominator != 1 for monomial in terms for _, e in monomial):
                    return {name: divide(Symbol(name), relation.left) for name in _contact_rates(workspace)}
    return {}


def without_denominators(workspace: Workspace, weighting: Weighting, sample: Sample) -> Weighting:
    """A Perron weight is easier to sign above the line than below it."""
    weights = [workspace.writer.single_term(weight) for weight in weighting.weights]
    below = Poly(dict.fromkeys([(), *(weight.first()[0] for weight in weights if weight)], 1)).content()
    common = Poly({below: 1 if sample.monomial(below) > 0 else -1}) ** -1
    return replace(weighting, weights=tuple(weight * common for weight in weights))


def _contact_rates(workspace: Workspace) -> list[str]:
    """For each nonlinear term of a state that dies out, one parameter that is in no linear loss."""
    algebra, setting = workspace.algebra, workspace.scope.setting
    losses: set[int] = set()
    contacts: list[list[int]] = []
    for state in setting.fixed:
        right = workspace.scope.value(setting.equations[state].right)
        for key, part in right.collect(algebra.is_moving).items():
            if [e for _, e in key] in ([], [1]):
                losses.update(i for monomial, size in part.terms.items() if size < 0 for i, _ in monomial)
            else:
                contacts += [[i for i, e in monomial if e == 1] for monomial in part.terms]
    chosen: set[int] = set()
    for factors in sorted(contacts, key=len):
        if chosen.isdisjoint(factors):
            chosen.update(
                [index for index in factors if index not in losses and algebra.atoms[index].kind == "symbol"][
                    :1
                ]
            )
    return [algebra.atoms[index].name for index in sorted(chosen)]
