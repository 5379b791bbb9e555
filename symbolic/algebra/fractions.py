"""Division. A denominator is a power of a `sum` atom, and terms go over a common one only on demand."""

from collections.abc import Iterable
from math import floor

from symbolic.algebra.atoms import Atom, AtomTable
from symbolic.algebra.factoring import exact_quotient, factor
from symbolic.algebra.polynomials import NIL, UNIT, Poly, raised
from symbolic.algebra.signs import NONZERO, Sign

MAX_FACTORED_FOR_SIGN = 100  # terms
MIN_FOLDED_TERMS = 16
MAX_EXPANDED_FACTORS = 4  # more constant sums than this stay folded in a product


class Undefined(ArithmeticError):
    """`culprit` must have one of the `needed` signs for an expression to mean anything."""

    def __init__(self, culprit: Poly, needed: Sign) -> None:
        super().__init__("a denominator, or the argument of a function, is not shown to be in its domain")
        self.culprit = culprit
        self.needed = needed


class Fractions(AtomTable):
    def seek_sign(self, poly: Poly) -> None:
        """A search overrides this to prove a lemma just when it is needed."""

    def require(self, poly: Poly, needed: Sign) -> None:
        if not self.factored_sign(poly).within(needed):
            self.seek_sign(poly)
            if not self.factored_sign(poly).within(needed):
                raise Undefined(poly, needed)

    def factored_sign(self, poly: Poly) -> Sign:
        """As `sign`, but it also finds the facts that are known of the factors."""
        sign = self.sign(poly)
        may_help = (self.facts or self.sums & poly.atoms) and not sign.is_strict and self._is_short(poly)
        return sign & self.sign(self.factored(poly)) if may_help else sign

    def _derived_sign(self, atom: Atom) -> Sign:
        if atom.kind == "variable" and atom.parts:
            return Sign.total(map(self.factored_sign, atom.parts))
        return super()._derived_sign(atom)

    def _is_short(self, poly: Poly) -> bool:
        return len(poly) <= MAX_FACTORED_FOR_SIGN and len(self.sums & poly.atoms) <= MAX_EXPANDED_FACTORS

    def unfolded(self, poly: Poly) -> Poly:
        """Multiply out the positive powers of sums, and whole powers of their roots."""
        chosen = self.sums & poly.atoms | self._roots_in(poly)
        if not chosen:
            return poly
        parts = []
        for key, part in poly.collect(chosen.__contains__).items():
            for index, exponent in key:
                whole = max(floor(exponent), 0)
                base = self._root_base(index) or self.atoms[index].parts[0]
                part *= base**whole * (Poly.atom(index, exponent - whole) if exponent != whole else UNIT)
            parts.append(part)
        result = Poly.total(parts)
        roots = self._roots_in(result)
        has_whole_root = roots and any(
            e >= 1 and i in roots for monomial in result.terms for i, e in monomial
        )
        return self.unfolded(result) if has_whole_root else result

    def _roots_in(self, poly: Poly) -> set[int]:
        return set(filter(self._root_base, self.exponentials & poly.atoms))

    def _root_base(self, index: int) -> Poly:
        """|p| if the atom is exp(ln |p|), else zero."""
        atom = self.atoms[index]
        if atom.kind == "exp" and (inner := atom.parts[0].as_atom()) is not None:
            log = self.atoms[inner]
            if log.kind == "log" and (sign := self.sign(log.parts[0])).is_strict:
                return log.parts[0].scaled(factor=min(sign.value))
        return NIL

    def together(self, poly: Poly) -> tuple[Poly, Poly]:
        """A monomial in sums and roots, and a polynomial without sums, whose product is `poly`."""
        common = tuple(pair for pair in poly.content() if pair[0] in self.sums or self._root_base(pair[0]))
        return Poly({common: 1}), self.unfolded(poly.scaled(raised(common, -1)))

    def factored(self, poly: Poly) -> Poly:
        """The same value as a single term, in which each irreducible factor is a `sum` atom."""
        if len(poly) < 2:
            return poly
        common, rest = self.together(self.cancelled(poly))
        if not rest:
            return NIL
        term, factors = factor(rest)
        return (common * term).scaled(tuple(sorted((self.sum_atom(p), k) for p, k in factors.items())))

    def lowest_terms(self, poly: Poly) -> Poly:
        return self.unfolded(self.factored(poly) if self.sums & poly.atoms else poly)

    def cancelled(self, poly: Poly) -> Poly:
        """Cancel what divides out with no common denominator, which could be exponentially long."""
        sums = self.sums & poly.atoms
        below = {index for monomial in poly.terms for index, e in monomial if e < 0} if sums else set()
        for index in sorted(i for i in sums if i in below or len(self.opened(i)) < MIN_FOLDED_TERMS):
            while len(powers := poly.powers_of(index)) > 1 or min(powers, default=0) < 0:
                least = min(powers)
                quotient = exact_quotient(powers[least], self.atoms[index].parts[0])
                if quotient is None:
                    break
                powers[least + 1] = powers.get(least + 1, NIL) + quotient
                del powers[least]
                poly = Poly.total(part.scaled(raised(((index, 1),), k)) for k, part in powers.items())
        return poly

    def inverse(self, poly: Poly, *, known_nonzero: bool = False) -> Poly:
        term = self.factored(poly)
        if not term:
            raise Undefined(poly, NONZERO)
        if not known_nonzero and not self.sign(poly).within(NONZERO):
            for index, exponent in term.first()[0]:
                if exponent > 0:
                    self.require(self.opened(index), NONZERO)
        elif len(poly) > 1:
            self.learn(term, self.sign(poly) & NONZERO)
        return term**-1

    def opened(self, index: int) -> Poly:
        return self.atoms[index].parts[0] if index in self.sums else Poly.atom(index)

    def learn(self, poly: Poly, sign: Sign) -> None:
        super().learn(poly, sign)
        if self.sums & poly.atoms and self._is_short(poly):
            super().learn(poly := self.factored(poly), sign)
        for index in sorted(self.sums & poly.atoms):
            super().learn(self.opened(index), self.atom_sign(index))

    def total(self, terms: Iterable[Poly]) -> Poly:
        """Add. Short constant fractions are reduced at once, or nested abbreviations would swell."""
        poly = Poly.total(terms)
        is_fraction = not self.sums.isdisjoint(poly.atoms) and self._is_short(poly)
        return self.lowest_terms(poly) if is_fraction and self.moving.isdisjoint(poly.atoms) else poly

    def folded(self, poly: Poly) -> Poly:
        """A long constant sum as one atom: a weight need not be copied into each term that it multiplies."""
        if len(poly) < MIN_FOLDED_TERMS or self.sums & poly.atoms or not self.moving.isdisjoint(poly.atoms):
            return poly
        scale, primitive = poly.primitive()
        return scale * Poly.atom(self.sum_atom(primitive))

    def product(self, factors: Iterable[Poly]) -> Poly:
        """Multiply, cancelling a factor against an equal denominator first."""
        single: list[Poly] = []
        long: list[Poly] = []
        for poly in factors:
            (long if len(poly.terms) > 1 else single).append(poly)
        term = Poly.of_terms(single)
        if not long and (not self.sums or self.sums.isdisjoint(term.atoms)):
            return term
        if not term or (len(long) <= MAX_EXPANDED_FACTORS and self.sums.isdisjoint(term.atoms)):
            return _multiplied([term, *long])
        kept = []
        for poly in long:
            if self.sums.isdisjoint(poly.atoms):
                scale, primitive = poly.primitive()
                term *= scale * Poly.atom(self.sum_atom(primitive))
            else:
                kept.append(poly)
        above = [index for index, exponent in term.first()[0] if exponent > 0 and index in self.sums]
        constants = {index for index in above if not self.is_moving(index)}
        is_many = len(constants) > MAX_EXPANDED_FACTORS
        folded = {index for index in constants if is_many or len(self.opened(index)) >= MIN_FOLDED_TERMS}
        ((key, rest),) = term.collect(folded.__contains__).items()
        return _multiplied([self.unfolded(rest).scaled(key), *kept])


def _multiplied(factors: list[Poly]) -> Poly:
    result, *others = sorted(factors, key=len)
    for poly in others:
        result *= poly
    return result
