"""Short coefficients. Eliminating parameters can leave a long fraction where an author has a flux or two."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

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
_MOST_FLUXES = {1: 400, 2: 60, 3: 20}  # among which sums of this many are tried


def with_short_coefficients(reason: Reason, parts: Sequence[Expr], context: Context) -> Reason:
    """The same sum. The checker has accepted each term that differs."""
    fluxes = sorted(dict.fromkeys(_fluxes(parts, context.theorem)), key=length)
    return Plus(tuple(_shortened(term, fluxes, context) for term in terms_of(reason)))


def _fluxes(parts: Sequence[Expr], theorem: Theorem) -> Iterator[Expr]:
    for part in filter(None, (weighted(part, theorem) for part in parts)):
        for rate in (rate for rate in part.rates if rate.measure is None):
            flux = part.weight.times(rate.flux())
            flux = replace(flux, size=abs(flux.size))
            yield flux.tree()
            for factor in flux.powers:
                if isinstance(factor, Sum) and not any(isinstance(term, Negation) for term in factor.terms):
                    rest = flux.times(Term(powers={factor: 1}), -1)
                    yield from (rest.times(term_of(term)).tree() for term in factor.terms)


def _shortened(term: Reason, fluxes: Sequence[Expr], context: Context) -> Reason:
    tree = expression_of(term, context.theorem)
    constant, moving = term_of(tree).split()
    coefficient = constant.tree()
    if length(coefficient) <= _LONG:
        return term
    for count, most in _MOST_FLUXES.items():
        for chosen in combinations(fluxes[:most], count):
            if length(add(*chosen)) < length(coefficient) and context.confirms(coefficient, add(*chosen)):
                total = Plus(tuple(_nonnegative(flux, context.theorem) for flux in chosen))
                shorter = Times((total, Evident(moving.tree())))
                try:
                    context.judge().shows(tree, shorter, "a term")
                except REFUSALS:
                    continue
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
