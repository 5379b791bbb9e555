"""Atoms, the indeterminates of the normal form, and what is known of their signs."""

from typing import Literal, NamedTuple

from symbolic.algebra.budget import NODE, budget
from symbolic.algebra.factoring import factor
from symbolic.algebra.polynomials import NIL, UNIT, Monomial, Poly, over
from symbolic.algebra.signs import ANY, NONNEGATIVE, NONZERO, POSITIVE, Sign

Pattern = tuple[Poly | None, ...]  # arguments of a function; None stands for any positive one


class Atom(NamedTuple):
    """| kind      | parts                    | value                                                  |
    | symbol    |                          | a parameter, the time, or infinity as a limit          |
    | variable  | none, or (low, high)     | any positive real, or a point between the limits       |
    | state     | (time,) or (time, age)   |                                                        |
    | steady    | none, or (age,)          |                                                        |
    | call      | arguments                | `marks` lists the partial derivatives                  |
    | sum       | (p,)                     | p itself, so that it can take a negative exponent      |
    | log       | (p,)                     | ln |p|                                                 |
    | exp       | (monomial,)              |                                                        |
    | integral  | (variable, monomial)     | the monomial's integral between the variable's limits  |
    """

    kind: Literal["symbol", "variable", "state", "steady", "call", "sum", "log", "exp", "integral"]
    name: str = ""
    parts: tuple[Poly, ...] = ()
    marks: tuple[int, ...] = ()


class AtomTable:
    """Numbers the atoms and answers, soundly but not completely, what sign a polynomial has."""

    def __init__(self) -> None:
        self.atoms: list[Atom] = []
        self.inside: list[frozenset[int]] = []  # the atom, and the free atoms nested in it
        self.varying: set[int] = set()  # atoms that depend on the solution
        self.sums: set[int] = set()
        self.variables: set[int] = set()
        self.moving: set[int] = set()  # atoms that depend on the solution or on a bound variable
        self.exponentials: set[int] = set()
        self.integrals: dict[Poly, list[int]] = {}  # by their variable
        self._positive: set[int] = set()  # some of the atoms that are known to be
        self.facts: dict[Poly, Sign] = {}  # about primitive polynomials
        self.patterns: list[tuple[Atom, Pattern, Sign]] = []  # about functions
        self.declared: list[Sign] = []  # the sign that an atom has whatever its parts are
        self._numbers: dict[Atom, int] = {}
        self._signs: list[Sign] = []
        self._holders: list[set[int]] = []  # the other atoms in which an atom is nested

    def number(self, atom: Atom, sign: Sign = ANY) -> int:
        if (known := self._numbers.get(atom)) is not None:
            return known
        index = self._numbers[atom] = len(self.atoms)
        nested = self.nested(*atom.parts)
        budget.spend(NODE + len(nested))
        if atom.kind == "state" or not self.varying.isdisjoint(nested):
            self.varying.add(index)
        if atom.kind == "integral":
            self.integrals.setdefault(atom.parts[0], []).append(index)
            (bound,) = atom.parts[0].atoms
            nested = frozenset(other for other in nested if bound not in self.inside[other])
        if atom.kind == "sum":
            self.sums.add(index)
        if atom.kind == "variable":
            self.variables.add(index)
        if atom.kind == "exp":
            self.exponentials.add(index)
        self.atoms.append(atom)
        self.inside.append(nested | {index})
        if index in self.varying or not self.variables.isdisjoint(self.inside[index]):
            self.moving.add(index)
        if sign is POSITIVE:
            self._positive.add(index)
        self.declared.append(sign)
        self._signs.append(sign)
        self._holders.append(set())
        for inner in nested:
            self._holders[inner].add(index)
        return index

    def nested(self, *polys: Poly) -> frozenset[int]:
        return frozenset().union(*[self.inside[atom] for poly in polys for atom in poly.atoms])

    def holds(self, poly: Poly, index: int) -> bool:
        """Whether the atom occurs free in `poly`, at any depth."""
        return index in poly.atoms or not self._holders[index].isdisjoint(poly.atoms)

    def varies(self, poly: Poly) -> bool:
        return not self.varying.isdisjoint(poly.atoms)

    def states_in(self, poly: Poly) -> set[str]:
        """The names of the states on which it depends, those under an integral too."""
        names: set[str] = set()
        for atom in (self.atoms[index] for index in self.varying & poly.atoms):
            names.update([atom.name] if atom.kind == "state" else [], *map(self.states_in, atom.parts))
        return names

    def sum_atom(self, primitive: Poly) -> int:
        return self.number(Atom("sum", parts=(primitive,)))

    def atom_sign(self, index: int) -> Sign:
        sign = self._signs[index]
        if not sign.is_strict:
            sign = self._signs[index] = sign & self._derived_sign(self.atoms[index])
        return sign

    def _derived_sign(self, atom: Atom) -> Sign:
        match atom.kind:
            case "sum":
                return self.sign(atom.parts[0])
            case "log" if self.sign(atom.parts[0]) is POSITIVE:
                return self.sign(atom.parts[0] - UNIT)
            case "integral":
                variable, integrand = atom.parts
                span = self.orientation(*self.atoms[min(variable.atoms)].parts)
                return self.sign(integrand).averaged * span
            case "call":
                sign = ANY
                for like, pattern, known in self.patterns:
                    if (like.name, like.marks) == (atom.name, atom.marks):
                        sign &= self._matched(atom.parts, pattern, known)
                return sign
        return ANY

    def _matched(self, arguments: tuple[Poly, ...], pattern: Pattern, known: Sign) -> Sign:
        pairs = list(zip(arguments, pattern, strict=True))
        free = [self.sign(argument) for argument, fixed in pairs if fixed is None]
        if any(fixed is not None and fixed != argument for argument, fixed in pairs):
            return ANY
        if all(sign is POSITIVE for sign in free):
            return known
        # By continuity a weak sign reaches the edge of the domain.
        return Sign(known.value | {0}) if all(sign.within(NONNEGATIVE) for sign in free) else ANY

    def orientation(self, low: Poly, high: Poly) -> Sign:
        """The sign of high - low, where either may be infinite."""
        gap = high - low
        endless = gap.collect(lambda index: self.atoms[index] == Atom("symbol", "∞"))
        size = next((self.sign(size) for key, size in endless.items() if key), Sign.ZERO)
        if size.within(NONZERO):
            return size
        return Sign(size.value - {0} | self.sign(endless.get((), NIL)).value)

    def monomial_sign(self, monomial: Monomial) -> Sign:
        signs = self._signs
        return Sign.product([self.atom_sign(a) ** e for a, e in monomial if signs[a] is not POSITIVE])

    def sign(self, poly: Poly) -> Sign:
        budget.spend(NODE + len(poly.terms))
        if self._positive >= poly.atoms:
            sign = Sign.total(map(Sign.of, poly.terms.values()))
        else:
            sign = Sign.total(Sign.of(value) * self.monomial_sign(m) for m, value in poly.terms.items())
        if sign.is_strict or len(poly) < 2:
            return sign
        term, rest = poly.primitive()
        sign &= self.sign(term) * (self.facts.get(rest, ANY) & self._exponential_gap(rest))
        if sign.is_one_sided:
            return sign
        groups = poly.collect(self.is_moving)
        if len(groups) > 1:
            sign &= Sign.total(self.monomial_sign(key) * self.sign(part) for key, part in groups.items())
        return sign if sign.is_one_sided else sign & self._sign_between_limits(poly)

    def is_moving(self, index: int) -> bool:
        """Whether the atom depends on the solution or on a bound variable."""
        return index in self.moving

    def _exponential_gap(self, primitive: Poly) -> Sign:
        """exp(u) - exp(v) has the sign of u - v."""
        if sorted(primitive.terms.values()) != [-1, 1]:
            return ANY
        if any(self.atoms[index].kind != "exp" for index in primitive.atoms):
            return ANY
        quotient = over(*sorted(primitive.terms, key=lambda monomial: -primitive.terms[monomial]))
        return self.sign(Poly.total(self.atoms[a].parts[0].scaled(factor=e) for a, e in quotient))

    def _sign_between_limits(self, poly: Poly) -> Sign:
        """What is linear in a variable of integration is a mean of its values at the limits."""
        for index in sorted(poly.atoms, reverse=True):
            atom = self.atoms[index]
            if atom.kind != "variable" or not atom.parts:
                continue
            powers = poly.powers_of(index)
            if set(powers) <= {0, 1} and index not in self.nested(*powers.values()):
                start, slope = powers.get(0, NIL), powers[1]
                return Sign.total(self.orientation(-start, slope * limit) for limit in atom.parts)
        return ANY

    def learn(self, poly: Poly, sign: Sign) -> None:
        """Record a true fact, with what it says of the factors."""
        if not poly or self.sign(poly).within(sign):
            return
        term, factors = factor(poly)
        monomial, size = term.first()
        pieces = [(Poly.atom(atom), e) for atom, e in monomial] + list(factors.items())
        unsettled = [(piece, e) for piece, e in pieces if not self.sign(piece).is_strict]
        settled = Sign.of(size) * Sign.product(
            self.sign(p) ** e for p, e in pieces if (p, e) not in unsettled
        )
        if sign.within(NONZERO):
            for piece, _ in unsettled:
                self._record(piece, NONZERO)
        if len(unsettled) == 1 and unsettled[0][1] % 2 == 1:
            self._record(unsettled[0][0], sign * settled)
        term, rest = poly.primitive()
        if len(rest) > 1 and self.sign(term).is_strict:
            self._record(rest, sign * self.sign(term))

    def _record(self, piece: Poly, sign: Sign) -> None:
        if (index := piece.as_atom()) is not None:
            self._signs[index] &= sign
        else:
            self.facts[piece] = self.facts.get(piece, ANY) & sign
