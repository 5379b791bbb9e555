"""The sets of states that can vanish together at an equilibrium, guessed from signs alone.

A wrong guess costs only time: the search confirms each equilibrium before it uses one.
"""

from collections import deque
from collections.abc import Iterator
from functools import cache
from math import prod

from symbolic.statement import expressions as tree
from symbolic.statement.expressions import Expr
from symbolic.statement.model import Equation, Model
from symbolic.statement.trees import children, has_state

Sign = int | None  # -1, 0, 1, or either
_MOST_FACES = 256


def vanishing_sets(model: Model) -> Iterator[tuple[str, ...]]:
    """Each set in the order of the model, those with the fewest survivors first."""
    first = _still_zero(model, frozenset(model.states))
    seen, queue = {first}, deque([first])
    while queue:
        zeros = queue.popleft()
        if zeros and _can_be_steady(model, zeros):
            yield tuple(state for state in model.states if state in zeros)
        for state in model.states:
            if state in zeros and len(seen) < _MOST_FACES:
                smaller = _still_zero(model, zeros - {state})
                if smaller not in seen:
                    seen.add(smaller)
                    queue.append(smaller)


def _still_zero(model: Model, zeros: frozenset[str]) -> frozenset[str]:
    """Drop the states that the survivors produce, until none is left to drop."""
    while True:
        before = zeros
        for equation in model.equations:
            if equation.state in zeros and any(_sign(side, zeros) != 0 for side in _sides(equation)):
                zeros -= {equation.state}
        if zeros == before:
            return zeros


def _sides(equation: Equation) -> tuple[Expr, ...]:
    return (equation.right,) if equation.boundary is None else (equation.right, equation.boundary)


def _can_be_steady(model: Model, zeros: frozenset[str]) -> bool:
    """A survivor needs both a gain and a loss."""
    for equation in model.equations:
        if equation.state not in zeros:
            signs = [_sign(side, zeros) for side in _sides(equation)]
            if signs[0] in (-1, 1) if equation.kind == "ode" else signs[-1] == 0 and signs[0] != 1:
                return False
    return True


def _sign(root: Expr, zeros: frozenset[str]) -> Sign:
    @cache
    def sign(node: Expr) -> Sign:
        match node:
            case tree.Number(value):
                return 1 if value else 0
            case tree.State(name):
                return 0 if name in zeros else 1
            case tree.Call(_, arguments, ()):
                return 0 if any(has_state(each) and sign(each) == 0 for each in arguments) else 1
            case tree.Symbol() | tree.Apply("exp", _):
                return 1
            case tree.Sum(terms):
                signs = set(map(sign, terms)) - {0}
                return None if len(signs) > 1 else signs.pop() if signs else 0
            case tree.Negation(operand):
                inner = sign(operand)
                return inner and -inner
            case tree.Product() | tree.Quotient():
                factors = [sign(child) for child in children(node)]
                known = [each for each in factors if each is not None]
                return prod(known) if 0 in known or len(known) == len(factors) else None
            case tree.Power(inner, _) | tree.Apply("sqrt", inner):
                return sign(inner) if sign(inner) != -1 else None
            case tree.Named(_, _, body) | tree.Integral(body):
                return sign(body)
        return None

    return sign(root)
