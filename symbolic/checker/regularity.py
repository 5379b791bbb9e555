"""What is asked of a function that a certificate chooses.

The integrals that a theorem writes are finite by hypothesis. Nothing may be assumed of any other.
"""

from symbolic.checker.derivative import is_improper
from symbolic.checker.rejection import demand
from symbolic.statement.expressions import TIME, ZERO, Expr, Integral, Power, State, Symbol
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Property, sides
from symbolic.statement.trees import children, free_names, has_state, walk


def may_jump(function: Expr, variable: str) -> bool:
    """Whether its value at 0 may not be its limit, as with the integral of x/(x + v)^2 from v = 0."""
    return any(
        (isinstance(node, Integral) and variable in free_names(node.body) - {node.variable})
        or (isinstance(node, Power) and all(variable in free_names(part) for part in children(node)))
        for node in walk(function)
    )


def require_proper(function: Expr, variable: str) -> None:
    """An integral to infinity may diverge, and then has no slope."""
    is_proper = not any(is_improper(node) and variable in free_names(node) for node in walk(function))
    demand(is_proper, "a function has its variable in an integral to infinity")


def require_convergent(tree: Expr, theorem: Theorem, *, improper_only: bool = False) -> None:
    """Integration by parts needs this of the integrals to infinity, and a bound needs it of all."""
    for node in walk(tree):
        if isinstance(node, Integral) and (not improper_only or (is_improper(node) and has_state(node))):
            demand(_is_finite(node, theorem), "an integral that the theorem does not write may diverge")


def _is_finite(integral: Integral, theorem: Theorem) -> bool:
    """Whether the theorem writes this integral, or it is the total of a density."""
    match integral:
        case Integral(State(_, time, age), variable, low, _) if (time, low) == (TIME, ZERO):
            if age is Symbol(variable):
                return True
    roots = [part for own in theorem.model.equations for part in (own.right, own.boundary or ZERO)]
    roots.append(theorem.functional and theorem.functional.body or ZERO)
    for line in (*theorem.hypotheses, *theorem.claims):
        if isinstance(line, Property):
            roots += line.expressions
        else:
            roots += [side for relation in line.relations for side in sides(relation)]
    return integral in walk(*roots)
