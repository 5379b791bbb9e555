"""Putting expressions in the place of states and equilibrium values."""

from collections.abc import Callable

from symbolic.checker.rejection import Rejected
from symbolic.statement.expressions import Derivative, Expr, Integral, Named, Rate, State, Steady, Symbol
from symbolic.statement.trees import free_names, fresh_name, rebuild, substitute, walk


def rewritten(root: Expr, leaf: Callable[[State | Steady], Expr], incoming: set[str]) -> Expr:
    """`incoming` holds the names that `leaf` may bring in. No binder captures one."""
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if node not in done:
            done[node] = changed(node)
        return done[node]

    def changed(node: Expr) -> Expr:
        match node:
            case State() | Steady():
                if any(isinstance(inner, State | Steady) for inner in walk(node) if inner is not node):
                    raise Rejected("a delay or an age depends on a state")
                return leaf(node)
            case Rate():
                raise Rejected("a derivative stands where only values may")
            case Named(_, _, body):
                return visit(body)
            case Integral(body, variable, low, high):
                return Integral(*under(body, variable), visit(low), visit(high))
            case Derivative(body, variable, point):
                return Derivative(*under(body, variable), visit(point))
        return rebuild(node, visit)

    def under(body: Expr, variable: str) -> tuple[Expr, str]:
        name = fresh_name(variable, incoming | (free_names(body) - {variable}))
        return visit(substitute(body, {variable: Symbol(name)})), name

    return visit(root)
