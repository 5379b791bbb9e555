"""R0, the spectral radius of the next-generation matrix F V^-1.

At z = 0 the infected block of the characteristic matrix is V - F. A delay or a kernel then counts with
its total weight, and an age-structured state with the time spent at each age.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import combinations

from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.analysis.bench import Bench
from symbolic.analysis.blocks import blocks, cheapest_pivot
from symbolic.analysis.forces import with_forces
from symbolic.analysis.formulas import formula
from symbolic.analysis.infection import disease_free, infected_states
from symbolic.analysis.splitting import new_infections
from symbolic.analysis.steady_states import reduce_steady_states
from symbolic.checker.local.linearisation import Linearisation
from symbolic.checker.local.matrices import Matrix, complement
from symbolic.checker.rejection import Rejected
from symbolic.search.workspace import FAILURES
from symbolic.statement.build import add, divide, multiply, number, power, subtract
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import ZERO, Apply, Expr, Power, Quotient
from symbolic.statement.model import Model


@dataclass(frozen=True)
class NextGeneration:
    """`matrix` has a row and a column for each state that new infections enter."""

    new_infections: dict[str, Expr]
    matrix: tuple[tuple[Expr, ...], ...]
    radii: tuple[Expr, ...] | None  # of the irreducible blocks, such as strains; None with no closed form
    thresholds: tuple[Expr, ...] | None  # free of roots, and all at most 1 exactly when R0 is

    def mapped(self, change: Callable[[Expr], Expr]) -> "NextGeneration":
        matrix = tuple(tuple(map(change, row)) for row in self.matrix)
        radii, thresholds = (own and tuple(map(change, own)) for own in (self.radii, self.thresholds))
        return NextGeneration(self.new_infections, matrix, radii, thresholds)

    @property
    def radius(self) -> Expr | None:
        """The largest of the radii. The language has no max, but max(a, b) = (a + b + |a - b|)/2."""
        return None if self.radii is None else reduce(_larger, self.radii or (ZERO,))


def reproduction_number(model: Model) -> Expr | None:
    """R0 in the parameters; None if it is no single formula, as with several strains or three groups."""
    found = _quietly(model)
    return found.radii[0] if found and found.radii and len(found.radii) == 1 else None


def threshold_quantities(model: Model) -> tuple[Expr, ...]:
    """Expressions without roots that are all at most 1 exactly when R0 is; none if there are none."""
    found = _quietly(model)
    return (found and found.thresholds) or ()


def _quietly(model: Model) -> NextGeneration | None:
    try:
        model, _ = with_forces(model)
        bench = Bench(model, disease_free(model))
        reduce_steady_states(bench)
        return next_generation(bench, infected_states(model))
    except (InputError, *FAILURES):
        return None


def next_generation(bench: Bench, infected: tuple[str, ...]) -> NextGeneration:
    """The bench is at the disease-free equilibrium."""
    writer = bench.plain
    gains = {state: formula(writer, terms) for state, terms in new_infections(bench, infected).items()}
    matrix = _offspring(bench, infected, gains)
    parts = [_spectral_radius(bench, block) for block in blocks(matrix) if any(block.values())]
    known = [part for part in parts if part is not None]
    is_closed = len(known) == len(parts)
    return NextGeneration(
        gains,
        tuple(tuple(formula(writer, matrix[row].get(column, NIL)) for column in gains) for row in gains),
        tuple(dict.fromkeys(radius for radius, _ in known)) if is_closed else None,
        tuple(dict.fromkeys(each for _, own in known for each in own)) if is_closed else None,
    )


def _offspring(bench: Bench, infected: tuple[str, ...], gains: dict[str, Expr]) -> Matrix:
    """F V^-1, as the Schur complement of V in [[V, -1], [F, 0]]."""
    linearisation = Linearisation(bench.scope.setting, NIL)
    matrix = linearisation.matrix(infected)
    for state, gain in gains.items():
        births = {column: linearisation.response(gain, column) for column in infected}
        transfers = {column: matrix[state].get(column, NIL) + births[column] for column in infected}
        matrix[state] = {column: x for column, x in transfers.items() if not bench.algebra.is_zero(x)}
        matrix[state][f"new {state}"] = -UNIT
        matrix[f"new {state}"] = {column: entry for column, entry in births.items() if entry}
    while (name := cheapest_pivot(matrix, [state for state in infected if state in matrix])) is not None:
        if not (pivot := bench.plain.single_term(matrix[name].get(name, NIL))):
            raise Rejected(f"nothing leaves {name}, so an infection never ends")
        matrix = complement(matrix, name, pivot**-1)
    return {a: {b: x for b in gains if (x := matrix[f"new {a}"].get(f"new {b}"))} for a in gains}


def _spectral_radius(bench: Bench, block: Matrix) -> tuple[Expr, tuple[Expr, ...]] | None:
    """The radius of an irreducible block and its threshold quantities."""
    writer, names = bench.plain, list(block)
    if _has_rank_one(bench, block):
        trace = formula(writer, Poly.total(block[name][name] for name in names))
        return trace, (trace,)
    if all(len(row) == 1 for row in block.values()):  # one cycle, such as host to vector to host
        entries = [writer.single_term(entry) for row in block.values() for entry in row.values()]
        cycle = formula(writer, reduce(Poly.__mul__, entries))
        root = Power(cycle, Quotient(number(1), number(len(names))))
        return Apply("sqrt", cycle) if len(names) == 2 else root, (cycle,)
    if len(names) == 2:
        a, b, c, d = (block[row].get(column, NIL) for row in names for column in names)
        first, second, loop = formula(writer, a), formula(writer, d), formula(writer, b * c)
        gap = subtract(first, second) if a else second
        spread = Apply("sqrt", add(power(gap, 2), multiply(number(4), loop)))
        radius = divide(add(first, second, spread), number(2))
        diagonal = (first, second) if a and d else ()
        return radius, (*diagonal, formula(writer, a + d + b * c - a * d))
    return None


def _has_rank_one(bench: Bench, block: Matrix) -> bool:
    return all(len(row) == len(block) for row in block.values()) and all(
        bench.algebra.is_zero(block[a][c] * block[b][d] - block[a][d] * block[b][c])
        for a, b in combinations(block, 2)
        for c, d in combinations(block, 2)
    )


def _larger(first: Expr, second: Expr) -> Expr:
    distance = Apply("sqrt", power(subtract(first, second), Fraction(2)))
    return divide(add(first, second, distance), number(2))
