"""Sums of compartments, such as the total population, in whose equation the transfers cancel."""

from symbolic.algebra.polynomials import UNIT, Monomial, Poly
from symbolic.search.workspace import Workspace
from symbolic.statement.build import add, multiply
from symbolic.statement.expressions import TIME, Expr, State
from symbolic.statement.trees import summands

MAX_PARTIAL_SUMS = 6  # a longer chain of compartments gives only its total
Links = dict[str, dict[str, Poly]]  # links[a][b]: the units of a that become one unit of b


def aggregates(workspace: Workspace) -> list[Expr]:
    """Each population's total; then the sums of its first, and of its last, compartments along the flow."""
    sums: list[Expr] = []
    for terms in map(summands, populations(workspace)):
        cuts = range(len(terms), 1, -1) if len(terms) <= MAX_PARTIAL_SUMS else (len(terms),)
        sums += [add(*terms[:cut]) for cut in cuts] + [add(*terms[-cut:]) for cut in cuts]
    return list(dict.fromkeys(sums))


def populations(workspace: Workspace) -> list[Expr]:
    """The total of each set of compartments that flow into one another, starting where recruits enter."""
    plain = Workspace(workspace.theorem, lambda *_: None)
    links = _transfers(plain)
    totals: list[Expr] = []
    placed: set[str] = set()
    for first in sorted(links, key=lambda state: not _has_recruitment(plain, state)):
        if first in placed:
            continue
        weights, order = {first: UNIT}, [first]
        for giver in order:
            for taker, rate in links[giver].items():
                if taker not in weights:
                    weights[taker] = weights[giver] * rate
                    order.append(taker)
        placed.update(order)
        if len(order) > 1:
            totals.append(
                add(*(multiply(plain.writer.expanded(weights[s]), State(s, TIME, None)) for s in order))
            )
    return totals


def _has_recruitment(plain: Workspace, state: str) -> bool:
    return () in plain.scope.value(plain.scope.setting.equations[state].right).collect(
        plain.algebra.is_moving
    )


def _transfers(plain: Workspace) -> Links:
    """A loss of one state is a gain of another if the terms are equal, or are the same nonlinear rate."""
    algebra = plain.algebra
    rights = {
        own.state: plain.scope.value(own.right) for own in plain.theorem.model.equations if own.kind == "ode"
    }
    links: Links = {state: {} for state in rights}
    gains: dict[Monomial, list[tuple[str, Poly]]] = {}
    for state, right in rights.items():
        for key, amount in right.collect(algebra.is_moving).items():
            gains.setdefault(key, []).append((state, amount))
    for key, holders in gains.items():
        is_nonlinear = len(key) > 1 or any(algebra.atoms[index].kind != "state" for index, _ in key)
        for giver, loss in holders if key else ():
            for taker, gain in holders:
                if giver == taker:
                    continue
                if any(
                    size > 0 and loss.terms.get(monomial) == -size for monomial, size in gain.terms.items()
                ):
                    links[giver][taker] = UNIT
                elif is_nonlinear and len(loss) == len(gain) == 1 and loss.first()[1] < 0 < gain.first()[1]:
                    links[giver].setdefault(taker, -loss * gain**-1)
    return links
