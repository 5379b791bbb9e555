"""An argument under construction: the equalities so far, and how a new one is written down."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import NIL, UNIT, Poly, magnitude
from symbolic.algebra.signs import NONNEGATIVE, NONPOSITIVE
from symbolic.certificate.invariance import Deduction, Ground
from symbolic.certificate.reasons import Reason
from symbolic.checker.invariance.deductions import Argument
from symbolic.checker.invariance.orbit import MARK
from symbolic.search.situation import Effort
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.build import add, subtract
from symbolic.statement.expressions import ONE, ZERO, Expr, Negation, State
from symbolic.statement.trees import has_state, rebuild

MAX_TERMS = 2000  # in an equality worth keeping
MAX_WEIGHT = 48  # of a cubic or higher one: its parts that vary, times its degree


@dataclass
class Notebook:
    workspace: Workspace
    argument: Argument
    effort: Effort
    steps: list[Deduction] = field(default_factory=list)
    replacing: dict[int, str] = field(default_factory=dict)  # the steps that replace a state
    unread: list[int] = field(default_factory=list)  # terms of -V' that are kept for when they are needed
    live: list[int] = field(default_factory=list)  # the other steps, while they may still say something
    differentiated: set[int] = field(default_factory=set)
    tried: set[tuple[Hashable, ...]] = field(default_factory=set)
    uses: Counter[str] = field(default_factory=Counter)  # how many replacements hold each state
    inverses: dict[int, Reason | None] = field(default_factory=dict)  # of the factors tried so far

    @property
    def algebra(self) -> Algebra:
        return self.workspace.algebra

    def supposing(self, quantity: Expr) -> Notebook:
        return Notebook(
            self.workspace,
            replace(self.argument, supposed=quantity),
            self.effort,
            list(self.steps),
            dict(self.replacing),
            [],
            list(self.live),
            set(self.differentiated),
            inverses=self.inverses,
        )

    def is_new(self, *attempt: Hashable) -> bool:
        """True only the first time, so that no move goes round in circles."""
        is_new = attempt not in self.tried
        self.tried.add(attempt)
        return is_new

    def value(self, tree: Expr) -> Poly | None:
        try:
            return self.argument.orbit.value(tree)
        except FAILURES:
            return None

    def is_simple(self, poly: Poly) -> bool:
        """Repeated derivatives swell without end, so a high degree in the states ends that line of search."""
        if len(poly) > MAX_TERMS:
            return False
        keys = poly.collect(self.algebra.varying.__contains__)
        degree = max((sum(magnitude(exponent) for _, exponent in key) for key in keys), default=0)
        return degree <= 2 or len(keys) * degree <= MAX_WEIGHT

    def equalities(self) -> Iterator[tuple[int, Poly]]:
        """The live ones. Those that have become trivial are dropped."""
        for place in list(self.live):
            poly = self.value(self.argument.zeros[place])
            if poly is not None and self.algebra.is_zero(poly):
                self.live.remove(place)
            elif poly is not None and self.is_simple(poly):
                yield place, poly

    def cores(self) -> Iterator[tuple[int, Poly]]:
        """The equalities that have one factor that can vanish, or none."""
        for place, poly in self.equalities():
            suspects = self.argument.suspects(poly) or ()
            if len(suspects) < 2:
                yield place, self.algebra.opened(min(suspects)) if suspects else UNIT

    def tree(self, poly: Poly) -> Expr:
        return _unmarked(self.workspace.writer.expanded(poly))

    def factored(self, poly: Poly) -> Expr:
        return _unmarked(self.workspace.writer.factored(poly))

    def take(self, left: Expr, right: Expr, ground: Ground) -> bool:
        """Add the step, if the checker accepts it."""
        step, before = Deduction(left, right, ground), self.argument.orbit
        try:
            if not self.effort.spend() or (self.steps and self.steps[-1].left is ONE):
                return False
            self.argument = self.argument.after(step)
        except FAILURES:
            return False
        if isinstance(left, State) and self.argument.orbit is not before:
            self.replacing[len(self.steps)] = left.name
        else:
            self.live.append(len(self.steps))
        self.steps.append(step)
        return True

    def derive(self, ground: Ground) -> bool:
        """Record all that the ground shows to be zero."""
        try:
            return sum(self.record(poly, ground) for poly in self.argument.vanishing(ground)) > 0
        except FAILURES:
            return False

    def record(self, poly: Poly, ground: Ground) -> bool:
        """Write down that `poly` is zero, without its nonzero factors, unless that is nothing new."""
        suspects = self.argument.suspects(poly) if self.is_simple(poly) else None
        if suspects is None or not self.is_new(frozenset(suspects)):
            return False
        if not suspects:
            return self.take(ONE, ZERO, ground)
        if len(suspects) > 1:
            product = self.tree(Poly({tuple((index, 1) for index in sorted(suspects)): 1}))
            return self.take(product.operand if isinstance(product, Negation) else product, ZERO, ground)
        core = self.algebra.opened(min(suspects))
        return self.solve(core, ground, longest=1) or self.take(*self._balanced(core), ground)

    def _balanced(self, core: Poly) -> tuple[Expr, Expr]:
        """Two sides with positive terms. Dividing by the longest coefficient undoes the eliminations."""
        algebra, single = self.algebra, self.workspace.writer.single_term
        groups = core.collect(algebra.varying.__contains__)
        lead = max(groups.values(), key=len)
        is_long = len(lead) > 1 and len(groups) > 1 and algebra.sign(lead).is_strict
        scale = single(lead) ** -1 if is_long else UNIT
        terms = [self.tree((single(size) * scale).scaled(key)) for key, size in groups.items()]
        added = add(*(term for term in terms if not isinstance(term, Negation)))
        taken = add(*(term.operand for term in terms if isinstance(term, Negation)))
        left, right = sorted((added, taken), key=lambda side: (not has_state(side), side is ZERO))
        return (
            (subtract(left, right), ZERO)
            if isinstance(left, State) and left.age is not ZERO
            else (left, right)
        )

    def state_of(self, index: int) -> str | None:
        """The state whose present value this atom is, at any age if it is a density."""
        atom = self.algebra.atoms[index]
        is_present = atom.parts in (
            (self.algebra.time,),
            (self.algebra.time, self.argument.orbit.known.any_age),
        )
        return atom.name.removesuffix(MARK) if atom.kind == "state" and is_present else None

    def solve(self, core: Poly, ground: Ground, *, longest: int) -> bool:
        """Replace a state by a formula in present states, with at most so many parts that vary."""
        algebra, orbit = self.algebra, self.argument.orbit
        names = {
            index: self.state_of(index) for index in algebra.nested(core) & algebra.varying - algebra.sums
        }
        states = {index: name for index, name in names.items() if name and not orbit.is_replaced(name)}
        if len(states) < len(names) or len(core.collect(algebra.varying.__contains__)) > longest + 1:
            return False
        if len(self.argument.parts(core, NONNEGATIVE, NONPOSITIVE)) > 1:
            return False  # each part is zero, which says more
        for index in sorted(states, key=lambda i: (-len(algebra.atoms[i].parts), self.uses[states[i]], -i)):
            powers = core.powers_of(index)
            if set(powers) - {0} != {1} or index in algebra.nested(*powers.values()):
                continue
            if not algebra.sign(powers[1]).is_strict:
                continue
            value = algebra.product([-powers.get(0, NIL), algebra.inverse(powers[1])])
            if longest == 1 and len(value.collect(algebra.varying.__contains__)) > 1:
                continue
            if self.take(
                self.argument.present(states[index]), self._value_tree(states[index], value), ground
            ):
                self.uses.update(name for other, name in states.items() if other != index)
                return True
        return False

    def _value_tree(self, state: str, value: Poly) -> Expr:
        steady = self.argument.steady(state)
        is_steady = not self.algebra.varies(value) and self.algebra.is_zero(
            value - self.argument.orbit.value(steady)
        )
        return steady if value and is_steady else self.factored(value)


def _unmarked(node: Expr) -> Expr:
    if isinstance(node, State):
        return State(node.name.removesuffix(MARK), node.time, node.age)
    return rebuild(node, _unmarked) if has_state(node) else node
