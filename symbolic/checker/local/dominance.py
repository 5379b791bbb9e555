"""No characteristic root has Re z >= 0: by the dominance of the diagonal.

Suppose that M(z)*u = 0 with Re z >= 0 and u != 0. Take the first row in which |u|/weight is greatest, and
scale that to 1. The row says that 1 is a sum of terms, each of modulus at most transform(0). A short term is
below that bound, or else the bound is 0. So the moduli sum to less than 1, which is absurd.
"""

from collections.abc import Collection

from symbolic.algebra.polynomials import NIL, Poly
from symbolic.algebra.signs import POSITIVE
from symbolic.certificate.local import Dominant, Row
from symbolic.checker.local.premises import require_constant
from symbolic.checker.local.spectrum import is_lag, reduced_matrix
from symbolic.checker.local.stability import LINEARISED_STABILITY, is_damped, require_smoothing, written
from symbolic.checker.rejection import demand
from symbolic.checker.rules import Judge
from symbolic.statement.build import add, multiply, negate, subtract
from symbolic.statement.expressions import ONE, ZERO, Expr
from symbolic.statement.trees import substitute


def check_dominant(proof: Dominant, judge: Judge) -> None:
    name, states = proof.variable, [row.state for row in proof.rows]
    inner = judge.for_all(name)
    require_smoothing(judge)
    matrix = reduced_matrix(inner, name, proof.eliminated)
    demand(sorted(states) == sorted(matrix), "each state that is left needs one row")
    weights = {row.state: row.weight for row in proof.rows}
    for weight in weights.values():
        require_constant(weight, also=name)
        judge.scope.required(weight, POSITIVE)
    for place, row in enumerate(proof.rows):
        _check_entries(row, matrix[row.state], weights, name, inner)
        demand(is_dominated(row, states[:place], name, inner), f"the moduli for {row.state} may sum to 1")
    judge.scope.setting.assumed.add(LINEARISED_STABILITY)


def _check_entries(
    row: Row, entries: dict[str, Poly], weights: dict[str, Expr], name: str, judge: Judge
) -> None:
    algebra, value = judge.scope.algebra, judge.scope.value
    require_constant(row.lead)
    demand(is_lag(algebra, value(row.lead), judge.scope.bound[name]), "the lead of a row may have a root")
    terms = [written(term, name) for term in row.terms.added]
    terms += [negate(written(term, name)) for term in row.terms.subtracted]
    demand(len(terms) == len(row.columns) and set(row.columns) <= set(weights), "each term needs one column")
    for column in dict.fromkeys((row.state, *row.columns, *entries)):
        own = [term for term, place in zip(terms, row.columns, strict=True) if place == column]
        parts = [multiply(row.weight, row.lead, x) for x in ([ONE, *own] if column == row.state else own)]
        actual = algebra.product([entries.get(column, NIL), value(weights[column])])
        demand(algebra.is_zero(actual - value(add(*parts))), f"this is not the row of {row.state}")


def is_dominated(row: Row, earlier: Collection[str], name: str, judge: Judge) -> bool:
    """Check that the bounds sum to at most 1, and say whether the moduli then stay below 1."""
    terms = (*row.terms.added, *row.terms.subtracted)
    bounds = [substitute(term.transform, {name: ZERO}) for term in terms]
    short = [
        bound
        for term, bound, column in zip(terms, bounds, row.columns, strict=True)
        if is_damped(term, name, judge.scope) or column in earlier
    ]
    sign = judge.shows(subtract(ONE, add(*bounds)), row.terms.slack, "the sum of the moduli")
    return sign is POSITIVE or len(short) == len(terms) or judge.scope.sign(add(*short)) is POSITIVE
