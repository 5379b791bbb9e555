"""The equilibrium identities, numbered: one for each equation that the certificate solves."""

from collections.abc import Iterator, Mapping

from lasalle.transcript.blocks import Block, Row, equal, go_on, show
from lasalle.transcript.context import Context
from lasalle.transcript.tidying import factors_of
from symbolic.certificate.proof import SteadyState
from symbolic.statement.build import add, divide, multiply, negate
from symbolic.statement.expressions import (
    ZERO,
    Derivative,
    Expr,
    Integral,
    Named,
    Negation,
    Number,
    Product,
    Quotient,
    Steady,
    Sum,
    Symbol,
)
from symbolic.statement.model import Equation, Theorem
from symbolic.statement.relations import Comparison
from symbolic.statement.trees import at_equilibrium, free_names, rebuild, summands, walk


def identity_blocks(context: Context) -> Iterator[Block]:
    """Fills `context.identity_labels`."""
    rows = []
    for equation in context.theorem.model.equations:
        rows += _profile_rows(equation, context)
        if solves := [solve for solve in context.solves if solve.equation == SteadyState(equation.state)]:
            label = context.label()
            context.identity_labels.update(dict.fromkeys(solves, label))
            rows.append(Row(equal(*_balance(equation, context)), label, derived=True))
    for solve in context.solves:
        if not isinstance(solve.equation, SteadyState):
            context.identity_labels[solve] = context.hypothesis_labels[solve.equation.index]
    if rows:
        yield go_on("At the equilibrium,")
        yield show(*rows)


def _balance(equation: Equation, context: Context) -> tuple[Expr, Expr]:
    """Gains = losses. The equation is shown as it stands if the checker does not accept the neater form."""
    plain: tuple[Expr, Expr]
    if equation.kind == "ode":
        plain = at_equilibrium(equation.right), ZERO
        terms = summands(_at_rest(equation.right, context.theorem))
        losses = (term.operand for term in terms if isinstance(term, Negation))
        neat = add(*(term for term in terms if not isinstance(term, Negation))), add(*losses)
    else:
        left, right = (
            Steady(equation.state, ZERO if equation.age else None),
            equation.boundary or equation.right,
        )
        plain, neat = (left, at_equilibrium(right)), (left, _at_rest(right, context.theorem))
    return neat if context.confirms(*neat) else plain


def _profile_rows(equation: Equation, context: Context) -> list[Row]:
    equilibrium = context.theorem.equilibrium
    if equation.age is None or equilibrium is None or equation.state in dict(equilibrium.fixed):
        return []
    age = Symbol(equation.age)
    slope = Derivative(Steady(equation.state, age), equation.age, age)
    context.profile_labels[equation.state] = label = context.label()
    return [Row(equal(slope, _at_rest(equation.right, context.theorem)), label, derived=True)]


def _at_rest(root: Expr, theorem: Theorem) -> Expr:
    """At the equilibrium, without the terms that vanish, and with constants outside the integrals."""
    fixed = theorem.equilibrium.fixed if theorem.equilibrium else ()
    zeros = {name for name, value in fixed if value is ZERO}
    resting = at_equilibrium(root)
    known: dict[Expr, Expr] = {
        node: ZERO for node in walk(resting) if isinstance(node, Steady) and node.name in zeros
    }
    relations = (relation for condition in theorem.hypotheses for relation in condition.relations)
    equalities = (r for r in relations if isinstance(r, Comparison) and r.operator == "=")
    masses: dict[Expr, Expr] = {
        r.left: r.right for r in equalities if isinstance(r.left, Integral) and isinstance(r.right, Number)
    }
    return _simplified(resting, {**known, **masses})


def _simplified(root: Expr, known: Mapping[Expr, Expr]) -> Expr:
    done = dict(known)

    def visit(node: Expr) -> Expr:
        if node not in done:
            done[node] = changed(node)
        return done[node]

    def changed(node: Expr) -> Expr:
        match node:
            case Named():
                return node
            case Sum(terms):
                return add(*map(visit, terms))
            case Product(factors):
                return multiply(*map(visit, factors))
            case Negation(operand):
                return negate(visit(operand))
            case Quotient(numerator, denominator):
                return ZERO if visit(numerator) is ZERO else divide(visit(numerator), visit(denominator))
            case Integral(body, variable, low, high):
                factors_in = factors_of(visit(body))
                inside = multiply(*(factor for factor in factors_in if variable in free_names(factor)))
                outside = (factor for factor in factors_in if variable not in free_names(factor))
                integral = Integral(inside, variable, low, high)
                return multiply(*outside, known.get(integral, integral))
        return rebuild(node, visit)

    return visit(root)
