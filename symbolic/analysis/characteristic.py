"""The characteristic function, kept in the products in which a paper would print it."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

from symbolic.algebra.atoms import Atom
from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.algebra.signs import NONNEGATIVE, POSITIVE
from symbolic.analysis.bench import Bench
from symbolic.analysis.blocks import blocks, without_lags
from symbolic.analysis.formulas import cancelled, formula, length
from symbolic.certificate.proof import SteadyState
from symbolic.checker.local.linearisation import Linearisation
from symbolic.checker.local.matrices import Matrix, complement, determinant
from symbolic.search.writing import Writer
from symbolic.statement.build import add, multiply, power
from symbolic.statement.expressions import ONE, Expr, Negation, Steady, Sum, Symbol
from symbolic.statement.trees import free_names, rebuild

MAX_DENSE_STATES = 4  # of a block whose determinant is written out
MAX_CLEARED_LAGS = 6  # more factors z + a than this stay as denominators
MAX_LENGTH = 250  # of such a determinant, in symbols
MAX_MERGED_TERMS = 12


@dataclass(frozen=True)
class Characteristic:
    """The rows and columns of `matrix` are the states. `function` is its determinant, if that is short."""

    matrix: tuple[tuple[Expr, ...], ...]
    function: Expr | None

    def mapped(self, change: Callable[[Expr], Expr]) -> "Characteristic":
        matrix = tuple(tuple(map(change, row)) for row in self.matrix)
        return Characteristic(matrix, self.function and change(self.function))


def characteristic(bench: Bench, writer: Writer, variable: str) -> Characteristic:
    printer, states = _Printer(writer, variable), bench.theorem.model.states
    matrix = Linearisation(bench.scope.setting, printer.z).matrix(states)
    matrix = {row: {c: cancelled(bench.algebra, x) for c, x in matrix[row].items()} for row in states}
    _shorten_diagonal(bench, matrix)
    rows = tuple(tuple(printer.entry(matrix[row].get(column, NIL)) for column in states) for row in states)
    factors = [printer.block(block) for block in blocks(matrix)]
    known = sorted((factor for factor in factors if factor is not None), key=length)
    powers = (power(factor, count) for factor, count in Counter(known).items() if factor is not ONE)
    return Characteristic(rows, multiply(*powers) if len(known) == len(factors) else None)


def _shorten_diagonal(bench: Bench, matrix: Matrix) -> None:
    """A steady-state equation may turn z + gamma - beta*S_star into z."""
    for state, equation in bench.scope.setting.equations.items():
        if equation.kind == "ode" and (size := bench.scope.value(Steady(state, None))).as_atom() is not None:
            entry = matrix[state][state]
            shorter = cancelled(bench.algebra, entry + bench.zero_of(SteadyState(state)) * size**-1)
            if len(shorter) < len(entry) and min(shorter.powers_of(min(size.atoms))) >= 0:
                matrix[state][state] = shorter


class _Printer:
    def __init__(self, writer: Writer, variable: str) -> None:
        self.writer, self.algebra, self.variable = writer, writer.algebra, variable
        self.index = self.algebra.number(Atom("symbol", variable), NONNEGATIVE)
        self.z = Poly.atom(self.index)

    def holds_z(self, index: int) -> bool:
        return self.index in self.algebra.inside[index]

    def bracket(self, poly: Poly) -> Poly:
        """One atom that is printed as this sum."""
        if len(poly) < 2:
            return poly
        atom = Poly.atom(self.algebra.sum_atom(poly))
        self.algebra.learn(atom, POSITIVE)  # as it is for large z; the writer then leaves it unturned
        return atom

    def folded(self, entry: Poly) -> Poly:
        """z + a in one bracket, and one term for each transform or lag."""
        groups = entry.collect(self.holds_z)
        line = groups.pop((), NIL) + groups.pop(self.z.first()[0], NIL) * self.z
        first = self.bracket(line) if self.index in line.atoms else self.writer.single_term(line)
        return first + Poly.total(self.writer.single_term(part).scaled(key) for key, part in groups.items())

    def entry(self, poly: Poly) -> Expr:
        return (
            self.sum(self.terms(self.folded(poly)))
            if self.index in self.algebra.nested(poly)
            else formula(self.writer, poly)
        )

    def block(self, matrix: Matrix) -> Expr | None:
        lags = UNIT
        for name in without_lags(self.algebra, matrix, self.z)[0]:
            pivot = self.bracket(matrix[name][name])
            lags, matrix = lags * pivot, complement(matrix, name, pivot**-1)
        if len(matrix) > MAX_DENSE_STATES:
            return None
        rest = determinant(
            {name: {c: self.folded(x) for c, x in row.items()} for name, row in matrix.items()}
        )
        if len(matrix) > 1 and length(self.sum(self.terms(rest))) > MAX_LENGTH:
            return None
        if len(lags.atoms) > MAX_CLEARED_LAGS:
            return multiply(self.sum([lags]), self.sum(self.terms(rest)))
        return self.sum(self.merged(self.terms(rest * lags)))

    def terms(self, poly: Poly) -> list[Poly]:
        return [Poly({monomial: size}) for monomial, size in poly.terms.items()]

    def merged(self, terms: list[Poly]) -> list[Poly]:
        """Join two terms into one product for as long as that is shorter."""
        for first, second in combinations(terms, 2) if len(terms) <= MAX_MERGED_TERMS else ():
            joined = self.writer.single_term(first + second)
            is_product = len(joined.atoms - first.atoms - second.atoms) <= 1 and self._is_plain(joined)
            if is_product and length(self.sum([joined])) < length(self.sum([first, second])):
                return self.merged([joined, *(term for term in terms if term not in (first, second))])
        return terms

    def _is_plain(self, term: Poly) -> bool:
        """Whether each bracket is linear in z, and has one sign."""
        brackets = [self.algebra.opened(index) for index in term.atoms & self.algebra.sums]
        is_linear = all(set(each.collect(self.holds_z)) <= {(), self.z.first()[0]} for each in brackets)
        return is_linear and self.algebra.sign(term).is_one_sided

    def sum(self, terms: list[Poly]) -> Expr:
        trees = sorted(map(self.writer.factored, terms), key=lambda tree: isinstance(tree, Negation))
        return self._z_first(add(*trees))

    def _z_first(self, node: Expr) -> Expr:
        if self.variable not in free_names(node):
            return node
        node = rebuild(node, self._z_first)
        if isinstance(node, Sum):
            return add(*sorted(node.terms, key=lambda term: term is not Symbol(self.variable)))
        return node
