"""What the shape of a tree shows of its convergence and continuity.

The integrals that a theorem writes are finite by hypothesis. Nothing may be assumed of any other.
"""

from collections.abc import Collection, Iterator

from symbolic.checker.derivative import is_improper
from symbolic.checker.rejection import demand
from symbolic.statement.expressions import (
    TIME,
    ZERO,
    Call,
    Derivative,
    Expr,
    Integral,
    Named,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    State,
    Steady,
    Sum,
    Symbol,
)
from symbolic.statement.model import Theorem
from symbolic.statement.relations import expressions_of
from symbolic.statement.trees import children, free_names, has_state, states_in, walk


def _holders(function: Expr, variable: str) -> Iterator[tuple[Expr, str]]:
    """The nodes that depend on the variable, each with the name under which it reaches them."""
    for node in walk(function):
        if variable in free_names(node):
            yield node, variable
            if isinstance(node, Derivative) and variable in free_names(node.point):
                yield from _holders(node.body, node.variable)


def may_jump(function: Expr, variable: str) -> bool:
    """Whether it may be defined at a point and yet not continuous, as the integral of x/(x + v)^2 is at 0."""
    return any(
        isinstance(node, Integral)
        or (isinstance(node, Power) and all(name in free_names(part) for part in children(node)))
        for node, name in _holders(function, variable)
    )


def is_under_integral(function: Expr, variable: str) -> bool:
    return any(
        isinstance(node, Integral) and name in free_names(node.body) - {node.variable}
        for node, name in _holders(function, variable)
    )


def require_proper(function: Expr, variable: str) -> None:
    """An integral to infinity may diverge, and then has no slope."""
    is_proper = not any(is_improper(node) for node, _ in _holders(function, variable))
    demand(is_proper, "a function has its variable in an integral to infinity")


def require_convergent(tree: Expr, theorem: Theorem, *, by_parts: bool = False) -> None:
    """A bound needs this of all integrals. Integration by parts needs it where an end is in doubt."""
    for node in walk(tree):
        if isinstance(node, Integral) and (not by_parts or (has_state(node) and _has_doubtful_end(node))):
            demand(_is_finite(node, theorem), "an integral that the theorem does not write may diverge")


def _has_doubtful_end(integral: Integral) -> bool:
    return is_improper(integral) or may_jump(integral.body, integral.variable)


def _is_finite(integral: Integral, theorem: Theorem) -> bool:
    """Whether the theorem writes this integral, or it is the total of a density."""
    match integral:
        case Integral(State(_, time, age), variable, low, _) if (time, low) == (TIME, ZERO):
            if age is Symbol(variable):
                return True
    return integral in written_integrals(theorem)


def written_integrals(theorem: Theorem) -> Iterator[Integral]:
    roots = [part for own in theorem.model.equations for part in (own.right, own.boundary or ZERO)]
    roots.append(theorem.functional and theorem.functional.body or ZERO)
    roots += [side for line in (*theorem.hypotheses, *theorem.claims) for side in expressions_of(line)]
    return (node for node in walk(*roots) if isinstance(node, Integral))


def breaks_in_states(node: Expr, kernels: Collection[str], vanishing: set[str]) -> bool:
    """Whether this node may be discontinuous in the states, though its parts are not.

    A kernel need not be continuous. The integral of I*exp(-I*v) over v is 1, but 0 where I vanishes.
    """
    if isinstance(node, Call):
        return node.name in kernels and has_state(node)
    return isinstance(node, Integral) and any(
        _holds_openly(factor, node.variable) and states_in(factor) & vanishing
        for factor in (_factors(node.body) if vanishing else ())
    )


def _factors(node: Expr, *, through_sums: bool = True) -> Iterator[Expr]:
    """The parts from which sums, products and integrals build the node. A sum below the line is one part."""
    match node:
        case Quotient(top, bottom):
            yield from _factors(top, through_sums=through_sums)
            yield from _factors(bottom, through_sums=False)
        case Power(base, Number(exponent)):
            yield from _factors(
                base, through_sums=through_sums and exponent > 0 and exponent.denominator == 1
            )
        case _ if isinstance(node, Product | Negation | Named) or (
            through_sums and isinstance(node, Sum | Integral)
        ):
            for child in children(node):
                yield from _factors(child, through_sums=through_sums)
        case _:
            yield node


def _holds_openly(node: Expr, variable: str) -> bool:
    """Whether the variable occurs other than as the time or the age of a state."""
    if isinstance(node, State | Steady) or variable not in free_names(node):
        return False
    return isinstance(node, Symbol) or any(_holds_openly(child, variable) for child in children(node))
