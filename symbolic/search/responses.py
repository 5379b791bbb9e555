"""Pieces that the shape of the model's rates suggests."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from symbolic.algebra.polynomials import Monomial, Poly
from symbolic.certificate.reasons import Evident, Reason
from symbolic.search.candidates import Pool
from symbolic.search.situation import Effort
from symbolic.search.workspace import FAILURES
from symbolic.statement.build import power
from symbolic.statement.expressions import TIME, State
from symbolic.statement.trees import at_equilibrium

RESPONSE_EFFORT = 80


def add_responses(pool: Pool) -> None:
    """Multiples of (x - x*)*(h(x) - h(x*)) or of its negative, for each monotone ln, power or function h."""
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


def add_interactions(pool: Pool) -> None:
    """(a*(x - x*) + b*(y - y*))^2, where x grows at the rate a*x + b*y + ... per head and y may be past."""
    lifting, scope = pool.lifting, pool.situation.scope
    equations = [own for own in scope.setting.equations.values() if own.kind == "ode"]
    for equation in equations if lifting.measures else ():
        state = scope.value(State(equation.state, TIME, None))
        (growth,) = lifting.lift(scope.value(equation.right) * state**-1)
        rows = lifting.rows(growth)
        changes: dict[Monomial, Poly] = {
            key: rows[key] * (Poly({key: 1}) - lifting.scale(key))
            for key in rows
            if len(key) == 1 and key[0][1] == 1
        }
        own = changes.pop(state.first()[0], None)
        for root in (own + other for other in changes.values() if own):
            pool.add(pool.algebra.unfolded(root * root), partial(_squared, pool, root), cost=0.5)


def _squared(pool: Pool, root: Poly) -> Reason:
    return Evident(power(pool.situation.writer.expanded(root), 2))
