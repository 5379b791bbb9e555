"""A goal as a nonnegative combination of pieces: linear programs, solved at a sample and then exactly."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement
from math import prod

from symbolic.algebra.budget import TooLarge
from symbolic.algebra.polynomials import NIL, UNIT, Monomial, Poly, Rational
from symbolic.algebra.signs import POSITIVE
from symbolic.certificate.reasons import Evident, Reason
from symbolic.search.candidates import Pool
from symbolic.search.combining import times
from symbolic.search.lifting import Lifting
from symbolic.search.linear import Field, Unknown, solve_exactly, vertex
from symbolic.search.pieces import Piece
from symbolic.search.quadratic import MAX_VARIABLES
from symbolic.search.sampling import Sample
from symbolic.search.wider import widenings
from symbolic.statement.expressions import ZERO, Expr

MAX_CLEARED_TERMS = 300  # in the common denominator of a program
MAX_BANS = 40
MAX_JOINED_DENOMINATORS = 4  # along a longer chain, a common one doubles in length at each stage
MAX_SWELL = 40  # terms in a formula, for each column in use


def quadratic_part() -> Reason:
    """Marks a product of two deviations, whose amount is free: their sum is then completed to squares."""
    return Evident(ZERO)


@dataclass(frozen=True)
class Solution:
    amounts: list[tuple[Piece, Poly]]
    sample: Sample


class Program:
    def __init__(self, lifting: Lifting, target: Poly, pieces: list[Piece], denominator: Poly = UNIT) -> None:
        self.lifting = lifting
        self.pieces = pieces
        self.denominator = denominator
        self._vertices: dict[Sample, list[int] | None] = {}
        self.target = self._vector(target)
        self.unknowns = [
            Unknown(self._vector(p.value), p.cost, p.reason in (None, quadratic_part)) for p in pieces
        ]

    def _vector(self, poly: Poly) -> dict[Monomial, Poly]:
        known = self.lifting.vectors
        if (poly, self.denominator) not in known:
            known[poly, self.denominator] = self.lifting.rows(
                self.lifting.algebra.unfolded(poly * self.denominator)
            )
        return known[poly, self.denominator]

    def with_other_costs(self) -> Program:
        generator = self.lifting.workspace.generator
        return self._variant(
            [replace(u, cost=u.cost * 10 ** generator.uniform(-2, 2)) for u in self.unknowns]
        )

    def only(self, places: Collection[int]) -> Program:
        variant = self._variant([u if j in places else Unknown({}) for j, u in enumerate(self.unknowns)])
        variant._vertices = {
            s: used for s, used in self._vertices.items() if used and all(j in places for j in used)
        }
        return variant

    def is_feasible(self, samples: Sequence[Sample]) -> bool:
        return all(self.vertex(sample) is not None for sample in samples)

    def lean(self, samples: Sequence[Sample], first: Sequence[int] = ()) -> Program:
        """A program with one vertex for all the samples, as far as banning columns can force that.

        Columns that every sample can spare are banned one by one: those in `first`, then the most involved.
        """
        program, needed = self, set[int]()
        allowed = set(range(len(self.pieces)))
        for _ in range(MAX_BANS):
            supports = [program.vertex(sample) or [] for sample in samples]
            for support in {tuple(support): None for support in supports[:2]}:
                if (narrow := program.only(support)).is_feasible(samples):
                    return narrow
            used = {j for support in supports for j in support} - needed
            if not used:
                break
            place = next((j for j in first if j in used), None)
            place = max(sorted(used), key=self._degree) if place is None else place
            if (fewer := program.only(allowed - {place})).is_feasible(samples):
                program, allowed = fewer, allowed - {place}
            else:
                needed.add(place)
        return program

    def _degree(self, place: int) -> Rational:
        return max((sum(e * e for _, e in key) for key in self.unknowns[place].entries), default=0)

    def _variant(self, unknowns: list[Unknown]) -> Program:
        variant = copy(self)
        variant.unknowns, variant._vertices = unknowns, {}
        return variant

    def vertex(self, sample: Sample) -> list[int] | None:
        if sample not in self._vertices:
            self._vertices[sample] = vertex(self.target, self.unknowns, sample)
        return self._vertices[sample]

    def solve(self, sample: Sample) -> Solution | None:
        algebra, writer = self.lifting.algebra, self.lifting.workspace.writer
        used = self.vertex(sample)
        if used is None:
            return None

        columns = [self.unknowns[j].entries for j in used]
        limit = MAX_SWELL * len(used)

        def tidy(poly: Poly) -> Poly:
            if len(poly) > limit:
                raise TooLarge("the amounts of this vertex are too long to be of use")
            poly = algebra.cancelled(poly)
            is_small = len(algebra.sums & poly.atoms) <= MAX_JOINED_DENOMINATORS and writer.is_short(poly)
            return min(algebra.lowest_terms(poly), poly, key=len) if is_small else poly

        field = Field(sample, tidy, lambda poly: writer.single_term(poly) ** -1)
        try:
            amounts = solve_exactly(self.target, columns, field)
        except TooLarge:
            return None
        for key in {key for vector in (self.target, *columns) for key in vector}:
            total = Poly.total(
                x * column[key] for x, column in zip(amounts, columns, strict=True) if key in column
            )
            if not algebra.is_zero(total - self.target.get(key, NIL)):
                return None
        return Solution([(self.pieces[j], x) for j, x in zip(used, amounts, strict=True) if x], sample)


def denominators(lifting: Lifting, polys: list[Poly]) -> list[Poly]:
    """First none, which treats each sum of states as a variable of its own; then the common one."""
    algebra = lifting.algebra
    least: dict[int, Rational] = {}
    for poly in polys:
        for index, exponent in poly.content():
            if index in algebra.sums and algebra.is_moving(index):
                least[index] = max(least.get(index, 0), -exponent)
    size = prod(len(algebra.opened(index)) ** int(exponent) for index, exponent in least.items())
    return [UNIT, Poly({tuple(sorted(least.items())): 1})] if 1 < size <= MAX_CLEARED_TERMS else [UNIT]


def quadratic_pieces(pool: Pool) -> list[Piece]:
    algebra, lifting = pool.algebra, pool.lifting
    plain = [index for index in pool.variables if algebra.atoms[index].kind == "state"]
    deviations = {index: Poly.atom(index) - algebra.unfolded(lifting.steady(index)) for index in plain}
    pairs = combinations_with_replacement(plain if len(plain) <= MAX_VARIABLES else (), 2)
    products = [deviations[i] * deviations[j] for i, j in pairs]
    wanted = [product for product in products if all(key in pool.support for key in lifting.rows(product))]
    return [Piece(product, None, quadratic_part, 0.001) for product in wanted]


def programs(pool: Pool, target: Poly, trees: list[Expr], extra: Sequence[Piece] = ()) -> Iterator[Program]:
    """Programs over ever more kinds of piece. `extra` columns rule out a free quadratic part."""
    lifting, algebra = pool.lifting, pool.algebra
    for pieces in _stages(pool, trees, quadratic=not extra):
        for denominator in denominators(lifting, [target, *(piece.value for piece in (*extra, *pieces))]):
            yield Program(lifting, target, [*extra, *pieces], denominator)
    # Over a common denominator, other monomials and squares fit the support.
    for denominator in denominators(lifting, pool.polys)[1:]:
        if algebra.sign(denominator) is POSITIVE and not lifting.measures_of(denominator.atoms):
            cleared = Pool(
                pool.situation, lifting, [algebra.unfolded(poly * denominator) for poly in pool.polys]
            )
            for pieces in _stages(cleared, trees, quadratic=False):
                divided = [_divided(lifting, piece, denominator) for piece in pieces]
                for common in denominators(lifting, [piece.value for piece in divided])[1:]:
                    yield Program(lifting, target, [*extra, *pool.plain_pieces, *divided], common)


def _stages(pool: Pool, trees: list[Expr], *, quadratic: bool) -> Iterator[list[Piece]]:
    size = -1
    for _ in widenings(pool, trees):
        if len(pool.pieces) > size:
            size = len(pool.pieces)
            yield pool.pieces
    if quadratic and (products := quadratic_pieces(pool)):
        # A quadratic term is to go to the squares, whose sum the free products may not spoil.
        tops = {max(pool.lifting.rows(p.value), key=lambda key: sum(e for _, e in key)) for p in products}
        dear = [bool(tops & pool.lifting.rows(piece.value).keys()) for piece in pool.pieces]
        yield [replace(p, cost=p.cost + 10 * d) for p, d in zip(pool.pieces, dear, strict=True)] + products


def _divided(lifting: Lifting, piece: Piece, denominator: Poly) -> Piece:
    def reason() -> Reason:
        assert piece.reason is not None
        return times(piece.reason(), Evident(lifting.workspace.writer.factored(denominator**-1)))

    return Piece(piece.value * denominator**-1, piece.measure, piece.reason and reason, piece.cost)
