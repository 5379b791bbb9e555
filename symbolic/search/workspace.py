"""One theorem under search: the checker's own algebra, and the steps taken in it so far."""

import random
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from math import lcm

from symbolic.algebra.budget import budget
from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import POSITIVE, Sign
from symbolic.certificate.meaning import expression_of, residual
from symbolic.certificate.proof import Lemma, Solve, SteadyState, Step
from symbolic.certificate.reasons import Evident, Hypothesis, Reason, Rewrite, Times
from symbolic.checker.derivative import NotDifferentiable
from symbolic.checker.invariance.orbit import is_on_orbit
from symbolic.checker.rejection import Rejected
from symbolic.checker.rules import Judge
from symbolic.checker.steps import begin, take, vanishing_factor
from symbolic.search.elimination import Chooser, formulas_to_spare
from symbolic.search.sampling import Sample
from symbolic.search.writing import Writer
from symbolic.statement.expressions import TIME, ZERO, Call, Expr, Named, State, Sum, Symbol
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Comparison, Condition, sides
from symbolic.statement.trees import (
    at_equilibrium,
    free_names,
    fresh_name,
    has_state,
    states_read,
    unnamed,
    walk,
)

MAX_ROOT = 6
FAILURES = (ArithmeticError, NotDifferentiable, Rejected)  # an attempt that fails so is only a dead end
Equation = SteadyState | Hypothesis


@dataclass(frozen=True)
class Fact:
    """Something known to be nonnegative."""

    value: Poly
    reason: Reason
    is_strict: bool = False


def fact_of(reason: Reason, judge: Judge) -> Fact | None:
    try:
        is_strict = judge.sign(reason) is POSITIVE
        return Fact(judge.scope.value(expression_of(reason, judge.scope.setting.theorem)), reason, is_strict)
    except FAILURES:
        return None


class _SearchAlgebra(Algebra):
    def __init__(self, seek: Callable[[Poly], None]) -> None:
        super().__init__()
        self._seek = seek
        self._seeking: list[Poly] = []

    def seek_sign(self, poly: Poly) -> None:
        if poly not in self._seeking and len(self._seeking) < 3:
            self._seeking.append(poly)
            try:
                with budget.paused():
                    self._seek(poly)
            finally:
                self._seeking.pop()


class _SeekingJudge(Judge):
    """Where a sign is not evident after all, it asks for lemmas on the constant sums in the term."""

    def _evident(self, expression: Expr, complaint: str) -> Sign:
        try:
            return super()._evident(expression, complaint)
        except Rejected:
            for node in reversed(list(walk(expression))):
                is_constant = isinstance(node, Sum) and free_names(node).issubset(
                    self.scope.setting.symbol_signs
                )
                if is_constant and not self.scope.sign(node).is_one_sided:
                    self.scope.algebra.seek_sign(self.scope.value(node))
            return super()._evident(expression, complaint)


class Workspace:
    """`find_lemma` is asked for the sign of whatever must be nonzero or positive and is not known to be."""

    def __init__(
        self, theorem: Theorem, find_lemma: Callable[["Workspace", Poly], Lemma | None], seed: int = 0
    ) -> None:
        self.theorem = theorem
        self.generator = random.Random(seed)
        self.algebra: Algebra = _SearchAlgebra(self._seek)
        self.judge: Judge = _SeekingJudge(begin(theorem, self.algebra).scope)
        self.scope = self.judge.scope
        self.steps: list[Step] = []
        self.unsolved: list[Equation] = []
        self.samples: dict[tuple[Poly, ...], list[Sample]] = {}  # by the facts that they meet
        self.tight_samples: dict[tuple[Poly, ...], list[Sample]] = {}
        self.specimens: list[Sample] | None = None
        self.discounts: dict[tuple[tuple[int, ...], frozenset[str]], list[Fact]] = {}
        self.tangents: dict[tuple[int, int], Fact | None] = {}  # by function value and argument
        # Small goals, by their suppositions: a reason, or else the effort that did not find one.
        self.shown: dict[tuple[Poly, tuple[Fact, ...]], tuple[Reason | None, int]] = {}
        self._find_lemma = find_lemma
        self._sought: set[Hashable] = set()  # in vain, since the last step
        self._writer: Writer | None = None
        self._facts: list[Fact] | None = None

    def _seek(self, poly: Poly) -> None:
        if self._question(poly) in self._sought or is_on_orbit(self.algebra, poly):
            return
        if (lemma := self._find_lemma(self, poly)) is None:
            self._sought.add(self._question(poly))
        else:
            self.take(lemma)

    def _question(self, poly: Poly) -> Hashable:
        """A function's sign is one question, whatever its free variables are called."""
        algebra, index = self.algebra, poly.as_atom()
        if index is None or (atom := algebra.atoms[index]).kind != "call":
            return poly
        return (
            atom.name,
            atom.marks,
            tuple(None if p.as_atom() in algebra.variables else p for p in atom.parts),
        )

    def take(self, step: Step) -> None:
        take(step, self.judge)
        self.steps.append(step)
        self._writer = self._facts = None
        self._sought.clear()
        if isinstance(step, Solve):
            self.specimens, self.discounts, self.tangents = None, {}, {}

    @property
    def writer(self) -> Writer:
        if self._writer is None:
            self._writer = Writer(self.scope, [])  # serves the lemmas that the aliases may need
            self._writer = Writer(self.scope, list(self._aliases()))
        return self._writer

    @property
    def has_only_constant_facts(self) -> bool:
        """With no region and no `forall`, a sample that meets the facts meets every hypothesis."""
        relations = [(own, relation) for own in self.theorem.hypotheses for relation in own.relations]
        return not any(own.variables or any(map(has_state, sides(relation))) for own, relation in relations)

    def _unknowns(self) -> list[Expr]:
        return [step.unknown for step in self.steps if isinstance(step, Solve) and step.unknown]

    def _aliases(self) -> Iterator[Expr]:
        yield from (unknown for unknown in self._unknowns() if not has_state(unknown))
        for definition in self.theorem.definitions:
            if not definition.variables and not has_state(definition.body):
                yield Named(definition.name, (), definition.body)
        for equation in self.theorem.model.equations:
            if equation.kind != "ode":
                yield State(equation.state, TIME, ZERO if equation.age else None)

    @property
    def facts(self) -> list[Fact]:
        """The inequalities without `forall`, and the signs of the atoms that were eliminated."""
        if self._facts is None:
            found: list[Fact] = []
            self._facts = found
            reasons: list[Reason] = list(self._instances(equalities=False))
            reasons += map(Evident, self._unknowns())
            for reason in reasons + self._signed_denominators():
                fact = self._read(reason)
                if fact and fact.value and not (isinstance(reason, Evident) and self._is_evident(fact.value)):
                    found.extend((fact, *self._without_roots(fact)))
            for zero in (signed for relation in self.algebra.relations for signed in (relation, -relation)):
                found.append(Fact(zero, Rewrite(Writer(self.scope, []).expanded(zero), Evident(ZERO))))
            self._facts = found
        return self._facts

    def _read(self, reason: Reason) -> Fact | None:
        """A hypothesis may teach a sign by its shape, as under a root. Then the checker must read it too."""
        known = len(self.algebra.facts), len(self.steps)
        fact = fact_of(reason, self.judge)
        has_taught = len(self.algebra.facts) > known[0] and len(self.steps) == known[1]
        if fact and has_taught and isinstance(reason, Hypothesis):
            self.take(Lemma(reason))
        return fact

    def _signed_denominators(self) -> list[Reason]:
        """Solving for a carrying capacity leaves a difference below the line, whose sign is then known."""
        algebra, plain = self.algebra, Writer(self.scope, [])
        sums = sorted(algebra.sums & {index for value in algebra.solved.values() for index in value.atoms})
        return [Evident(plain.tree(index)) for index in sums if not self._is_evident(algebra.opened(index))]

    def _without_roots(self, fact: Fact) -> Iterator[Fact]:
        """a >= b gives a^n >= b^n, as when R0 is a square root."""
        order = lcm(*(e.denominator for monomial in fact.value.terms for _, e in monomial))
        larger = Poly({monomial: size for monomial, size in fact.value.terms.items() if size > 0})
        if 1 < order <= MAX_ROOT and len(fact.value) <= MAX_ROOT:
            smaller = larger - fact.value
            cofactor = Poly.total(larger**k * smaller ** (order - 1 - k) for k in range(order))
            reason = Times((Evident(Writer(self.scope, []).expanded(cofactor)), fact.reason))
            if raised := fact_of(reason, self.judge):
                yield replace(raised, value=self.algebra.unfolded(raised.value))

    def _is_evident(self, poly: Poly) -> bool:
        return all(size > 0 for size in poly.terms.values())

    def _instances(self, *, equalities: bool) -> Iterator[Hypothesis]:
        for index, condition in enumerate(self.theorem.hypotheses):
            for part, relation in enumerate(() if condition.variables else condition.relations):
                if equalities == (isinstance(relation, Comparison) and relation.operator == "="):
                    yield Hypothesis(index, part)
                    if self.theorem.equilibrium and any(map(has_state, sides(relation))):
                        yield Hypothesis(index, part, at_equilibrium=True)

    def use_equality_hypotheses(self) -> None:
        for index, condition in enumerate(self.theorem.hypotheses):
            if condition.variables:
                self._remember_zeros(index, condition)
        self.solve(list(self._instances(equalities=True)))

    def sign_integrals(self) -> None:
        """Those in a strict hypothesis, and those of the model that hold a slope, such as P' <= 0.

        The choice of eliminations depends on them, and under a root no one would ask.
        """
        algebra = self.algebra
        stated = [fact.value for fact in self.facts if fact.is_strict]
        rights = [equation.boundary or equation.right for equation in self.theorem.model.equations]
        sloped = [tree for tree in rights if any(isinstance(n, Call) and n.partials for n in walk(tree))]
        atoms = {
            index for poly in (*stated, *self._values(map(at_equilibrium, sloped))) for index in poly.atoms
        }
        for index in sorted(atoms - algebra.moving):
            if algebra.atoms[index].kind == "integral" and not algebra.atom_sign(index).is_strict:
                algebra.seek_sign(Poly.atom(index))

    def free_variables(self, condition: Condition) -> list[str]:
        """Names for the variables of a `forall` that hide nothing."""
        names: list[str] = []
        for name in condition.variables:
            names.append(fresh_name(name, self.writer.taken | set(names)))
        return names

    def _remember_zeros(self, index: int, condition: Condition) -> None:
        """A hypothesis such as f(x, 0) = 0 is used wherever it applies."""
        names = self.free_variables(condition)
        parts = list(enumerate(condition.relations))
        for part, relation in parts + parts[-2::-1]:  # a chain that ends in 0 unwinds from its end
            is_equality = isinstance(relation, Comparison) and relation.operator == "="
            if is_equality and any(isinstance(unnamed(side), Call) for side in sides(relation)):
                try:
                    self.take(Lemma(Hypothesis(index, part, tuple(map(Symbol, names))), tuple(names)))
                except FAILURES:
                    continue

    def use_steady_states(self, allowed: Callable[[int], bool] = lambda _: True) -> None:
        if self.theorem.equilibrium is not None:
            self.solve([SteadyState(state) for state in self.theorem.model.states], allowed)

    def solve(self, equations: list[Equation], allowed: Callable[[int], bool] = lambda _: True) -> None:
        """Solve as many as can be, the easiest first. The others join `unsolved`."""
        algebra = self.algebra
        pending = {equation: self.zero_of(equation) for equation in (*self.unsolved, *equations)}
        gaps = [fact.value for fact in self.facts if len(fact.value) == 2]
        read = set().union(*states_read(self.theorem.model).values())
        rates = list(self._values(formulas_to_spare(self.theorem)))
        chooser = Chooser(algebra, list(pending.values()), rates, gaps, read, allowed)
        plain = Writer(self.scope, [])
        self.unsolved = []
        while pending := {equation: zero for equation, zero in pending.items() if zero}:
            chooser.note_pending(pending.values())
            choices = [(best, equation) for equation, zero in pending.items() if (best := chooser.best(zero))]
            if not choices:
                break
            (_, index), equation = min(choices, key=lambda choice: (choice[0][0], len(pending[choice[1]])))
            try:
                self.take(Solve(equation, plain.tree(index)))
            except FAILURES:
                chooser.note_failed(pending[equation], index)
                continue
            del pending[equation]
            chooser.note_solved(index)
            for other, zero in pending.items():
                if algebra.holds(zero, index):
                    pending[other] = self.zero_of(other)
        self.unsolved += pending

    def keep_unsolved(self) -> None:
        """What could not be solved for any atom still holds as a relation, unless it is absurd."""
        for equation in self.unsolved:
            zero = self.zero_of(equation)
            if zero and not self.algebra.varies(zero) and len(vanishing_factor(self.algebra, zero)) > 1:
                with suppress(*FAILURES):
                    self.take(Solve(equation, None))

    def zero_of(self, equation: Equation) -> Poly:
        zero = self.scope.value(residual(equation, self.theorem))
        return Poly({}) if self.algebra.is_zero(zero) else zero

    def _values(self, trees: Iterable[Expr]) -> Iterator[Poly]:
        for tree in trees:
            with suppress(*FAILURES):
                yield self.scope.value(tree)
