"""c*g(x) + c*g(1/x) = c*(x - 1)^2/x, written in the states."""

from collections import Counter
from collections.abc import Sequence

from lasalle.transcript.tidying import factors_of
from symbolic.statement.build import divide, multiply, power, subtract
from symbolic.statement.expressions import Apply, Expr, Quotient, State
from symbolic.statement.trees import at_equilibrium


def folded(terms: Sequence[Expr]) -> list[Expr]:
    """Only the ratio of one state to its equilibrium value is folded: a longer one reads better in g."""
    result = list(terms)
    for term in terms:
        match _split(term):
            case (weight, Quotient(State() as state, resting)) if resting is at_equilibrium(state):
                twin = next((t for t in result if _split(t) == (weight, Quotient(resting, state))), None)
                if twin is not None and term in result:
                    result[result.index(term)] = _square(weight, state, resting)
                    result.remove(twin)
    return result


def _split(term: Expr) -> tuple[Counter[Expr], Expr] | None:
    factors = factors_of(term)
    values = [factor for factor in factors if isinstance(factor, Apply) and factor.function == "g"]
    return (Counter(factors) - Counter(values), values[0].argument) if len(values) == 1 else None


def _square(weight: Counter[Expr], state: Expr, resting: Expr) -> Expr:
    below = state if weight[resting] else multiply(resting, state)
    rest = weight - Counter([resting])
    return multiply(*rest.elements(), divide(power(subtract(state, resting), 2), below))
