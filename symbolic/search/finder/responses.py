"""Pieces for rates that hold a logarithm, an exponential, a power or an unspecified function of one state."""

from contextlib import suppress
from dataclasses import replace

from symbolic.algebra.polynomials import Poly
from symbolic.certificate.reasons import Reason
from symbolic.search.candidates import Pool
from symbolic.search.situation import Effort
from symbolic.search.workspace import FAILURES
from symbolic.statement.trees import at_equilibrium

RESPONSE_EFFORT = 80


def add_responses(pool: Pool) -> None:
    """Multiples of (x - x*)*(h(x) - h(x*)) or of its negative, for each response h shown to be monotone."""
    algebra = pool.algebra
    atoms = {index for rate in pool.lifting.rates() for index in rate.atoms & algebra.varying}
    for index in sorted(atoms):
        states = [i for i in algebra.inside[index] if algebra.atoms[i].kind == "state"]
        is_response = algebra.atoms[index].kind in ("log", "exp", "call") and len(states) == 1
        if is_response and not pool.lifting.measures_of([index]):
            with suppress(*FAILURES):
                _add_signed(pool, _deviation(pool, states[0]) * _deviation(pool, index))


def _deviation(pool: Pool, index: int) -> Poly:
    situation = pool.situation
    return Poly.atom(index) - situation.scope.value(at_equilibrium(situation.writer.tree(index)))


def _add_signed(pool: Pool, product: Poly) -> None:
    for value in (product, -product):
        if reason := replace(pool.situation, effort=Effort(RESPONSE_EFFORT)).show(value):
            _add_multiples(pool, value, reason)
            return


def _add_multiples(pool: Pool, value: Poly, reason: Reason) -> None:
    for multiplier in pool.multipliers(value):
        pool.add_multiple(multiplier, value, lambda: reason, cost=0.5)
