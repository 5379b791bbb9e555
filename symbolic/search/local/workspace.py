"""A workspace for one local proof, which can also learn the signs of derivatives."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from symbolic.algebra.fractions import Undefined
from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import NONZERO, POSITIVE
from symbolic.certificate.local import Slopes
from symbolic.certificate.meaning import margin
from symbolic.certificate.proof import Lemma, Step
from symbolic.certificate.reasons import Evident, Hypothesis, Minimum, Plus, Reason
from symbolic.checker.local.premises import derive
from symbolic.checker.rejection import Rejected
from symbolic.language.printing import format_expression
from symbolic.search.lemmas import find_lemma
from symbolic.search.prover import situation_of
from symbolic.search.situation import Situation
from symbolic.search.workspace import FAILURES, Fact, Workspace, fact_of
from symbolic.statement.build import multiply, negate, subtract
from symbolic.statement.expressions import ZERO, Call, Expr, Product, Symbol
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Condition
from symbolic.statement.trees import calls_in, fresh_name, substitute, unnamed

MAX_QUOTED = 160  # characters of an expression in a message


class LocalWorkspace(Workspace):
    def __init__(self, theorem: Theorem, seed: int) -> None:
        self._tangents: list[Fact] = []
        super().__init__(theorem, find_lemma, seed)
        self.record: list[Step | Slopes] = []

    def take(self, step: Step | Slopes) -> None:
        if isinstance(step, Slopes):
            derive(step, self.judge)
            self.theorem = self.scope.setting.theorem
            self._facts = None
        else:
            super().take(step)
        self.record.append(step)

    @property
    def facts(self) -> list[Fact]:
        return [*super().facts, *self._tangents]

    def fresh(self, wanted: str) -> str:
        return fresh_name(wanted, self.writer.taken)

    def quoted(self, poly: Poly) -> str:
        text = format_expression(self.writer.factored(poly))
        return text if len(text) <= MAX_QUOTED else f"{text[:MAX_QUOTED]} ..."

    def reason_for(self, poly: Poly, *, strictly: bool = True, situation: Situation | None = None) -> Reason:
        """A reason for poly > 0, or for poly >= 0. Raises Rejected."""
        situation = situation or situation_of(self)
        if not strictly and self.algebra.is_zero(poly):
            return Evident(ZERO)
        reason = situation.show(poly)
        if reason is None or (strictly and situation.judge.sign(reason) is not POSITIVE):
            raise Rejected(
                f"{self.quoted(poly)} is not shown to be {'positive' if strictly else 'nonnegative'}"
            )
        return reason

    def learn_strict_hypotheses(self) -> None:
        """If a product exceeds something nonnegative, as in R0 > 1, none of its factors is zero."""
        for fact in list(self.facts):
            if fact.is_strict and isinstance(fact.reason, Hypothesis) and not self.algebra.varies(fact.value):
                self.take(Lemma(fact.reason))
                smaller = Poly({monomial: -size for monomial, size in fact.value.terms.items() if size < 0})
                larger = fact.value + smaller
                if not self.algebra.sign(Poly({larger.content(): 1})).is_strict:
                    with suppress(*FAILURES):
                        self.take(Lemma(Plus((fact.reason, Evident(self.writer.expanded(smaller))))))

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """What is undefined can be written out only in the algebra that met it."""
        try:
            yield
        except Undefined as failure:
            wanted = "nonzero" if failure.needed is NONZERO else failure.needed.name.lower()
            raise Rejected(f"{self.quoted(failure.culprit)} is not shown to be {wanted}") from failure

    def learn_slopes(self, polys: Iterable[Poly]) -> None:
        """What the hypotheses say of the first derivatives that occur in these."""
        algebra = self.algebra
        for index in sorted(algebra.nested(*polys)):
            atom = algebra.atoms[index]
            if atom.kind != "call" or len(atom.marks) != 1 or algebra.is_moving(index):
                continue
            call = Call(atom.name, tuple(map(self.writer.expanded, atom.parts)), ())
            for slopes in list(self._candidates(call, atom.marks[0] - 1)):
                with suppress(*FAILURES):
                    self.take(slopes)
                    self._remember_last()
            if not algebra.atom_sign(index).is_one_sided:
                algebra.seek_sign(Poly.atom(index))
            with suppress(*FAILURES):
                self._learn_tangent(call, atom.marks[0] - 1)

    def _learn_tangent(self, call: Call, place: int) -> None:
        """f(c) - c*f'(c) has the slope -c*f''(c). So a concave f has c*f'(c) <= f(c) - f(0)."""
        name, centre = self.fresh("x"), call.arguments[place]
        if centre is ZERO or not self._is_curved(call.name):
            return
        mover, situation = Symbol(name), situation_of(self).for_all(name).without_calculus()
        moved = Call(call.name, (*call.arguments[:place], mover, *call.arguments[place + 1 :]), ())
        intercept = subtract(moved, multiply(mover, self.judge.slope(moved, name)))
        for function in (intercept, negate(intercept)):
            slope = situation.show(situation.scope.value(multiply(mover, self.judge.slope(function, name))))
            fact = slope and fact_of(Minimum(name, function, centre, ZERO, slope), self.judge)
            if fact and fact not in self._tangents:
                self._tangents.append(fact)

    def _is_curved(self, name: str) -> bool:
        """Whether a hypothesis speaks of a second derivative of the function."""
        return any(
            call.name == name and len(call.partials) == 2 for call in calls_in(*self.theorem.hypotheses)
        )

    def _remember_last(self) -> None:
        last = len(self.theorem.hypotheses) - 1
        for part in range(len(self.theorem.hypotheses[last].relations)):
            if fact_of(Hypothesis(last, part), self.judge):
                self.take(Lemma(Hypothesis(last, part)))

    def _candidates(self, call: Call, place: int) -> Iterator[Slopes]:
        name, centre = self.fresh("x"), call.arguments[place]
        mover = Symbol(name)
        if centre is ZERO:  # a positive function can only rise from a zero
            moved = Call(call.name, (*call.arguments[:place], mover, *call.arguments[place + 1 :]), ())
            yield Slopes(name, moved, mover, centre, Evident(multiply(moved, mover)))
        for index, condition in enumerate(self.theorem.hypotheses):
            for arguments in _instances(condition, call, place, mover):
                values = dict(zip(condition.variables, arguments, strict=True))
                for part, relation in enumerate(condition.relations):
                    product = unnamed(substitute(margin(relation), values))
                    if isinstance(product, Product):
                        first, *rest = product.factors
                        yield Slopes(name, first, multiply(*rest), centre, Hypothesis(index, part, arguments))


def _instances(condition: Condition, call: Call, place: int, mover: Expr) -> Iterator[tuple[Expr, ...]]:
    """Values for the variables: one that stands in this place of the call moves, and the others rest."""
    places = {
        argument.name: position
        for node in calls_in(condition)
        if node.name == call.name
        for position, argument in enumerate(node.arguments)
        if isinstance(argument, Symbol)
    }
    if places.keys() >= set(condition.variables):
        for moving in (name for name in condition.variables if places[name] == place):
            yield tuple(
                mover if name == moving else call.arguments[places[name]] for name in condition.variables
            )
