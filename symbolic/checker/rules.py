"""The rules of sign. Each returns the sign of `expression_of(reason)`, or raises Rejected."""

from __future__ import annotations

from dataclasses import dataclass, replace

from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import NONNEGATIVE, POSITIVE, Sign
from symbolic.certificate.meaning import change, expression_of, margin
from symbolic.certificate.reasons import (
    Cases,
    Convexity,
    Evident,
    Hypothesis,
    Increasing,
    Integrate,
    Minimum,
    Monotone,
    OnInterval,
    Plus,
    Reason,
    Rewrite,
    SameSide,
    Supposed,
    Survival,
    Tangent,
    Times,
)
from symbolic.checker.continuity import is_continuous_in_states
from symbolic.checker.derivative import slope_at
from symbolic.checker.mean_values import mean_value_sign, slope_sign, survival_sign, tangent_sign
from symbolic.checker.meanings import Scope
from symbolic.checker.rejection import Rejected, demand
from symbolic.statement.build import add, multiply, negate, subtract
from symbolic.statement.expressions import ONE, TIME, Apply, Expr, Symbol
from symbolic.statement.relations import Comparison, Relation, SameSign, sides
from symbolic.statement.trees import at_equilibrium, has_state, substitute


@dataclass(frozen=True)
class Judge:
    """The rules, in a scope and under the suppositions of the enclosing cases."""

    scope: Scope
    supposed: tuple[tuple[Expr, Sign], ...] = ()

    def equal(self, left: Expr, right: Expr, what: str) -> None:
        gap = self.scope.value(left) - self.scope.value(right)
        demand(self.scope.algebra.is_zero(gap), f"{what}: the two sides differ")

    def shows(self, target: Expr, reason: Reason, what: str) -> Sign:
        """Check that `reason` shows target >= 0."""
        self.scope.require_defined(target)
        sign = self.sign(reason)
        shown = expression_of(reason, self.scope.setting.theorem)
        if shown is not target:
            self.equal(target, shown, what)
        return sign

    def sign(self, reason: Reason) -> Sign:
        match reason:
            case Evident(expression):
                return self._evident(expression, "a term is not evidently nonnegative")
            case Hypothesis():
                return self._hypothesis(reason)
            case Plus(terms):
                return Sign.total([self.sign(term) for term in terms])
            case Times(factors):
                return Sign.product([self.sign(factor) for factor in factors])
            case Rewrite(expression, inner):
                return self.shows(expression, inner, "a rewritten term")
            case Integrate():
                return self._integrate(reason)
            case Convexity():
                return self._convexity(reason)
            case Monotone(inner, outer, between):
                self.scope.required(inner, POSITIVE)
                self.scope.required(outer, POSITIVE)
                self.shows(
                    multiply(subtract(inner, ONE), subtract(outer, inner)), between, "monotonicity of g"
                )
                return NONNEGATIVE
            case Increasing() | Minimum() | SameSide():
                return mean_value_sign(self, reason)
            case OnInterval(rule):
                return mean_value_sign(self, rule, on_interval=True)
            case Tangent():
                return tangent_sign(self, reason)
            case Survival():
                return survival_sign(self, reason)
            case Cases():
                return self._cases(reason)
            case Supposed(expression):
                for supposed, sign in self.supposed:
                    if self.scope.algebra.is_zero(self.scope.value(subtract(supposed, expression))):
                        return sign
        raise Rejected("a term rests on a supposition that no enclosing case makes")

    def _evident(self, expression: Expr, complaint: str) -> Sign:
        self.scope.require_defined(expression)
        sign = self.scope.sign(expression)
        demand(sign.within(NONNEGATIVE), complaint)
        return sign

    def instance(self, reason: Hypothesis) -> Relation:
        """Check that the hypothesis applies to these arguments and this time."""
        theorem = self.scope.setting.theorem
        demand(0 <= reason.index < len(theorem.hypotheses), "there is no such hypothesis")
        condition = theorem.hypotheses[reason.index]
        demand(0 <= reason.part < len(condition.relations), "the hypothesis has no such relation")
        demand(
            len(reason.arguments) == len(condition.variables), "a hypothesis gets too few or many arguments"
        )
        for argument in reason.arguments:
            self.scope.required(argument, POSITIVE)
        self.scope.required(subtract(TIME, reason.time), NONNEGATIVE)
        self.scope.require_defined(expression_of(reason, theorem))
        if reason.at_equilibrium:
            demand(
                is_continuous_in_states(self.scope, *sides(condition.relations[reason.part])),
                "a region that is not given by continuous formulas may not hold on its edge",
            )
        return condition.relations[reason.part]

    def _hypothesis(self, reason: Hypothesis) -> Sign:
        relation = self.instance(reason)
        if not isinstance(relation, Comparison):
            return NONNEGATIVE
        if relation.operator == "=":
            return Sign.ZERO
        on_the_edge = reason.at_equilibrium and any(map(has_state, sides(relation)))
        return POSITIVE if relation.operator in ("<", ">") and not on_the_edge else NONNEGATIVE

    def _is_new(self, name: str) -> None:
        taken = name == TIME.name or name in self.scope.bound or name in self.scope.setting.symbol_signs
        demand(not taken, f"the bound variable {name} hides another name")

    def for_all(self, *names: str) -> Judge:
        """The same judge, with these names standing for arbitrary positive reals."""
        for name in names:
            self._is_new(name)
        values = {name: Poly.atom(self.scope.algebra.variable(name)) for name in names}
        return replace(self, scope=self.scope.binding(values))

    def between(self, name: str, *ends: Expr) -> Judge:
        """The same judge, with this name standing for any point strictly between two finite ends."""
        self._is_new(name)
        variable = self.scope.algebra.variable(name, *map(self.scope.value, ends))
        return replace(self, scope=self.scope.binding({name: Poly.atom(variable)}))

    def _integrate(self, reason: Integrate) -> Sign:
        self._is_new(reason.variable)
        scope, variable, direction = self.scope.under_integral(reason.variable, reason.low, reason.high)
        span = scope.algebra.orientation(*scope.algebra.atoms[variable].parts) * Sign.of(direction)
        demand(span.within(NONNEGATIVE), "the limits of an integral are not shown to be in order")
        return replace(self, scope=scope).sign(reason.integrand) * span

    def _convexity(self, reason: Convexity) -> Sign:
        demand(len(reason.weights) == len(reason.arguments), "convexity needs one weight for each argument")
        for weight in reason.weights:
            self._evident(weight, "convexity needs nonnegative weights")
        self.shows(subtract(ONE, add(*reason.weights)), reason.slack, "the sum of the weights")
        logs = [Apply("ln", argument) for argument in reason.arguments]
        for log in logs:
            self.scope.value(log)
        mixed = add(*(multiply(weight, log) for weight, log in zip(reason.weights, logs, strict=True)))
        self.equal(Apply("ln", reason.mean), mixed, "the geometric mean")
        return NONNEGATIVE

    def slope(self, function: Expr, variable: str) -> Expr:
        setting = self.scope.setting
        return slope_at(function, variable, Symbol(variable), setting.theorem.model, setting.assumed)

    def cases(self, pivot: Expr) -> tuple[Judge, Judge]:
        self.scope.value(pivot)
        above = replace(self, supposed=(*self.supposed, (pivot, NONNEGATIVE)))
        return above, replace(self, supposed=(*self.supposed, (negate(pivot), POSITIVE)))

    def _cases(self, reason: Cases) -> Sign:
        above, below = self.cases(reason.pivot)
        first = above.sign(reason.if_nonnegative)
        second = below.shows(
            expression_of(reason, self.scope.setting.theorem), reason.if_negative, "two cases"
        )
        return Sign(first.value | second.value)

    def holds(self, relation: Relation, reason: Reason | None) -> None:
        """Check one relation of a claim."""
        if isinstance(relation, Comparison) and relation.operator == "=":
            demand(reason is None, "an equality takes no reason")
            self.equal(relation.left, relation.right, "an equality")
        elif reason is None:
            raise Rejected("an inequality needs a reason")
        elif isinstance(relation, SameSign):
            self._same_sign(relation, reason)
        else:
            for side in sides(relation):
                self.scope.require_defined(side)
            sign = self.shows(margin(relation), reason, "an inequality")
            is_strict = isinstance(relation, Comparison) and relation.operator in ("<", ">")
            demand(sign is POSITIVE or not is_strict, "a strict inequality is only shown weakly")

    def _same_sign(self, relation: SameSign, reason: Reason) -> None:
        """One side is the other times a positive factor; or the sides are, in either order, those of a
        `sgn` hypothesis, or the rise and run of a function whose slope is positive."""
        setting, left, right = self.scope.setting, relation.left, relation.right
        if isinstance(reason, Hypothesis) and isinstance(known := self.instance(reason), SameSign):
            pair = [instantiated(side, reason, self.scope) for side in sides(known)]
            demand(not reason.at_equilibrium, "equal signs need not hold on the edge of a region")
        elif isinstance(reason, Increasing):
            demand(slope_sign(self, reason) is POSITIVE, "equal signs need a positive slope")
            rise = change(reason.function, reason.variable, reason.point, reason.centre)
            pair = [rise, subtract(reason.point, reason.centre)]
        else:
            demand(self.sign(reason) is POSITIVE, "equal signs need a positive factor")
            self.scope.require_defined(right)
            pair = [multiply(expression_of(reason, setting.theorem), right), right]
        values = [self.scope.value(side) for side in (left, right, *pair)]
        is_zero = self.scope.algebra.is_zero
        matches = (is_zero(values[0] - a) and is_zero(values[1] - b) for a, b in (values[2:], values[:1:-1]))
        demand(any(matches), "equal signs: the sides are not those of the claim")


def instantiated(side: Expr, reason: Hypothesis, scope: Scope) -> Expr:
    """One side of a hypothesis, at the reason's arguments and time."""
    variables = scope.setting.theorem.hypotheses[reason.index].variables
    values = {TIME.name: reason.time, **dict(zip(variables, reason.arguments, strict=True))}
    return substitute(at_equilibrium(side) if reason.at_equilibrium else side, values)
