"""Values and signs on a solution in the closure of the region.

A state that is positive at the equilibrium is positive here, and the others are only nonnegative. The
states get atoms of their own, so that nothing learnt of the open region applies to them. Nothing is ever
learnt from an equality on the orbit, so a supposition leaves no trace in the algebra.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from symbolic.algebra.atoms import Atom
from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import ANY, NONNEGATIVE, NONZERO, POSITIVE, Sign
from symbolic.checker.continuity import is_continuous_in_states, limit_at
from symbolic.checker.meanings import Scope
from symbolic.checker.regularity import require_convergent
from symbolic.checker.rejection import Rejected, demand
from symbolic.checker.states import ages_of, unknown_value
from symbolic.statement.build import subtract
from symbolic.statement.expressions import TIME, ZERO, Call, Expr, Integral, State, Steady, Symbol
from symbolic.statement.trees import free_names, has_state, substitute, walk

MARK = "°"  # ends the name of a state's atom


def is_on_orbit(algebra: Algebra, poly: Poly) -> bool:
    """Whether it holds a state of an orbit, of which no lemma can speak."""
    atoms = (algebra.atoms[index] for index in poly.atoms & algebra.varying)
    return any(
        atom.name.endswith(MARK) or any(is_on_orbit(algebra, part) for part in atom.parts) for atom in atoms
    )


@dataclass(frozen=True)
class Knowledge:
    """`always` replaces states at every time and `now` only at time t. `age` names any positive age."""

    constants: Scope
    age: str
    any_age: Poly
    always: Mapping[str, Expr] = field(default_factory=dict)
    now: Mapping[str, Expr] = field(default_factory=dict)


class Orbit(Scope):
    def __init__(
        self, known: Knowledge, outermost: Orbit | None = None, bound: Mapping[str, Poly] | None = None
    ) -> None:
        super().__init__(known.constants.setting, bound or {known.age: known.any_age})
        self.known, self.constants, self.age = known, known.constants, known.age
        self._outermost = outermost

    @property
    def is_outermost(self) -> bool:
        return self._outermost is None

    def binding(self, values: Mapping[str, Poly]) -> Orbit:
        return Orbit(self.known, self._outermost or self, {**self.bound, **values})

    def replacing(self, state: str, value: Expr, *, only_now: bool) -> Orbit:
        if only_now:
            return Orbit(replace(self.known, now={**self.known.now, state: value}))
        return Orbit(replace(self.known, always={**self.known.always, state: value}))

    def is_replaced(self, state: str) -> bool:
        return state in self.known.always or state in self.known.now

    def _is_constant(self, node: Expr) -> bool:
        """Then the values and signs that the proof of V' <= 0 has remembered serve again."""
        return not has_state(node) and self.bound.keys().isdisjoint(free_names(node))

    def value(self, node: Expr) -> Poly:
        return self.constants.value(node) if self._is_constant(node) else super().value(node)

    def sign(self, node: Expr) -> Sign:
        return self.constants.sign(node) if self._is_constant(node) else super().sign(node)

    def _evaluate(self, node: Expr) -> Poly:
        """The orbit is a limit of solutions, so it inherits only what is said by continuous formulas."""
        if isinstance(node, Call | Integral):
            demand(is_continuous_in_states(self.constants, node), "a formula may jump on the closure")
        if isinstance(node, Integral):
            for limit in filter(has_state, (node.low, node.high)):
                self.require_defined(substitute(node.body, {node.variable: limit}))
        return super()._evaluate(node)

    def _shape_sign(self, node: Expr) -> Sign:
        return ANY if isinstance(node, State) else super()._shape_sign(node)

    def _state(self, node: State) -> Poly:
        algebra, ages = self.algebra, ages_of(self, node)
        time = algebra.lowest_terms(self.value(node.time))
        value = self.known.always.get(node.name) or (
            self.known.now.get(node.name) if time == algebra.time else None
        )
        if value is None:
            is_positive = self.setting.fixed.get(node.name) is None or (
                node.age is None and self.constants.sign(Steady(node.name, None)) is POSITIVE
            )
            atom = Atom("state", node.name + MARK, (time, *ages))
            return unknown_value(self, node.name, atom, POSITIVE if is_positive else NONNEGATIVE)
        outermost = self._outermost or self
        if time == algebra.time and not ages:
            return outermost.value(value)
        return outermost.binding({TIME.name: time, **dict(zip([self.age], ages, strict=False))}).value(value)

    def along_cohorts(self, node: Expr) -> Expr:
        """With the time of birth in place of the age, the derivative in t follows a cohort."""
        birth = {self.age: subtract(TIME, Symbol(self.age))}
        self.require_defined(node)
        require_convergent(node, self.setting.theorem, by_parts=True)
        return substitute(self.rate(substitute(node, birth)), birth)

    def reaches_age_zero(self, node: Expr) -> bool:
        """Whether it is continuous in the age, up to age 0."""
        try:
            limit_at(self, self, self.age, node, ZERO)
        except (ArithmeticError, Rejected):
            return False
        return True

    def has_kernel(self, *trees: Expr) -> bool:
        return any(isinstance(node, Call) and node.name in self.setting.kernels for node in walk(*trees))

    def factors(self, poly: Poly) -> set[int]:
        """The irreducible factors of the numerator, as atoms; some that are never zero are left out."""
        term = self.algebra.factored(self._without_coefficient(poly))
        return {index for index, exponent in term.first()[0] if exponent > 0} if term else set()

    def _without_coefficient(self, poly: Poly) -> Poly:
        """Drop a nonzero constant that all terms share, since a long one is dear to factor."""
        pairs = {key: size.primitive() for key, size in poly.collect(self.algebra.is_moving).items()}
        shared = {rest for _, rest in pairs.values()}
        if len(shared) == 1 and self.algebra.sign(shared.pop()).is_strict:
            return Poly.total(term.scaled(key) for key, (term, _) in pairs.items())
        return poly

    def suspects(self, poly: Poly) -> set[int] | None:
        """Atoms of which one is zero wherever `poly` is; None if `poly` is zero anyway."""
        if self.algebra.is_zero(poly):
            return None
        return {suspect for index in self.factors(poly) for suspect in self._suspects(index)}

    def _suspects(self, index: int) -> Iterator[int]:
        atom = self.algebra.atoms[index]
        if self.algebra.atom_sign(index).within(NONZERO):
            return
        if (
            atom.kind == "call"
            and not atom.marks
            and atom.name not in self.setting.kernels
            and all(atom.parts)
        ):
            # A function is positive where its arguments are.
            inner = [self.suspects(argument) for argument in atom.parts]
            if None not in inner:
                yield from (suspect for own in inner for suspect in own or ())
                return
        yield index
