"""Short coefficients. Eliminating parameters can leave a long fraction where an author has a flux or two."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice

from lasalle.transcript.context import REFUSALS, Context
from lasalle.transcript.fluxes import weighted
from lasalle.transcript.gathering import Term, length, term_of
from lasalle.transcript.tidying import factors_of
from symbolic.certificate.meaning import expression_of, margin, terms_of
from symbolic.certificate.reasons import Evident, Hypothesis, Plus, Reason, Times
from symbolic.statement.build import add
from symbolic.statement.expressions import Expr, Negation, Sum
from symbolic.statement.model import Theorem

_LONG = 7  # symbols
_TRIES_FOR_ONE = 600
_TRIES_IN_ALL = 2000


def with_short_coefficients(reason: Reason, parts: Sequence[Expr], context: Context) -> Reason:
    """The same sum. The checker has accepted each term that differs."""
    fluxes = sorted(dict.fromkeys(_fluxes(parts, context.theorem)), key=length)
    budget = iter(range(_TRIES_IN_ALL))
    return Plus(tuple(_shortened(term, fluxes, context, budget) for term in terms_of(reason)))


def _fluxes(parts: Sequence[Expr], theorem: Theorem) -> Iterator[Expr]:
    for part in (own for tree in parts for own in weighted(tree, theorem)):
        for rate in (rate for rate in part.rates if rate.measure is None):
            flux = part.weight.times(rate.flux())
            flux = replace(flux, size=abs(flux.size))
            yield flux.tree()
            for factor in flux.powers:
                if isinstance(factor, Sum) and not any(isinstance(term, Negation) for term in factor.terms):
                    rest = flux.times(Term(powers={factor: 1}), -1)
                    yield from (rest.times(term_of(term)).tree() for term in factor.terms)


def _shortened(term: Reason, fluxes: Sequence[Expr], context: Context, budget: Iterator[int]) -> Reason:
    tree = expression_of(term, context.theorem)
    constant, moving = term_of(tree).split()
    coefficient = constant.tree()
    size = length(coefficient)
    if size <= _LONG:
        return term
    choices = (chosen for count in (1, 2, 3) for chosen in combinations(fluxes, count))
    for chosen, _ in zip(islice(choices, _TRIES_FOR_ONE), budget, strict=False):
        if length(add(*chosen)) < size and context.confirms(coefficient, add(*chosen)):
            total = Plus(tuple(_nonnegative(flux, context.theorem) for flux in chosen))
            shorter = Times((total, Evident(moving.tree())))
            with suppress(*REFUSALS):
                context.judge().shows(tree, shorter, "a term")
                return shorter
    return term


def _nonnegative(flux: Expr, theorem: Theorem) -> Reason:
    """A factor such as 1 - p may be a hypothesis."""
    known: dict[Expr, Reason] = {
        margin(relation): Hypothesis(index, place)
        for index, condition in enumerate(theorem.hypotheses)
        for place, relation in enumerate(condition.relations)
        if not condition.variables
    }
    signed = (known.get(f, Evident(f)) if isinstance(f, Sum) else Evident(f) for f in factors_of(flux))
    return Times(tuple(signed))
