"""The expression that a reason, a relation or an equation speaks of."""

from symbolic.certificate.proof import SteadyState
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
from symbolic.statement.build import add, multiply, subtract
from symbolic.statement.expressions import TIME, ZERO, Apply, Expr, Integral, Steady, Symbol
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Between, Relation, SameSign
from symbolic.statement.trees import at_equilibrium, substitute


def margin(relation: Relation) -> Expr:
    """What the relation makes nonnegative: positive if it is strict, zero if it is an equality."""
    if isinstance(relation, SameSign):
        return multiply(relation.left, relation.right)
    if isinstance(relation, Between):
        value = relation.value
        return multiply(subtract(value, relation.first_end), subtract(relation.second_end, value))
    if relation.operator in ("<", "<="):
        return subtract(relation.right, relation.left)
    return subtract(relation.left, relation.right)


def residual(equation: SteadyState | Hypothesis, theorem: Theorem) -> Expr:
    """What the equation makes zero."""
    if isinstance(equation, Hypothesis):
        return expression_of(equation, theorem)
    own = theorem.model.equations[theorem.model.states.index(equation.state)]
    if own.boundary is not None:
        return subtract(at_equilibrium(own.boundary), Steady(own.state, ZERO))
    right = at_equilibrium(own.right)
    return right if own.kind == "ode" else subtract(right, Steady(own.state, None))


def change(function: Expr, variable: str, point: Expr, centre: Expr) -> Expr:
    """F(point) - F(centre)."""
    return subtract(substitute(function, {variable: point}), substitute(function, {variable: centre}))


def fall_of_chords(function: Expr, variable: str, point: Expr) -> Expr:
    """(point - v)*(point*F(v) - v*F(point))."""
    free, height = Symbol(variable), substitute(function, {variable: point})
    return multiply(subtract(point, free), subtract(multiply(point, function), multiply(free, height)))


def expression_of(reason: Reason, theorem: Theorem) -> Expr:
    match reason:
        case Evident(expression) | Rewrite(expression, _) | Supposed(expression):
            return expression
        case Hypothesis(index, part, arguments, time, steady):
            condition = theorem.hypotheses[index]
            values = {TIME.name: time, **dict(zip(condition.variables, arguments, strict=True))}
            general = margin(condition.relations[part])
            return substitute(at_equilibrium(general) if steady else general, values)
        case Plus(terms):
            return add(*(expression_of(term, theorem) for term in terms))
        case Times(factors):
            return multiply(*(expression_of(factor, theorem) for factor in factors))
        case Integrate(variable, low, high, integrand):
            return Integral(expression_of(integrand, theorem), variable, low, high)
        case Convexity(weights, arguments, mean, _):
            pairs = zip(weights, arguments, strict=True)
            return subtract(add(*(multiply(w, Apply("g", m)) for w, m in pairs)), Apply("g", mean))
        case Monotone(inner, outer, _):
            return subtract(Apply("g", outer), Apply("g", inner))
        case Increasing(variable, function, point, centre, _):
            return multiply(subtract(point, centre), change(function, variable, point, centre))
        case Minimum(variable, function, point, centre, _):
            return change(function, variable, point, centre)
        case SameSide(variable, functions, point, centre, _):
            return multiply(*(change(function, variable, point, centre) for function in functions))
        case Tangent(variable, function, point, slope, _):
            return subtract(multiply(point, slope), substitute(function, {variable: point}))
        case Survival(variable, function, loss, high):
            return subtract(substitute(function, {variable: ZERO}), Integral(loss, variable, ZERO, high))
        case OnInterval(inner) | Cases(_, inner, _):
            return expression_of(inner, theorem)


def terms_of(reason: Reason) -> tuple[Reason, ...]:
    """The terms of the sum that a reason builds."""
    if isinstance(reason, Plus):
        return tuple(part for term in reason.terms for part in terms_of(term))
    return (reason,)
