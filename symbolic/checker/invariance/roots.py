"""The roots of a nonnegative term: expressions that vanish wherever it does.

The checker has shown the term to be nonnegative in the open region. Each part of it that is defined on
the closure is continuous there, so it is nonnegative there too.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, product

from symbolic.algebra.signs import NONNEGATIVE, NONZERO, POSITIVE
from symbolic.certificate import reasons
from symbolic.certificate.meaning import change, expression_of, terms_of
from symbolic.certificate.reasons import Reason
from symbolic.checker.derivative import NotDifferentiable
from symbolic.checker.invariance.orbit import Orbit
from symbolic.checker.rejection import Rejected
from symbolic.checker.rules import Judge, instantiated
from symbolic.statement.build import add, divide, multiply, number, subtract
from symbolic.statement.expressions import (
    ONE,
    Apply,
    Call,
    Expr,
    Integral,
    Named,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
)
from symbolic.statement.relations import Comparison, SameSign, sides
from symbolic.statement.trees import free_names, has_state, substitute, walk

MAX_ROOTS = 32  # of one product


def cases_of(judge: Judge, terms: tuple[Reason, ...]) -> Iterator[tuple[Judge, tuple[Reason, ...]]]:
    """The terms of -V' in each case of the parameters."""
    for place, term in enumerate(terms):
        if isinstance(term, reasons.Cases) and not has_state(term.pivot):
            branches = (term.if_nonnegative, term.if_negative)
            for inner, branch in zip(judge.cases(term.pivot), branches, strict=True):
                yield from cases_of(inner, (*terms[:place], *terms_of(branch), *terms[place + 1 :]))
            return
    yield judge, terms


@dataclass(frozen=True)
class Roots:
    """`judge` speaks of the open region and `orbit` of its closure. They bind the same names."""

    judge: Judge
    orbit: Orbit
    at_all_times: bool = True  # else the terms vanish at one instant, and nothing follows for a derivative

    def of_reason(self, reason: Reason) -> list[Expr]:
        """No roots if the reason's expression may be undefined on the closure."""
        try:
            return self._of_reason(reason)
        except (ArithmeticError, Rejected):
            return []

    def _of_reason(self, reason: Reason) -> list[Expr]:
        if isinstance(reason, reasons.Evident):
            return self.of_tree(reason.expression)
        expression = expression_of(reason, self.orbit.setting.theorem)
        if not has_state(expression) and self.judge.sign(reason) is POSITIVE:
            return [ONE]
        match reason:
            case reasons.Plus(terms):
                return [root for term in terms for root in self.of_reason(term)]
            case reasons.Times(factors):
                return _products(map(self.of_reason, factors))
            case reasons.Rewrite(_, inner):
                return self.of_reason(inner) or self.of_tree(expression)
            case reasons.Integrate(variable, low, high, integrand):
                return self._integrated(variable, low, high, partial(Roots.of_reason, reason=integrand))
        self.orbit.require_defined(expression)
        return self._of_rule(reason) or self.of_tree(expression)

    def _of_rule(self, reason: Reason) -> list[Expr]:
        match reason:
            case reasons.Hypothesis():
                return self._of_hypothesis(reason)
            case reasons.Monotone(inner, outer):
                return [subtract(outer, inner)]
            case reasons.Convexity(weights, arguments, mean):
                # Strict convexity: every argument that has weight is the mean.
                pairs = zip(weights, arguments, strict=True)
                return [multiply(weight, subtract(argument, mean)) for weight, argument in pairs]
            case reasons.Increasing(_, _, point, centre, slope) | reasons.Minimum(_, _, point, centre, slope):
                # The function is constant from the centre to the point, so its slope at the point is 0.
                return _products([[subtract(point, centre)], self._at_point(reason, slope)])
            case reasons.SameSide(variable, functions, point, centre, both):
                pairs_ = zip(functions, both, strict=True)
                return _products(
                    self._at_point(reason, side) or [change(f, variable, point, centre)] for f, side in pairs_
                )
            case reasons.Cases(pivot, first, second):
                above, below = (replace(self, judge=judge) for judge in self.judge.cases(pivot))
                if not has_state(pivot):
                    return _products([above.of_reason(first), below.of_reason(second)])
        return []

    def _of_hypothesis(self, reason: reasons.Hypothesis) -> list[Expr]:
        """A hypothesis says nothing where an argument is zero, and a region is not strict on its edge."""
        relation = self.judge.instance(reason)
        if any(map(has_state, sides(relation))):
            return []
        if isinstance(relation, SameSign):
            return [
                multiply(*reason.arguments, instantiated(side, reason, self.orbit))
                for side in sides(relation)
            ]
        is_strict = isinstance(relation, Comparison) and relation.operator in ("<", ">")
        return [multiply(*reason.arguments)] if is_strict else []

    def _at_point(
        self, reason: reasons.Increasing | reasons.Minimum | reasons.SameSide, premise: Reason
    ) -> list[Expr]:
        """The roots of a premise about all positive reals, at the reason's point unless that is zero."""
        judge = self.judge.for_all(reason.variable)
        inner = Roots(judge, self.orbit.binding({reason.variable: judge.scope.bound[reason.variable]}))
        roots = inner.of_reason(premise)
        if not isinstance(reason, reasons.SameSide):
            # A slope that holds a kernel of the variable vanishes only almost everywhere.
            roots = [root for root in roots if not self._has_kernel_of(root, reason.variable)]
        return [multiply(reason.point, substitute(root, {reason.variable: reason.point})) for root in roots]

    def _has_kernel_of(self, tree: Expr, name: str) -> bool:
        calls = (node for node in walk(tree) if isinstance(node, Call) and name in free_names(node))
        return any(call.name in self.orbit.setting.kernels for call in calls)

    def of_tree(self, node: Expr) -> list[Expr]:
        orbit = self.orbit
        if not has_state(node):
            return [ONE if orbit.is_outermost and orbit.sign(node).within(NONZERO) else node]
        match node:
            case Named(_, _, inner) | Negation(inner):
                return self.of_tree(inner)
            case Product(factors):
                return _products(map(self.of_tree, factors))
            case Quotient(top, bottom):
                if has_state(bottom):
                    orbit.required(bottom, NONZERO)
                return self.of_tree(top)
            case Power(base, Number(exponent)) if exponent > 0:
                return self.of_tree(base)
            case Apply("g", argument):
                orbit.required(argument, POSITIVE)
                return [subtract(argument, ONE)]
            case Integral(body, variable, low, high):
                return self._integrated(variable, low, high, partial(Roots._of_integrand, body=body)) or [
                    node
                ]
        orbit.require_defined(node)
        if isinstance(node, Sum) and all(orbit.sign(term).within(NONNEGATIVE) for term in node.terms):
            return [root for term in node.terms for root in self.of_tree(term)]
        return [node]

    def _of_integrand(self, body: Expr) -> list[Expr]:
        self.orbit.require_defined(body)
        return self.of_tree(body) if self.orbit.sign(body).is_one_sided else []

    def _integrated(self, name: str, low: Expr, high: Expr, of: Callable[[Roots], list[Expr]]) -> list[Expr]:
        """An integrand of one sign vanishes almost everywhere. From age 0 on, that is read at one age too."""
        scope, variable, _ = self.orbit.under_integral(name, low, high)
        point = {name: scope.bound[name]}
        roots = of(
            Roots(replace(self.judge, scope=self.judge.scope.binding(point)), self.orbit.binding(point))
        )
        found: list[Expr] = [Integral(root, name, low, high) for root in roots]
        algebra, age = self.orbit.algebra, Symbol(self.orbit.age)
        start, end = algebra.atoms[variable].parts
        if not self.orbit.is_outermost or point[name].as_atom() != variable or start:
            return found
        pointwise = [substitute(root, {name: age}) for root in roots]
        if end == algebra.infinity:
            return found + pointwise
        if algebra.sign(end) is POSITIVE and not any(map(has_state, (low, high))):
            middle = {age.name: divide(add(low, high), number(2))}
            found += [substitute(tree, middle) for root in pointwise for tree in self._with_rate(root)]
        return found

    def _with_rate(self, root: Expr) -> list[Expr]:
        """What vanishes on a range of ages does so along cohorts; at every age there, if it is continuous."""
        try:
            trees = [root, self.orbit.along_cohorts(root)] if self.at_all_times else [root]
        except (ArithmeticError, NotDifferentiable, Rejected):
            return []
        return [] if self.orbit.has_kernel(*trees) else trees


def _products(choices: Iterable[list[Expr]]) -> list[Expr]:
    """Where a product vanishes one factor does, and with it each root of that factor."""
    return [multiply(*dict.fromkeys(roots)) for roots in islice(product(*choices), MAX_ROOTS)]
