"""Local stability row by row, with no determinant: for several groups, relapse and long chains.

Once the depleted states are eliminated, each row sets a loss against gains. Weighted by the equilibrium,
they balance at z = 0, which is the row's own steady-state equation.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.algebra.signs import NONNEGATIVE, NONPOSITIVE, POSITIVE
from symbolic.analysis.blocks import blocks
from symbolic.certificate.local import Dominant, Feedback, Moduli, Row
from symbolic.checker.local.dominance import check_dominant, is_dominated
from symbolic.checker.local.matrices import Matrix, complement
from symbolic.checker.local.spectrum import is_lag
from symbolic.checker.rejection import Rejected, demand
from symbolic.search.local.feedbacks import feedback
from symbolic.search.local.spectrum import Spectrum
from symbolic.search.local.workspace import LocalWorkspace
from symbolic.search.workspace import FAILURES
from symbolic.statement.build import divide, multiply
from symbolic.statement.expressions import ZERO, Expr, Steady
from symbolic.statement.trees import substitute

MAX_ROOTS = 4  # states that are tried as the one whose row has the slack


@dataclass(frozen=True)
class _Term:
    column: str
    feedback: Feedback
    sign: int


_Rows = dict[str, tuple[Expr, list[_Term]]]  # the lead and the terms of each, with no weights


def find_dominant(spectrum: Spectrum) -> Dominant:
    workspace = spectrum.workspace
    # The steady-state equations would merge the gains with the losses, so the rows are read without them.
    unsolved = LocalWorkspace(workspace.theorem, 0)
    with unsolved.explaining():
        unsolved.use_equality_hypotheses()
        eliminated, rows = _rows(Spectrum(unsolved, NONNEGATIVE))
    failures: list[Exception] = []
    for weights in _weights(spectrum, rows):
        try:
            weighted = [_weighted(spectrum, state, *row, weights) for state, row in rows.items()]
            proof = Dominant(spectrum.name, eliminated, tuple(_in_order(spectrum, weighted)))
            check_dominant(proof, workspace.judge)
        except FAILURES as failure:
            failures.append(failure)
        else:
            return proof
    raise failures[0] if failures else Rejected("no weights are found that make the diagonal dominant")


def _rows(spectrum: Spectrum) -> tuple[tuple[str, ...], _Rows]:
    """First eliminate the states that others deplete, and then those that lie on no loop."""
    depleted = [state for state in spectrum.matrix if _is_depleted(spectrum, state)]
    matrix = _without(spectrum, spectrum.matrix, depleted)
    depleted = [state for state in depleted if state not in matrix]
    alone = [state for block in blocks(matrix) if len(block) == 1 for state in block]
    matrix = _without(spectrum, matrix, alone)
    rows = {state: _row(spectrum, state, entries, depleted) for state, entries in matrix.items()}
    return (*depleted, *(state for state in alone if state not in matrix)), rows


def _is_depleted(spectrum: Spectrum, state: str) -> bool:
    entries = (entry for column, entry in spectrum.matrix[state].items() if column != state)
    return not all(spectrum.algebra.sign(spectrum.product([x])).within(NONPOSITIVE) for x in entries)


def _without(spectrum: Spectrum, matrix: Matrix, states: list[str]) -> Matrix:
    for state in states:
        if is_lag(spectrum.algebra, pivot := matrix[state].get(state, NIL), spectrum.z):
            matrix = complement(matrix, state, spectrum.algebra.inverse(pivot))
    return matrix


def _row(
    spectrum: Spectrum, state: str, entries: dict[str, Poly], depleted: list[str]
) -> tuple[Expr, list[_Term]]:
    """A term for each delay or kernel in each column."""
    algebra, lead, terms = spectrum.algebra, _lead(spectrum, state, depleted), list[_Term]()
    inverse = spectrum.product([lead]) ** -1

    def is_memory(index: int) -> bool:
        return spectrum.holds_z(index) and algebra.atoms[index].kind in ("exp", "integral")

    for column, entry in (entries | {state: entries.get(state, NIL) - lead}).items():
        for key, part in entry.collect(is_memory).items():
            try:
                terms += _terms(spectrum, column, [part], inverse.scaled(key))
            except FAILURES:  # each class of susceptibles has a ratio of its own
                classes = part.collect(partial(_is_one_of, spectrum, depleted))
                shares = [share.scaled(own) for own, share in classes.items()]
                terms += _terms(spectrum, column, shares, inverse.scaled(key))
    return spectrum.workspace.writer.expanded(lead), terms


def _terms(spectrum: Spectrum, column: str, parts: list[Poly], factor: Poly) -> list[_Term]:
    products = filter(None, map(spectrum.algebra.factored, parts))
    return [_Term(column, *feedback(spectrum, each * factor)[:2]) for each in products]


def _is_one_of(spectrum: Spectrum, states: list[str], index: int) -> bool:
    atom = spectrum.algebra.atoms[index]
    return atom.kind == "steady" and atom.name in states


def _lead(spectrum: Spectrum, state: str, depleted: list[str]) -> Poly:
    """z plus the rate of loss: the diagonal entry without its memory and its contacts."""
    algebra, z = spectrum.algebra, spectrum.z

    def is_gain(index: int) -> bool:
        is_contact = any(_is_one_of(spectrum, depleted, other) for other in algebra.inside[index])
        return is_contact or spectrum.holds_z(index)

    groups = spectrum.matrix[state].get(state, NIL).collect(is_gain)
    loss = groups.get((), NIL)
    if algebra.factored_sign(loss) is not POSITIVE:
        loss = Poly({monomial: size for monomial, size in loss.terms.items() if size > 0})
    demand(loss, f"{state} has no loss to set against its gains")
    return groups.get(z.first()[0], NIL) * z + loss


def _weights(spectrum: Spectrum, rows: _Rows) -> Iterator[dict[str, Expr]]:
    """The equilibrium, if it is positive. Or else the weights that leave all the slack in one row."""
    scope = spectrum.workspace.scope
    steady: dict[str, Expr] = {s: Steady(s, ZERO if scope.setting.equations[s].age else None) for s in rows}
    if all(scope.sign(value) is POSITIVE for value in steady.values()):
        yield steady
        return
    bounds: Matrix = {state: {state: UNIT} for state in rows}
    for state, (_, terms) in rows.items():
        for term in terms:
            own = bounds[state].get(term.column, NIL)
            bounds[state][term.column] = own - _at_zero(spectrum, term.feedback)
    for root in list(rows)[:MAX_ROOTS]:
        with suppress(*FAILURES):
            yield {state: spectrum.tree(size) for state, size in _balancing(spectrum, bounds, root).items()}


def _balancing(spectrum: Spectrum, matrix: Matrix, root: str) -> dict[str, Poly]:
    """By Gauss's elimination, the vector with 1 at the root that every other row sends to 0."""
    state = next((state for state in matrix if state != root), None)
    if state is None:
        return {root: UNIT}
    inverse = spectrum.algebra.inverse(matrix[state].get(state, NIL))
    sizes = _balancing(spectrum, complement(matrix, state, inverse), root)
    gain = -Poly.total(entry * sizes[column] for column, entry in matrix[state].items() if column != state)
    return sizes | {state: spectrum.product([gain]) * inverse}


def _at_zero(spectrum: Spectrum, term: Feedback) -> Poly:
    return spectrum.workspace.scope.value(substitute(term.transform, {spectrum.name: ZERO}))


def _weighted(
    spectrum: Spectrum, state: str, lead: Expr, terms: list[_Term], weights: dict[str, Expr]
) -> Row:
    def scaled(term: _Term) -> Feedback:
        share = divide(weights[term.column], weights[state])
        is_own = term.column == state
        return (
            term.feedback
            if is_own
            else replace(term.feedback, transform=multiply(share, term.feedback.transform))
        )

    added, subtracted = ([term for term in terms if term.sign == sign] for sign in (1, -1))
    gap = UNIT - Poly.total(_at_zero(spectrum, scaled(term)) for term in terms)
    try:
        slack = spectrum.workspace.reason_for(gap, strictly=False)
    except Rejected as failure:
        raise Rejected(f"the feedbacks on {state} may outweigh its loss: {failure}") from failure
    moduli = Moduli(tuple(map(scaled, added)), tuple(map(scaled, subtracted)), slack)
    return Row(state, weights[state], lead, moduli, tuple(term.column for term in (*added, *subtracted)))


def _in_order(spectrum: Spectrum, rows: list[Row]) -> Iterator[Row]:
    """Each row must be strictly dominated, or be fed by an earlier one."""
    judge, earlier = spectrum.workspace.judge.for_all(spectrum.name), set[str]()
    while rows:
        count = len(earlier)
        for row in rows:
            if is_dominated(row, earlier, spectrum.name, judge):
                earlier.add(row.state)
                yield row
        rows = [row for row in rows if row.state not in earlier]
        if len(earlier) == count:
            raise Rejected(f"the feedbacks on {rows[0].state} may balance its loss")
