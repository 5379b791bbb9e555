"""The nonnegative pieces from which a linear program may build a lifted goal."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from symbolic.algebra.polynomials import UNIT, Monomial, Poly, over, raised, times
from symbolic.algebra.signs import NONNEGATIVE, NONZERO
from symbolic.certificate.reasons import Evident, Reason
from symbolic.search import combining
from symbolic.search.lifting import Lifting, Measure
from symbolic.search.pieces import Piece, g_tree
from symbolic.search.situation import Situation

LIGHT_EFFORT, FULL_EFFORT = 10, 80


class Pool:
    """Pieces on the support of lifted polynomials: g-terms, monomials, and the ties of kept integrals."""

    def __init__(self, situation: Situation, lifting: Lifting, polys: list[Poly]) -> None:
        self.situation = situation
        self.lifting = lifting
        self.algebra = lifting.algebra
        self.polys = polys
        self.rows = [lifting.rows(poly) for poly in polys]
        self.support = dict.fromkeys(
            [(), *(key for rows in self.rows for key in rows if not self.has_log(key))]
        )
        self.variables = sorted({index for key in self.support for index, _ in key})
        self._pieces: dict[Poly, Piece] = {}
        self.effort = FULL_EFFORT  # for the proof of one comparison
        self._reached: dict[Monomial, None] = {}
        for monomial in self.support:
            self.add_g(monomial, cost=0.01)
        self._add_folded_sums()
        self._add_jensen_terms()
        self._add_ties()
        self.plain_pieces = self.pieces

    @property
    def pieces(self) -> list[Piece]:
        return list(self._pieces.values())

    def has_log(self, monomial: Monomial) -> bool:
        return any(self.lifting.is_log(index) for index, _ in monomial)

    def add(self, value: Poly, reason: Callable[[], Reason] | None, cost: float) -> None:
        measures = self.lifting.measures_of(value.atoms)
        measure = next(iter(measures), None)
        if value and len(measures) < 2 and self.lifting.is_positive(measure):
            self._pieces.setdefault(value, Piece(value, measure, reason, cost))

    def is_multiplier(self, monomial: Monomial) -> bool:
        sign = self.algebra.atom_sign
        is_defined = all(e > 0 or sign(index).within(NONZERO) for index, e in monomial)
        return is_defined and self.algebra.monomial_sign(monomial).within(NONNEGATIVE)

    def add_multiple(
        self, multiplier: Monomial, value: Poly, reason: Callable[[], Reason], cost: float
    ) -> None:
        if self.is_multiplier(multiplier):
            tree = partial(self.situation.writer.factored, Poly({multiplier: 1}))
            product = self.algebra.unfolded(value.scaled(multiplier))
            self.add(product, lambda: combining.times(Evident(tree()), reason()), cost)

    def add_g(self, monomial: Monomial, cost: float = 0.1) -> None:
        if monomial in self._reached or self.has_log(monomial):
            return
        self._reached[monomial] = None
        prefix, scalable = self.lifting.split(monomial)
        if scalable:
            value = self.lifting.g(scalable)
            self.add_multiple(prefix, value, lambda: Evident(g_tree(self.lifting, (), scalable)), cost)
        self.add_multiple(monomial, UNIT, lambda: Evident(g_tree(self.lifting, (), ())), 2 * cost)

    def multipliers(self, shape: Poly, missing: int = 0) -> list[Monomial]:
        """Monomials that move all but `missing` of the shape's monomials onto the support."""
        keys = [key for key in self.lifting.rows(shape) if not self.has_log(key)]
        tried = dict.fromkeys(over(monomial, key) for key in keys[: missing + 1] for monomial in self.support)
        return [m for m in tried if sum(times(m, key) not in self.support for key in keys) <= missing]

    def by_measure(self, atoms: Iterable[int]) -> Iterator[tuple[Measure | None, Situation, list[int]]]:
        """For no measure and for each: a situation that knows its variable, and the atoms that it can see."""
        owners = {index: self.lifting.measures_of([index]) for index in atoms}
        for measure in (None, *self.lifting.measures):
            if measure is None or [measure] in owners.values():
                seen = [index for index, own in owners.items() if own in ([], [measure])]
                yield measure, self.situation.within(self.lifting.scope_of(measure)), seen

    def logged(self) -> list[int]:
        """The variables whose logarithms occur, and the kept integrals, whose own may have cancelled."""
        logs = sorted({i for rows in self.rows for key in rows for i, _ in key if self.lifting.is_log(i)})
        bases = [self.algebra.factored(self.algebra.atoms[index].parts[0]) for index in logs]
        found = dict.fromkeys([*(index for base in bases for index in base.atoms), *self.lifting.kept])
        return [index for index in found if self.lifting.steady(index)]

    def _add_folded_sums(self) -> None:
        """A sum such as N = S + E + I was multiplied out wherever it stood in a numerator."""
        for index in dict.fromkeys([*self.variables, *self.logged()]):
            if index in self.algebra.sums and self.lifting.steady(index):
                self.add_g(((index, -1),))
                for multiplier in [(), *self.multipliers(self.algebra.opened(index))]:
                    self.add_g(times(multiplier, ((index, 1),)))

    def _add_jensen_terms(self) -> None:
        """The concavity of ln on a sum or an integral X is the mean of g(u/X) over its parts u."""
        for index in self.logged():
            self.add_g(((index, 1),))
            self.add_g(((index, -1),))
            if index in self.algebra.sums or index in self.lifting.kept:
                parts = self.lifting.rows(self.algebra.opened(index))
                means = self.lifting.rows(self._in_means(self.algebra.opened(index)))
                measures = self.lifting.measures_of(i for key in means for i, _ in key)
                for part in (*parts, *means, *self._logged_products(measures)):
                    self.add_g(over(part, ((index, 1),)))

    def _in_means(self, poly: Poly) -> Poly:
        kept = self.lifting.kept
        groups = poly.collect(kept.__contains__).items()
        return Poly.total(
            part * kept[key[0][0]] if len(key) == 1 else part.scaled(key) for key, part in groups
        )

    def _logged_products(self, measures: list[Measure]) -> Iterator[Monomial]:
        """Past states whose logarithms have equal coefficients came from the logarithm of their product."""
        for rows in self.rows:
            for measure in measures:
                together: dict[Poly, Poly] = {}
                for key, part in rows.items():
                    if (
                        len(key) == 1
                        and self.has_log(key)
                        and self.lifting.measures_of([key[0][0]]) == [measure]
                    ):
                        base = self.algebra.factored(self.algebra.atoms[key[0][0]].parts[0])
                        size, shape = part.primitive()
                        alike = shape.scaled(size.first()[0])
                        together[alike] = together.get(alike, UNIT) * base ** (
                            1 if size.first()[1] > 0 else -1
                        )
                for product in together.values():
                    yield product.first()[0]
                    yield raised(product.first()[0], -1)

    def _add_ties(self) -> None:
        """multiplier*(integral - its mean) has mean zero, if the multiplier holds no past state."""
        for index, mean in self.lifting.kept.items():
            own: Monomial = ((index, 1),)
            holders = [i for i in self.logged() if index in self.algebra.inside[i]]
            wanted = [
                (),
                *(((i, -1),) for i in holders),
                *(over(m, own) for m in self._reached if own[0] in m),
            ]
            for multiplier in dict.fromkeys(wanted):
                if not self.lifting.measures_of(i for i, _ in multiplier):
                    tie = self.algebra.unfolded((Poly.atom(index) - mean).scaled(multiplier))
                    self._pieces.setdefault(tie, Piece(tie, None, None, 0.01))
                    for monomial in self.lifting.rows(tie):
                        self.add_g(monomial)
