"""Whether concrete values meet a hypothesis, within rounding and on a grid."""

from collections.abc import Iterable

import numpy as np

from numeric_checks.simulation.evaluation import Scope
from numeric_checks.simulation.quadrature import Value
from symbolic.statement.relations import Between, Condition, Relation, SameSign, sides
from symbolic.statement.trees import has_state

SLACK = 1e-6  # relative; wider than the error of the quadrature and of an age profile


def is_region(condition: Condition) -> bool:
    return any(has_state(side) for relation in condition.relations for side in sides(relation))


def plain_relations(conditions: Iterable[Condition]) -> list[Relation]:
    """Those without a `forall`."""
    return [
        relation for condition in conditions if not condition.variables for relation in condition.relations
    ]


def holds(condition: Condition, scope: Scope, slack: float = SLACK) -> bool:
    """False only on a violation that is seen. `forall` is tried on a grid from 1e-3 to 1e3."""
    grid = np.geomspace(1e-3, 1e3, max(2, round(600 ** (1 / max(2, len(condition.variables))))))
    for axis, variable in enumerate(condition.variables):
        scope = scope.bind(variable, grid.reshape((-1,) + (1,) * axis))
    return not any(np.any(violation(relation, scope) > slack) for relation in condition.relations)


def violation(relation: Relation, scope: Scope) -> Value:
    """By how much the relation fails, relative to its sides; at most 0 when it holds."""
    values = [scope.value(side) for side in sides(relation)]
    size = sum(np.abs(value) for value in values) + 1e-12
    if isinstance(relation, Between):
        value, first, second = values
        return np.maximum(np.minimum(first, second) - value, value - np.maximum(first, second)) / size
    left, right = values
    if isinstance(relation, SameSign):
        return -left * right / size**2
    if relation.operator == "=":
        return np.abs(left - right) / size
    return (left - right if relation.operator in ("<", "<=") else right - left) / size
