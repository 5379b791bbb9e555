"""Where a goal stands: its bound variables, what the enclosing cases suppose, and the effort left."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import Poly
from symbolic.certificate.reasons import Evident, Reason, Supposed
from symbolic.checker.meanings import Scope
from symbolic.checker.rules import Judge
from symbolic.search.sampling import SPREAD, Sample, satisfying, tightened
from symbolic.search.workspace import FAILURES, Fact, Workspace
from symbolic.search.writing import Writer
from symbolic.statement.build import negate
from symbolic.statement.expressions import Expr
from symbolic.statement.trees import fresh_name

Strategy = Callable[["Situation", Poly], Reason | None]
MAX_DEPTH = 4
SAMPLES = 10
TIGHT_SAMPLES = 3
SHORT_CLIMB = 60


@dataclass
class Effort:
    """Attempts left for one goal. Counting them, not seconds, keeps verdicts repeatable."""

    left: int = 600

    def spend(self, amount: int = 1) -> bool:
        self.left -= amount
        return self.left >= 0


@dataclass(frozen=True)
class Situation:
    workspace: Workspace
    judge: Judge
    strategies: tuple[Strategy, ...]
    supposed: tuple[Fact, ...] = ()
    depth: int = 0  # of nested arguments by calculus
    pivots: int = 0  # constants that facts have removed on the way here
    effort: Effort = field(default_factory=Effort)

    @property
    def algebra(self) -> Algebra:
        return self.workspace.algebra

    @property
    def scope(self) -> Scope:
        return self.judge.scope

    @property
    def writer(self) -> Writer:
        return self.workspace.writer

    @property
    def facts(self) -> list[Fact]:
        return [*self.supposed, *self.workspace.facts]

    def show(self, poly: Poly) -> Reason | None:
        """A reason for poly >= 0, by the first strategy that finds one."""
        for strategy in self.strategies if self.effort.spend() else ():
            try:
                if (reason := strategy(self, poly)) is not None:
                    return reason
            except FAILURES:
                continue
        return None

    def is_constant(self, poly: Poly) -> bool:
        return not any(map(self.algebra.is_moving, poly.atoms))

    def fresh(self, wanted: str) -> str:
        return fresh_name(wanted, self.writer.taken | set(self.scope.bound))

    def within(self, scope: Scope) -> Situation:
        return self if scope is self.scope else replace(self, judge=replace(self.judge, scope=scope))

    def for_all(self, *names: str) -> Situation:
        return replace(self, judge=self.judge.for_all(*names))

    def between(self, name: str, *ends: Expr) -> Situation:
        return replace(self, judge=self.judge.between(name, *ends))

    def deeper(self) -> Situation:
        return replace(self, depth=self.depth + 1)

    def without_calculus(self) -> Situation:
        return replace(self, depth=MAX_DEPTH)

    def cases(self, pivot: Expr) -> tuple[Situation, Situation]:
        """Where pivot >= 0, and where pivot < 0."""
        value = self.scope.value(pivot)
        facts = Fact(value, Supposed(pivot)), Fact(-value, Supposed(negate(pivot)), is_strict=True)
        first, second = (
            replace(self, judge=judge, supposed=(*self.supposed, fact))
            for judge, fact in zip(self.judge.cases(pivot), facts, strict=True)
        )
        return first, second

    def sample(self, *also: Poly, spread: float = SPREAD) -> Sample | None:
        """New values at which the facts, and these too, hold strictly."""
        known = [fact.value for fact in self.facts if self.is_constant(fact.value)]
        return satisfying(Sample(self.algebra, self.workspace.generator, spread), [*known, *also])

    @cached_property
    def samples(self) -> list[Sample]:
        key = tuple(fact.value for fact in self.facts)
        if key not in self.workspace.samples:
            found = self.workspace.samples[key] = []
            misses = 0
            while len(found) < SAMPLES and misses < (SAMPLES if self.algebra.relations else 2):
                sample = self.sample()
                found += [sample] if sample else []
                misses += sample is None
        return self.workspace.samples[key]

    def tight_samples(self) -> list[Sample]:
        """Samples that only just meet a hypothesis, the longest first: there the fewest choices work."""
        key = tuple(fact.value for fact in self.facts)
        if key not in self.workspace.tight_samples:
            known = [fact for fact in self.facts if self.is_constant(fact.value)]
            stated = sorted(
                (f.value for f in known if not isinstance(f.reason, Evident)), key=lambda p: -len(p.atoms)
            )
            found = (
                tightened(sample, edge, [fact.value for fact in known])
                for edge, sample in zip(stated[:TIGHT_SAMPLES], self.samples, strict=False)
            )
            self.workspace.tight_samples[key] = [sample for sample in found if sample]
        return self.workspace.tight_samples[key]

    def sign_at_samples(self, poly: Poly) -> int:
        """1 or -1 if the samples agree on it, else 0."""
        signs = {
            1 if (margin := s.margin(poly)) > 1e-9 else -1 if margin < -1e-9 else 0 for s in self.samples
        }
        return signs.pop() if len(signs) == 1 else 0

    def is_falsified(self, poly: Poly, given: list[Fact]) -> bool:
        """Whether no algebra on these facts can show poly >= 0, as a sample meets them and not it."""
        values = [fact.value for fact in given]
        try:
            for sample in (*self.samples, *self.tight_samples()):
                is_against = sample.margin(poly) < -1e-7 and all(sample.margin(v) >= -1e-12 for v in values)
                if is_against and not sample.is_clipped:
                    return True
        except (OverflowError, ValueError):
            return False
        steps = min(SHORT_CLIMB, SHORT_CLIMB**2 // sum(map(len, [poly, *values])))
        found = satisfying(Sample(self.algebra, self.workspace.generator), [-poly, *values], steps)
        return found is not None and not found.is_clipped
