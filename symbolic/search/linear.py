"""Linear programs in floats, and the exact solution of the system that a vertex picks out."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from symbolic.algebra.polynomials import NIL, Poly
from symbolic.search.sampling import Sample

Vector = Mapping[Any, Poly]  # entries by row
NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Unknown:
    """A column of the program. Costs apply after each column is scaled to unit size."""

    entries: Vector
    cost: float = 1.0
    is_free: bool = False  # may be negative


def vertex(target: Vector, unknowns: Sequence[Unknown], sample: Sample) -> list[int] | None:
    """The columns in use at a cheapest solution of sum(x*column) = target, if there is one."""
    import highspy
    import numpy as np

    rows = {
        key: place
        for place, key in enumerate(dict.fromkeys([*target, *(k for u in unknowns for k in u.entries)]))
    }
    signed = [
        (place, d)
        for place, unknown in enumerate(unknowns)
        for d in ((1, -1) if unknown.is_free else (1,))
        if unknown.entries
    ]
    if not signed:
        return None if target else []
    values = [_evaluated(unknown.entries, sample) for unknown in unknowns]
    starts = np.cumsum([0, *(len(values[place]) for place, _ in signed)])
    places = np.array([rows[key] for place, _ in signed for key in values[place]], dtype=np.int32)
    entries = np.array([d * value for place, d in signed for value in values[place].values()])
    right = np.zeros(len(rows))
    for key, value in _evaluated(target, sample).items():
        right[rows[key]] = value
    # Equilibrate, as the rows are in different units.
    columns = np.repeat(np.arange(len(signed)), np.diff(starts))
    for _ in range(3):
        sizes = np.abs(right)
        np.maximum.at(sizes, places, np.abs(entries))
        sizes[sizes == 0] = 1
        entries, right = entries / sizes[places], right / sizes
        sizes = np.zeros(len(signed))
        np.maximum.at(sizes, columns, np.abs(entries))
        entries, right = entries / sizes[columns], right / (np.abs(right).max() or 1)

    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(signed), len(rows)
    program.col_cost_ = np.array([unknowns[place].cost for place, _ in signed])
    program.col_lower_, program.col_upper_ = np.zeros(len(signed)), np.full(len(signed), highspy.kHighsInf)
    program.row_lower_ = program.row_upper_ = right
    program.a_matrix_.start_, program.a_matrix_.index_, program.a_matrix_.value_ = starts, places, entries
    solver = highspy.Highs()
    for option, setting in _OPTIONS.items():
        solver.setOptionValue(option, setting)
    solver.passModel(program)
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    amounts = solver.getSolution().col_value
    return sorted({place for (place, _), x in zip(signed, amounts, strict=True) if x > NEGLIGIBLE})


_OPTIONS: dict[str, bool | int | str | float] = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",
    "primal_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}


def _evaluated(vector: Vector, sample: Sample) -> dict[Hashable, float]:
    return {key: value for key, entry in vector.items() if (value := sample.significant(entry))}


@dataclass(frozen=True)
class Field:
    """Arithmetic on formulas, with a sample to tell which are zero."""

    sample: Sample
    tidy: Callable[[Poly], Poly]
    invert: Callable[[Poly], Poly]

    def clean(self, poly: Poly) -> Poly:
        return self.tidy(poly) if self.sample.significant(poly) else NIL


def solve_exactly(target: Vector, columns: Sequence[Vector], field: Field) -> list[Poly]:
    """Gaussian elimination on independent columns, sparsest row first. The caller verifies the result."""
    right = len(columns)
    table: dict[Hashable, dict[int, Poly]] = {}
    for place, column in enumerate([*columns, target]):
        for key, entry in column.items():
            if field.sample.significant(entry):
                table.setdefault(key, {})[place] = entry
    rows = _independent(sorted(table.values(), key=lambda row: _weight(row, right)), right, field.sample)
    pivots: list[tuple[int, dict[int, Poly]]] = []
    while rows := [row for row in rows if set(row) - {right}]:
        row = rows.pop(min(range(len(rows)), key=lambda place: _weight(rows[place], right)))
        pivot = min(set(row) - {right}, key=lambda j: (len(row[j]), sum(j in other for other in rows), j))
        scale = field.invert(row[pivot])
        row = {j: field.tidy(entry * scale) for j, entry in row.items() if j != pivot}
        pivots.append((pivot, row))
        for other in rows:
            if (factor := other.pop(pivot, None)) is not None:
                for j, entry in row.items():
                    other[j] = field.clean(other.get(j, NIL) - factor * entry)
                    if not other[j]:
                        del other[j]
    amounts = [NIL] * right
    for pivot, row in reversed(pivots):
        known = Poly.total(entry * amounts[j] for j, entry in row.items() if j != right)
        amounts[pivot] = field.clean(row.get(right, NIL) - known)
    return amounts


def _weight(row: dict[int, Poly], right: int) -> tuple[int, int]:
    return len(row) - (right in row), sum(map(len, row.values()))


def _independent(rows: list[dict[int, Poly]], width: int, sample: Sample) -> list[dict[int, Poly]]:
    """The first rows that are independent at the sample, so that no formula is worked out only to vanish."""
    import numpy as np

    matrix = np.zeros((len(rows), width))
    for place, row in enumerate(rows):
        for j, entry in row.items():
            if j < width:
                matrix[place, j] = sample.value(entry)
    matrix /= np.abs(matrix).max(axis=0, initial=1e-300)
    basis, chosen = np.zeros((0, width)), []
    for row, vector in zip(rows, matrix, strict=True):
        rest = vector - basis.T @ (basis @ vector)
        rest -= basis.T @ (basis @ rest)
        if np.linalg.norm(rest) > 1e-8 * np.linalg.norm(vector):
            basis = np.vstack([basis, rest / np.linalg.norm(rest)])
            chosen.append(dict(row))
    return chosen
