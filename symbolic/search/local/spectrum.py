"""The characteristic function, in factors."""

from dataclasses import dataclass
from functools import cached_property
from math import prod

from symbolic.algebra.atoms import Atom
from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.algebra.signs import Sign
from symbolic.analysis.blocks import blocks, without_lags
from symbolic.checker.local.matrices import Matrix, determinant
from symbolic.checker.local.spectrum import characteristic_matrix, linear_parts
from symbolic.checker.rejection import Rejected, demand
from symbolic.checker.rules import Judge
from symbolic.search.local.workspace import LocalWorkspace
from symbolic.statement.expressions import Expr

MAX_DENSE_STATES = 7  # in a block whose determinant is multiplied out
MAX_FACTORED_TERMS = 20_000


@dataclass(frozen=True)
class Factors:
    """A constant, and the irreducible factors that hold z, each as often as it occurs."""

    constant: Poly
    above: list[Poly]
    below: list[Poly]


class Spectrum:
    """The product of `functions` is the checker's reduced function."""

    def __init__(self, workspace: LocalWorkspace, sign: Sign) -> None:
        """A z that may be 0 keeps the integral of exp(-z*u) from becoming a quotient by z."""
        self.workspace, self.algebra = workspace, workspace.algebra
        self.name = workspace.fresh("z")
        self.index = self.algebra.number(Atom("variable", sign.name), sign)
        self.algebra.spelling[self.index] = self.name
        self.z = Poly.atom(self.index)
        matrix = characteristic_matrix(Judge(workspace.scope.binding({self.name: self.z})), self.name)
        workspace.learn_slopes(entry for row in matrix.values() for entry in row.values())
        for state, row in matrix.items():
            if (parts := self.line(row.get(state, NIL))) and not self.algebra.sign(parts[0]).is_strict:
                self.algebra.seek_sign(parts[0])
        self.matrix = matrix

    @cached_property
    def _without_lags(self) -> tuple[dict[str, Poly], Matrix]:
        return without_lags(self.algebra, self.matrix, self.z)

    @property
    def eliminated(self) -> tuple[str, ...]:
        return tuple(self._without_lags[0])

    @cached_property
    def functions(self) -> list[Poly]:
        parts_left = blocks(self._without_lags[1])
        demand(all(len(each) <= MAX_DENSE_STATES for each in parts_left), "too many states act on each other")
        return [determinant(block) for block in parts_left]

    def holds_z(self, index: int) -> bool:
        return self.index in self.algebra.inside[index]

    def line(self, poly: Poly) -> tuple[Poly, Poly] | None:
        return linear_parts(self.algebra, poly, self.z)

    def rate(self, linear: Poly) -> tuple[Poly, Poly]:
        """(a, b) such that the poly is b*(z + a)."""
        parts = self.line(linear)
        if parts is None or not parts[1]:
            raise Rejected(f"{self.workspace.quoted(linear)} is not linear in {self.name}")
        return parts[0] * self.algebra.inverse(parts[1]), parts[1]

    def factors(self, poly: Poly) -> Factors:
        sums = self.algebra.sums & poly.atoms
        size = len(poly) * prod(len(self.algebra.opened(index)) for index in sums if self.holds_z(index))
        demand(size <= MAX_FACTORED_TERMS, "the characteristic function is too long to factor")
        term = self.algebra.factored(poly)
        demand(term, "the characteristic function is zero")
        ((key, constant),) = term.collect(self.holds_z).items()
        key = tuple(pair for pair in key if self.algebra.atoms[pair[0]].kind != "exp")
        above = [self._retarded(self.algebra.opened(index)) for index, e in key for _ in range(int(e))]
        below = [self.algebra.opened(index) for index, e in key for _ in range(int(-e))]
        return Factors(constant, above, below)

    def _retarded(self, factor: Poly) -> Poly:
        """Factoring clears the powers of exp(-z*tau) as it does denominators. Put them back."""
        for index in factor.atoms:
            if self.algebra.atoms[index].kind == "exp" and self.holds_z(index):
                factor *= Poly.atom(index, -max(factor.powers_of(index)))
        return factor

    def coefficients(self, poly: Poly) -> tuple[Poly, list[Poly]] | None:
        """The leading coefficient of a polynomial in z, and the others divided by it."""
        powers = poly.powers_of(self.index)
        if self.index in self.algebra.nested(*powers.values()):
            return None
        degree = int(max(powers))
        inverse = self.algebra.inverse(powers[degree])
        return powers[degree], [powers.get(n, NIL) * inverse for n in reversed(range(degree))]

    def tree(self, poly: Poly) -> Expr:
        return self.workspace.writer.factored(poly)

    def product(self, polys: list[Poly]) -> Poly:
        """As a single term, with nothing multiplied out."""
        result = UNIT
        for poly in polys:
            result *= self.workspace.writer.single_term(poly)
        return result
