"""Refusing a statement that is too large to multiply out, before any search starts on it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import prod

from symbolic.algebra.budget import TooLarge, budget
from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import Poly
from symbolic.checker.meanings import Scope
from symbolic.checker.rules import Judge
from symbolic.checker.steps import begin
from symbolic.search.workspace import FAILURES
from symbolic.statement.errors import InputError, Location
from symbolic.statement.expressions import TIME, ZERO, Expr, Power, Rate, Sum
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Property, sides
from symbolic.statement.trees import children, free_names, summands, walk

MAX_STATES = 20  # a larger model is spared this pass, but for its formulas that may swell
SWOLLEN = 2000  # terms
REMEDY = "Use smaller powers and fewer products of sums."


def require_manageable(theorem: Theorem) -> None:
    formulas = list(_formulas(theorem))
    if len(theorem.model.equations) > MAX_STATES:
        counts: dict[Expr, int] = {}
        formulas = [(location, tree) for location, tree in formulas if _terms(tree, counts) >= SWOLLEN]
    with suppress(*FAILURES), budget.limited(len(theorem.model.equations)):
        judge = begin(theorem, Algebra())
        for location, tree in formulas:
            # A lemma may yet show to be defined what fails here.
            with suppress(*FAILURES), _blaming(location):
                _multiply_out(tree, judge)


def manageable_value(tree: Expr, scope: Scope, location: Location) -> Poly:
    """For a formula with a derivative, once the steady-state equations have shortened it."""
    with _blaming(location), budget.limited(len(scope.setting.equations)):
        return scope.value(tree)


@contextmanager
def _blaming(location: Location) -> Iterator[None]:
    try:
        yield
    except TooLarge as error:
        raise InputError(location, f"too large: {error}", REMEDY) from None
    except RecursionError:
        raise InputError(location, "too large: the algebra is nested too deeply", REMEDY) from None


def _terms(tree: Expr, counts: dict[Expr, int]) -> int:
    """At most how many terms the formula has when multiplied out, counted up to SWOLLEN."""
    if tree not in counts:
        parts = [_terms(part, counts) for part in children(tree)]
        is_power_of_sum = isinstance(tree, Power) and parts[0] > 1
        count = SWOLLEN if is_power_of_sum else sum(parts) if isinstance(tree, Sum) else prod(parts)
        counts[tree] = min(count, SWOLLEN)
    return counts[tree]


def _multiply_out(tree: Expr, judge: Judge) -> None:
    """Derivatives wait for `manageable_value`."""
    if not any(isinstance(node, Rate) for node in walk(tree)):
        names = sorted(free_names(tree) - {TIME.name, *judge.scope.setting.symbol_signs})
        (judge.for_all(*names) if names else judge).scope.value(tree)


def _formulas(theorem: Theorem) -> Iterator[tuple[Location, Expr]]:
    for equation in theorem.model.equations:
        yield from ((equation.location, tree) for tree in (equation.right, equation.boundary or ZERO))
    if theorem.functional and theorem.functional.body:
        yield from ((theorem.functional.location, part) for part in summands(theorem.functional.body))
    for line in (*theorem.hypotheses, *theorem.claims):
        trees = line.expressions if isinstance(line, Property) else sum(map(sides, line.relations), ())
        yield from ((line.location, tree) for tree in trees)
