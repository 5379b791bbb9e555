"""Refusing a statement that is too large to multiply out, before any search starts on it."""

from collections.abc import Iterator
from contextlib import suppress

from symbolic.algebra.budget import TooLarge, budget
from symbolic.algebra.normal_form import Algebra
from symbolic.checker.rules import Judge
from symbolic.checker.steps import begin
from symbolic.search.workspace import FAILURES
from symbolic.statement.errors import InputError, Location
from symbolic.statement.expressions import TIME, ZERO, Expr, Rate
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Property, sides
from symbolic.statement.trees import free_names, summands, walk

MAX_STATES = 20  # a larger model is spared this pass; each of its operations is still bounded
REMEDY = "Use smaller powers and fewer products of sums."


def require_manageable(theorem: Theorem) -> None:
    if len(theorem.model.equations) > MAX_STATES:
        return
    with suppress(*FAILURES), budget.limited(len(theorem.model.equations)):
        judge = begin(theorem, Algebra())
        for location, tree in _formulas(theorem):
            try:
                _multiply_out(tree, judge)
            except TooLarge as error:
                raise InputError(location, f"too large: {error}", REMEDY) from None
            except RecursionError:
                raise InputError(location, "too large: the algebra is nested too deeply", REMEDY) from None
            except FAILURES:
                continue  # a lemma may yet show it to be defined


def _multiply_out(tree: Expr, judge: Judge) -> None:
    """Derivatives are left to the search, in which the steady-state equations shorten them."""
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
