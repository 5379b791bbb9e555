"""Short coefficients for the g-terms.

Eliminating parameters can turn a flux or two into a long fraction. The coefficients of the g-form
need no steady-state equation, so they can be read off again before any is used.
"""

from collections.abc import Iterator

from symbolic.algebra.signs import NONNEGATIVE
from symbolic.certificate.meaning import expression_of, terms_of
from symbolic.certificate.reasons import Evident, Reason, Rewrite
from symbolic.search.combining import plus, product_of
from symbolic.search.gform import groups
from symbolic.search.lemmas import find_lemma
from symbolic.search.lifting import Lifting
from symbolic.search.pieces import coefficient, g_tree
from symbolic.search.workspace import FAILURES, Workspace
from symbolic.statement.build import subtract
from symbolic.statement.expressions import Expr, Rate
from symbolic.statement.trees import length

LONG_TERM = 36  # nodes
MAX_TERMS = 24


def shortened(workspace: Workspace, functional: Expr, decrease: Reason) -> Reason:
    terms = terms_of(decrease)
    if len(terms) > MAX_TERMS or all(length(expression_of(t, workspace.theorem)) <= LONG_TERM for t in terms):
        return decrease
    try:
        others = sorted(_unreduced_terms(workspace, functional), key=length)
        return plus(_shortest(workspace, term, others) for term in terms)
    except FAILURES:
        return decrease


def _unreduced_terms(workspace: Workspace, functional: Expr) -> Iterator[Expr]:
    plain = Workspace(workspace.theorem, find_lemma)
    plain.use_equality_hypotheses()
    lifting = Lifting(plain, plain.scope)
    for group in groups(lifting, *lifting.lift(-plain.scope.value(Rate(functional)))):
        for monomial, amount in group.amounts.items():
            measure = next(iter(lifting.measures_of(index for index, _ in monomial)), None)
            core = lifting.lowered_tree(g_tree(lifting, group.prefix, monomial), measure)[1]
            size = coefficient(lifting, amount, measure)
            yield product_of(
                [min(plain.writer.factored(size), plain.writer.expanded(size), key=length), core]
            )


def _shortest(workspace: Workspace, term: Reason, others: list[Expr]) -> Reason:
    scope, tree = workspace.scope, expression_of(term, workspace.theorem)
    for other in others if length(tree) > LONG_TERM else ():
        if length(other) < length(tree) and scope.algebra.is_zero(scope.value(subtract(tree, other))):
            return Evident(other) if scope.sign(other).within(NONNEGATIVE) else Rewrite(other, term)
    return term
