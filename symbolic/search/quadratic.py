"""A quadratic in the deviations as a sum of squares, by exact LDL^T with each pivot's sign proved."""

from collections.abc import Container
from dataclasses import dataclass
from fractions import Fraction

from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.algebra.signs import NONNEGATIVE
from symbolic.certificate.reasons import Evident, Reason
from symbolic.search.combining import plus, times
from symbolic.search.lifting import Lifting
from symbolic.search.situation import Situation
from symbolic.statement.build import add, multiply, power, subtract
from symbolic.statement.expressions import ONE, Expr
from symbolic.statement.trees import at_equilibrium

MAX_VARIABLES = 24
Matrix = dict[int, dict[int, Poly]]
CONSTANT = -1  # the index of 1 among the deviations


@dataclass(frozen=True)
class Square:
    """weight*base^2, and the variables in the base."""

    weight: Poly
    sign: Reason  # of the weight
    base: Expr
    variables: tuple[int, ...]

    @property
    def reason(self) -> Reason:
        return Evident(ONE if self.base is ONE else power(self.base, 2))


def by_squares(situation: Situation, poly: Poly, lifting: Lifting | None = None) -> Reason | None:
    lifting = lifting or Lifting(situation.workspace, situation.scope)
    if (form := _form(lifting, poly)) is None:
        return None
    matrix, trees = form
    unsigned = {i for i in matrix if i == CONSTANT or not lifting.steady(i)}
    return _completed(situation, matrix, trees) or _without_products(situation, matrix, trees, unsigned)


def squares_by_measure(situation: Situation, lifting: Lifting, poly: Poly) -> list[Square] | None:
    """Past states are completed first, so that no square need join two integrals."""
    if (form := _form(lifting, poly)) is None:
        return None
    past = {index for index in form[0] if index != CONSTANT and lifting.measures_of([index])}
    return _squares(situation, *form, first=past)


def _form(lifting: Lifting, poly: Poly) -> tuple[Matrix, dict[int, Expr]] | None:
    """The symmetric matrix in the deviations, and each deviation as a tree."""
    algebra, writer = lifting.algebra, lifting.workspace.writer
    rows = lifting.rows(poly)
    variables = sorted({index for key in rows for index, _ in key})
    degrees = [sum(e if e in (1, 2) else 3 for _, e in key) for key in rows]
    if max(degrees, default=0) != 2 or len(variables) > MAX_VARIABLES:
        return None
    trees: dict[int, Expr] = {CONSTANT: ONE}
    for index in variables:
        tree = writer.tree(index)
        trees[index] = subtract(tree, at_equilibrium(tree)) if lifting.steady(index) else tree
    shifted = Poly.total(
        part * algebra.product((Poly.atom(i) + algebra.unfolded(lifting.steady(i))) ** int(e) for i, e in key)
        for key, part in rows.items()
    )
    matrix: Matrix = {index: {} for index in (*variables, CONSTANT)}
    for key, entry in lifting.rows(shifted).items():
        i, j = ([index for index, e in key for _ in range(int(e))] + [CONSTANT, CONSTANT])[:2]
        if not algebra.is_zero(entry):
            matrix[i][j] = matrix[j][i] = entry if i == j else entry.scaled(factor=Fraction(1, 2))
    return matrix, trees


def _without_products(
    situation: Situation, matrix: Matrix, trees: dict[int, Expr], plain: set[int]
) -> Reason | None:
    """A product of nonnegative deviations needs no square if its coefficient is positive."""
    algebra, terms = situation.algebra, []
    signed = sorted(i for i in plain if i == CONSTANT or algebra.atom_sign(i).within(NONNEGATIVE))
    rest = {i: dict(row) for i, row in matrix.items()}
    for i in signed:
        for j in signed:
            if i < j and j in rest[i] and (reason := situation.show(rest[i][j].scaled(factor=2))):
                terms.append(times(reason, Evident(multiply(trees[i], trees[j]))))
                del rest[i][j], rest[j][i]
    squares = _completed(situation, rest, trees) if terms else None
    return squares and plus([*terms, squares])


def _completed(situation: Situation, matrix: Matrix, trees: dict[int, Expr]) -> Reason | None:
    squares = _squares(situation, matrix, trees)
    return None if squares is None else plus(times(square.sign, square.reason) for square in squares)


def _squares(
    situation: Situation, matrix: Matrix, trees: dict[int, Expr], first: Container[int] = ()
) -> list[Square] | None:
    algebra, writer = situation.algebra, situation.writer
    squares = []
    while matrix := {i: row for i, row in matrix.items() if row}:
        if any(i not in row for i, row in matrix.items()):
            return None
        pivot = min(matrix, key=lambda i: (i == CONSTANT, i not in first, len(matrix[i]), len(matrix[i][i])))
        row = matrix[pivot]
        if (sign := situation.show(row[pivot])) is None:
            return None
        scale = algebra.inverse(row[pivot]) if len(row) > 1 else UNIT
        ratios = {j: algebra.lowest_terms(entry * scale) for j, entry in row.items() if j != pivot}
        base = add(trees[pivot], *(multiply(writer.factored(ratio), trees[j]) for j, ratio in ratios.items()))
        squares.append(Square(row[pivot], sign, base, tuple(j for j in row if j != CONSTANT)))
        matrix = {
            i: {j: entry for j, entry in other.items() if j != pivot}
            for i, other in matrix.items()
            if i != pivot
        }
        for i, ratio in ratios.items():
            for j in ratios:
                matrix[i][j] = algebra.lowest_terms(matrix[i].get(j, NIL) - ratio * row[j])
                if algebra.is_zero(matrix[i][j]):
                    del matrix[i][j]
    return squares
