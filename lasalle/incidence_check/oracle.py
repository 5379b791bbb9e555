"""Questions about explicit formulas, put to the search and answered by the checker alone."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from lasalle.incidence_check.problem import COORDINATES, Problem
from symbolic.certificate.proof import Certificate, Relations
from symbolic.certificate.reasons import Evident, Reason
from symbolic.checker import Rejected, check
from symbolic.search import propose
from symbolic.statement.expressions import ZERO, Expr, Number, Symbol
from symbolic.statement.model import Model, Parameter, Theorem
from symbolic.statement.relations import Comparison, Condition, Relation, sides
from symbolic.statement.trees import free_names, fresh_name


class Split(Exception):
    """The answer depends on the sign of `pivot`, an expression in the parameters."""

    def __init__(self, pivot: Expr) -> None:
        super().__init__()
        self.pivot = pivot


class Oracle:
    """What it says is for all positive coordinates and all parameters that the assumptions allow."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.free = tuple(name for name in COORDINATES if name not in problem.parameters)
        self.runner = Symbol(fresh_name("u", set(problem.parameters)))  # the variable of a slope
        self._answers: dict[Relation, bool] = {}

    def assuming(self, *more: Comparison) -> Oracle:
        return Oracle(self.problem.assuming(*more))

    def theorem(self, relations: Sequence[Relation], variables: Sequence[str]) -> Theorem:
        """The coordinates that are not among the `variables` are parameters, which says the same."""
        names = [*self.problem.parameters, *(name for name in self.free if name not in variables)]
        hypotheses = tuple(Condition(None, (), (each,)) for each in self.problem.assumptions)
        model = Model(tuple(map(Parameter, names)), (), hypotheses=hypotheses)
        return Theorem("incidence", model, claims=(Condition(None, tuple(variables), tuple(relations)),))

    def _bindings(self, *relations: Relation) -> Iterator[tuple[str, ...]]:
        """The search differentiates in variables, but finds lemmas about parameters only."""
        used = {name for relation in relations for side in sides(relation) for name in free_names(side)}
        yield from dict.fromkeys([tuple(name for name in self.free if name in used), ()])

    def proves(self, relation: Relation) -> bool:
        if relation not in self._answers:
            self._answers[relation] = self._is_evident(relation) or any(
                _accepts(_proposed(self.theorem([relation], variables)), self.theorem([relation], variables))
                for variables in self._bindings(relation)
            )
        return self._answers[relation]

    def _is_evident(self, relation: Relation) -> bool:
        if not isinstance(relation, Comparison) or relation.right is not ZERO or "<" in relation.operator:
            return False
        theorem = self.theorem([relation], ())
        reason = None if relation.operator == "=" else Evident(relation.left)
        return _accepts(Certificate(theorem, claims=(Relations((reason,)),)), theorem)

    def proves_by(self, relation: Relation, slopes: Sequence[Relation], rule: Callable[..., Reason]) -> bool:
        """The search finds a reason for each of the `slopes`, which may hold `runner`. `rule` puts these
        together, and the checker is shown `relation` itself."""
        for variables in self._bindings(relation):
            found = _proposed(self.theorem(slopes, (*variables, self.runner.name)))
            if isinstance(proof := found.claims[0], Relations):
                theorem = self.theorem([relation], variables)
                whole = replace(found, theorem=theorem, claims=(Relations((rule(*proof.reasons),)),))
                if _accepts(whole, theorem):
                    return True
        return False

    def is_positive(self, value: Expr) -> bool:
        return self.proves(Comparison(value, ">", ZERO))

    def is_nonnegative(self, value: Expr) -> bool:
        return self.proves(Comparison(value, ">=", ZERO))

    def is_zero(self, value: Expr) -> bool:
        return value is ZERO or self.proves(Comparison(value, "=", ZERO))

    def is_nonzero(self, value: Expr) -> bool:
        return self.is_positive(value) or self.proves(Comparison(value, "<", ZERO))

    def is_defined(self, value: Expr) -> bool:
        """The checker gives no value to what may be undefined."""
        return isinstance(value, Number | Symbol) or self.proves(Comparison(value, "=", value))

    def sign(self, pivot: Expr) -> int:
        """Of an expression in the parameters. Raises Split if the assumptions do not settle it."""
        if self.is_zero(pivot):
            return 0
        if self.is_positive(pivot):
            return 1
        if self.proves(Comparison(pivot, "<", ZERO)):
            return -1
        raise Split(pivot)

    def cases(self, pivot: Expr) -> Iterator[Oracle]:
        """One oracle for each sign that the pivot is not shown to avoid."""
        if not self.is_nonzero(pivot):
            yield self.assuming(Comparison(pivot, "=", ZERO))
        if not self.proves(Comparison(pivot, "<=", ZERO)):
            yield self.assuming(Comparison(pivot, ">", ZERO))
        if not self.is_nonnegative(pivot):
            yield self.assuming(Comparison(pivot, "<", ZERO))


def _proposed(theorem: Theorem) -> Certificate:
    return propose(theorem).certificate


def _accepts(certificate: Certificate, theorem: Theorem) -> bool:
    try:
        return (
            certificate.theorem == theorem and None not in certificate.claims and check(certificate).complete
        )
    except Rejected:
        return False
