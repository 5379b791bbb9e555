"""Words for goals, and for why a term is nonnegative. The terminal and the transcript share them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from symbolic.certificate import reasons
from symbolic.certificate.reasons import Reason
from symbolic.statement.expressions import ZERO, Apply, Expr, Negation, Number, Power, Symbol
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Condition
from symbolic.statement.trees import free_names, has_state, summands, walk

# Plain text, an expression to be set as mathematics, or a hypothesis to be cited.
Phrase = tuple[str | Expr | Condition, ...]

ROUNDED = (
    "The decimals are rounded from an exact solution with no closed form, "
    "which was confirmed in interval arithmetic."
)


def goal_name(theorem: Theorem, goal: str | int) -> str:
    """What to call "decrease", "minimum", or the claim with this index."""
    if isinstance(goal, int):
        return f"claim {theorem.claims[goal].label or goal + 1}"
    name = theorem.functional.name if theorem.functional else "V"
    return f"{name}' <= 0" if goal == "decrease" else f"{name} >= {name}(equilibrium)"


def justify(reason: Reason, theorem: Theorem, *, quoting: bool = False) -> Phrase:
    """A phrase such as "g is nonnegative" or "g is monotone on each side of 1; by H3".

    Where hypotheses are to be quoted and not cited, a `forall` is cut down to the relation in use.
    """
    grounds = list(dict.fromkeys(_grounds(reason, theorem, quoting)))
    return _joined(grounds, "; ") if grounds else ("every factor is nonnegative",)


def _joined(phrases: Iterable[Phrase], separator: str) -> Phrase:
    return tuple(piece for phrase in phrases for piece in (separator, *phrase))[1:]


def _grounds(reason: Reason, theorem: Theorem, quoting: bool) -> Iterator[Phrase]:
    yield from _own_grounds(reason, theorem, quoting)
    for premise in _premises(reason):
        yield from _grounds(premise, theorem, quoting)


def _own_grounds(reason: Reason, theorem: Theorem, quoting: bool) -> Iterator[Phrase]:
    match reason:
        case reasons.Evident(expression):
            yield from _evident_grounds(expression)
        case reasons.Hypothesis(index, part, at_equilibrium=steady):
            cited = theorem.hypotheses[index]
            if quoting and cited.variables and not cited.label:
                cited = replace(cited, relations=(cited.relations[part],))
            yield (
                "by ",
                cited,
                *((" at the equilibrium",) if steady else ()),
            )
        case reasons.Convexity():
            yield ("g is convex in the logarithm of its argument",)
        case reasons.Monotone():
            yield ("g is monotone on each side of 1",)
        case reasons.Increasing(variable, function) if not _is_shift(function, variable):
            yield (function, " does not decrease in ", Symbol(variable))
        case reasons.Minimum(variable, function, _, centre):
            yield (function, " is least at ", Symbol(variable), " = ", centre)
        case reasons.SameSide(centre=centre):
            yield ("both factors change sign at ", centre)
        case reasons.OnInterval(rule) if has_state(rule.point):
            yield ("only values between ", rule.centre, " and ", rule.point, " matter")
        case reasons.Tangent(variable, function):
            yield (function, " lies below its tangent at ", Symbol(variable), " = ", ZERO)
        case reasons.Survival(variable, function):
            yield (function, " falls with ", Symbol(variable), " and stays nonnegative")
        case reasons.Cases(pivot):
            yield ("by cases on the sign of ", pivot)
        case reasons.Supposed():
            yield ("by the case at hand",)


def _is_shift(function: Expr, variable: str) -> bool:
    """That x - c rises in x goes without saying."""
    return [term for term in summands(function) if variable in free_names(term)] == [Symbol(variable)]


def _evident_grounds(expression: Expr) -> Iterator[Phrase]:
    for node in walk(expression):
        match node:
            case Apply("g", _):
                yield ("g is nonnegative",)
            case Power(base, Number(exponent)) if exponent % 2 == 0 and _may_change_sign(base):
                yield ("a square",)


def _may_change_sign(node: Expr) -> bool:
    return any(isinstance(part, Negation | Apply) for part in walk(node))


def _premises(reason: Reason) -> Iterator[Reason]:
    """The reasons that this one is built from."""
    for value in vars(reason).values():
        for item in value if isinstance(value, tuple) else (value,):
            if isinstance(item, Reason):
                yield item
