"""Choosing what to solve each equation for.

The equilibrium is never solved for. Each steady-state equation gives one rate constant in terms of
the other fluxes, if possible as a sum of positive ones, so that most signs are then evident.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import Monomial, Poly, over, times
from symbolic.algebra.signs import NONPOSITIVE, Sign
from symbolic.checker.steps import vanishing_factor
from symbolic.statement.expressions import ONE, Apply, Expr, Quotient
from symbolic.statement.model import Theorem
from symbolic.statement.trees import walk

MAX_PIVOT_TERMS = 4
MAX_RERANKED_EQUATIONS = 20  # ranking every equation anew at each step is cubic
SPREADING = 2.5  # ranks between a difference that enters two equations and one that enters three
Score = tuple[float, ...]
_PREFERENCE = {"state": 0, "symbol": 1, "integral": 2, "call": 2, "steady": 3}


def formulas_to_spare(theorem: Theorem) -> Iterator[Expr]:
    """The rates, and 1/X_star for each g(X/X_star) in V: what is nested in these is best not eliminated."""
    equations, functional = theorem.model.equations, theorem.functional and theorem.functional.body
    yield from (equation.boundary or equation.right for equation in equations)
    for node in walk(functional) if functional and len(equations) <= MAX_RERANKED_EQUATIONS else ():
        if isinstance(node, Apply) and isinstance(node.argument, Quotient):
            yield Quotient(ONE, node.argument.denominator)


class Chooser:
    """Ranks the unknowns of an equation; lower is better."""

    def __init__(
        self,
        algebra: Algebra,
        zeros: list[Poly],
        rates: list[Poly],
        gaps: list[Poly],
        read: set[str],
        allowed: Callable[[int], bool],
    ) -> None:
        self.algebra = algebra
        self.allowed = allowed
        # From a hypothesis such as p < 1, the ratio 1/p by which a term is outweighed.
        pairs = [
            sorted(gap.terms, key=lambda m: -gap.terms[m])
            for gap in gaps
            if sorted(gap.terms.values()) == [-1, 1]
        ]
        self.enlargements = [over(*pair) for pair in pairs]
        self.read = read  # the states that other equations depend on
        self.uses = Counter(index for poly in zeros for index in poly.atoms)
        self.open_uses = self.uses  # in the equations that are still to be solved
        self.is_small = len(zeros) <= MAX_RERANKED_EQUATIONS
        atoms = {index for poly in (*zeros, *rates) for index in poly.atoms}
        # Eliminating an atom that sits inside others would scatter it through their arguments.
        self.buried = {inner for index in atoms for inner in algebra.inside[index] if inner != index}
        self._failed: set[tuple[Poly, int]] = set()
        self._best: dict[Poly, tuple[Score, int] | None] = {}

    def note_solved(self, index: int) -> None:
        """What a boundary value was solved for now stands in the whole profile."""
        if self.algebra.atoms[index].kind == "steady" and self.algebra.atoms[index].parts:
            self.buried |= self.algebra.solved[index].atoms

    def note_pending(self, zeros: Iterable[Poly]) -> None:
        if self.is_small:
            self.open_uses = Counter(index for poly in zeros for index in poly.atoms)
            self._best.clear()

    def note_failed(self, zero: Poly, index: int) -> None:
        self._failed.add((zero, index))
        del self._best[zero]

    def _signs(self, zero: Poly) -> dict[Monomial, Sign]:
        """The sign of each term; but -p*x counts as positive beside x, if p <= 1."""
        signs = {m: Sign.of(size) * self.algebra.monomial_sign(m) for m, size in zero.terms.items()}
        plain = dict(signs)
        for enlargement in self.enlargements:
            for monomial, size in zero.terms.items():
                if zero.terms.get(larger := times(monomial, enlargement)) == -size:
                    signs[monomial] = signs[larger]
        return signs if len(set(signs.values())) > 1 else plain

    def best(self, zero: Poly) -> tuple[Score, int] | None:
        if zero not in self._best:
            choices = list(self._choices(zero, zero))
            if not choices or any(min(choices)[0][:3]):
                choices += self._choices(zero, vanishing_factor(self.algebra, zero))
            self._best[zero] = min(choices, default=None)
        return self._best[zero]

    def _choices(self, equation: Poly, zero: Poly) -> Iterator[tuple[Score, int]]:
        """`zero` is the equation, or its factor that vanishes."""
        algebra = self.algebra
        has_quotients = len(algebra.sums & equation.atoms) > 1
        signs = self._signs(zero)
        tally = Counter(signs.values())
        holders: dict[int, list[Sign]] = {}
        nonlinear = {inner for index in zero.atoms for inner in algebra.inside[index] if inner != index}
        for monomial, size in zero.terms.items():
            for index, exponent in monomial:
                if exponent != 1:
                    nonlinear.add(index)
                elif algebra.atom_sign(index).is_strict:
                    holders.setdefault(index, []).append(signs[monomial] * algebra.atom_sign(index))
                else:
                    others = tuple(pair for pair in monomial if pair[0] != index)
                    holders.setdefault(index, []).append(Sign.of(size) * algebra.monomial_sign(others))
        for index, pivots in holders.items():
            atom = algebra.atoms[index]
            if index in nonlinear or atom.kind not in _PREFERENCE or not self.allowed(index):
                continue
            if (algebra.varies(zero) and atom.kind != "state") or (equation, index) in self._failed:
                continue
            pivot = Sign.total(pivots)
            rest = Sign.total(tally - Counter(sign * algebra.atom_sign(index) for sign in pivots))
            is_short = len(pivots) <= MAX_PIVOT_TERMS  # a long denominator costs more than a difference
            is_positive = is_short and pivot.is_strict and (pivot * rest).within(NONPOSITIVE)
            # Solving for a given boundary value, or for a compartment that only receives, disturbs nothing.
            is_spare = atom.kind == "steady" and (
                len(zero) == 2 if atom.parts else atom.name not in self.read
            )
            # A sum below the line would spread through the equations that are still to be solved.
            spreads = len(pivots) > 1 and (self.open_uses[index] > 1 or has_quotients)
            yield (
                (
                    not pivot.is_strict and not (rest.is_strict and self.uses[index] == 1),
                    index in self.buried,
                    SPREADING * spreads if is_positive else max(self.open_uses[index], 1),
                    len(pivots) > 1,
                    0 if is_spare else _PREFERENCE[atom.kind],
                    self.uses[index],
                    -index if atom.kind == "state" else 0,
                ),
                index,
            )
