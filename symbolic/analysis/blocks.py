"""The irreducible blocks of a sparse matrix, and a cheap order of elimination."""

from collections.abc import Iterable

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import NIL, Poly
from symbolic.checker.local.matrices import Matrix, complement
from symbolic.checker.local.spectrum import is_lag


def blocks(matrix: Matrix) -> list[Matrix]:
    """The diagonal blocks of the block triangular form: the determinant is the product of theirs."""
    reached = {name: _reached(matrix, name) for name in matrix}
    classes = dict.fromkeys(tuple(b for b in matrix if b in reached[a] and a in reached[b]) for a in matrix)
    return [{a: {b: x for b, x in matrix[a].items() if b in own} for a in own} for own in classes]


def _reached(matrix: Matrix, start: str) -> set[str]:
    reached, waiting = {start}, [start]
    while waiting:
        new = matrix[waiting.pop()].keys() - reached
        reached |= new
        waiting += new
    return reached


def cheapest_pivot(matrix: Matrix, candidates: Iterable[str]) -> str | None:
    """Markowitz's choice: the one that changes fewest entries. Of equals, the last."""

    def changes(name: str) -> int:
        return len(matrix[name].keys() - {name}) * sum(name in matrix[row] for row in matrix if row != name)

    return min(reversed(list(candidates)), key=changes, default=None)


def without_lags(algebra: Algebra, matrix: Matrix, z: Poly) -> tuple[dict[str, Poly], Matrix]:
    """Eliminate states while a diagonal entry is z + a with a > 0. Gives those entries and the rest."""
    pivots: dict[str, Poly] = {}
    while name := cheapest_pivot(
        matrix, [s for s, row in matrix.items() if is_lag(algebra, row.get(s, NIL), z)]
    ):
        pivots[name] = matrix[name][name]
        matrix = complement(matrix, name, algebra.inverse(pivots[name]))
    return pivots, matrix
