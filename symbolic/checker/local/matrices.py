"""Determinants of sparse matrices in the normal form."""

from functools import cache

from symbolic.algebra.polynomials import NIL, UNIT, Poly

Matrix = dict[str, dict[str, Poly]]  # square; an entry that is left out is zero


def determinant(matrix: Matrix) -> Poly:
    """By Laplace's expansion along the rows."""
    names = tuple(matrix)

    @cache
    def minor(columns: tuple[str, ...]) -> Poly:
        if not columns:
            return UNIT
        row = matrix[names[-len(columns)]]
        return Poly.total(
            (row[column] * minor(columns[:place] + columns[place + 1 :])).scaled(factor=(-1) ** place)
            for place, column in enumerate(columns)
            if column in row
        )

    return minor(names)


def complement(matrix: Matrix, name: str, inverse: Poly) -> Matrix:
    """Schur's complement of a diagonal entry, whose `inverse` is given. It has determinant det/entry."""
    result: Matrix = {}
    for other, row in matrix.items():
        if other != name:
            entries = {column: entry for column, entry in row.items() if column != name}
            for column, entry in matrix[name].items() if name in row else ():
                if column != name:
                    entries[column] = entries.get(column, NIL) - row[name] * inverse * entry
            result[other] = {column: entry for column, entry in entries.items() if entry}
    return result


def hurwitz_minors(coefficients: list[Poly]) -> list[Poly]:
    """For z^n + a1*z^(n-1) + ... + an: the leading minors of Hurwitz's matrix below the last, then an.

    They are all positive exactly when every root has a negative real part.
    """
    known = dict(enumerate([UNIT, *coefficients]))

    def block(size: int) -> Matrix:
        places = range(1, size + 1)
        return {str(i): {str(j): known[2 * j - i] for j in places if 2 * j - i in known} for i in places}

    return [determinant(block(size)) for size in range(1, len(coefficients))] + coefficients[-1:]
