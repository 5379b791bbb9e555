"""Which states are infected, read from the structure of the equations alone.

An infection is a minimal siphon, a set of states that stays empty once it is, which grows by contact
with a state outside it.
"""

from dataclasses import dataclass, replace

from symbolic.analysis.flows import Network, States
from symbolic.statement.errors import InputError, Location
from symbolic.statement.expressions import ZERO
from symbolic.statement.model import Equilibrium, Model, Theorem


def infected_states(model: Model, where: Location | None = None) -> tuple[str, ...]:
    """The states that drive the infection, in the order of the equations. Mere receivers are left out."""
    infected = model.infected or _inferred(Network(model))
    if not infected:
        raise InputError(
            where or model.equations[0].location,
            "cannot tell which states are infected: no set of states stays at zero and grows by contact",
            "Name them with a line such as `infected E, I`, or write the point as `at E = 0, I = 0`.",
        )
    return tuple(state for state in model.states if state in infected)


def disease_free(model: Model, where: Location | None = None) -> Equilibrium:
    """The infected states at zero, with every state that only they feed."""
    zeros = _emptied(Network(model), frozenset(infected_states(model, where)))
    fixed = tuple((state, ZERO) for state in model.states if state in zeros)
    return Equilibrium(fixed, False, where or model.equations[0].location)


def resolve_equilibrium(theorem: Theorem) -> Theorem:
    """Turn `at disease-free` into zeros."""
    if theorem.equilibrium is None or not theorem.equilibrium.to_infer:
        return theorem
    return replace(theorem, equilibrium=disease_free(theorem.model, theorem.equilibrium.location))


@dataclass(frozen=True)
class _Invader:
    """A minimal siphon, and the states outside it by which it grows."""

    states: States
    contacts: States
    consumed: States  # the contacts that lose by it
    converts: bool  # some contact loses the very term that it gains, as a host does and a prey does not
    dies_out: bool  # it grows and has a linear loss, as I' = beta*(N - I)*I - gamma*I does


def _invaders(network: Network, zeros: States) -> list[_Invader]:
    def describe(siphon: States) -> _Invader:
        gains = [flow for state in siphon for flow in network.gains_without(state, zeros)]
        contacts = frozenset[str]().union(*(flow.needs for flow in gains)) - siphon
        losses = {flow for state in contacts for flow in network.losses[state]}
        consumed = frozenset(s for s in contacts if any(flow.needs & siphon for flow in network.losses[s]))
        converts = any(flow.reversed() in losses for flow in gains)
        dies_out = bool(gains) and any(flow.degree == 1 for s in siphon for flow in network.losses[s])
        return _Invader(siphon, contacts, consumed, converts, dies_out)

    return [describe(siphon) for siphon in network.minimal_siphons(zeros)]


def _inferred(network: Network) -> States:
    """An infection may seed another, which is a siphon only once the first is gone; hence the rounds."""
    infected = bystanders = frozenset[str]()
    while True:
        invaders = [each for each in _invaders(network, infected) if each.states.isdisjoint(bystanders)]
        rivals = [each for each in invaders if each.consumed]
        if not infected and not rivals:
            rivals = [each for each in invaders if each.contacts] or [e for e in invaders if e.dies_out]
        found = frozenset[str]().union(*(each.states for each in rivals if _is_infection(each, rivals)))
        if not found:
            return infected
        infected |= found
        bystanders = bystanders.union(*(each.states for each in rivals)) - infected


def _is_infection(invader: _Invader, rivals: list[_Invader]) -> bool:
    """Not the host of another invader, nor its predator or immune response."""
    others = [each for each in rivals if each is not invader]
    if not invader.converts:
        is_host = any(each.converts and each.contacts <= invader.states for each in others)
        return not is_host and not any(invader.contacts & each.states for each in others)
    return not any(each.converts and invader.contacts <= each.states for each in others)


def _emptied(network: Network, infected: States) -> States:
    """A state that nothing else feeds is empty, unless it is susceptible and has nowhere to go."""
    susceptible = frozenset[str]().union(*(flow.needs for s in infected for flow in network.gains[s]))
    zeros = infected
    while True:
        fed = [state for state in network.states if state not in zeros and network.gains[state]]
        drained = {
            state
            for state in fed
            if not network.gains_without(state, zeros)
            and (state not in susceptible or any(f.needs.isdisjoint(zeros) for f in network.losses[state]))
        }
        passive = [
            state
            for state in fed
            if state not in susceptible
            and all(state not in f.needs for f in network.gains_without(state, zeros))
        ]
        more = drained or _fed_by(network, network.largest_siphon(passive, zeros), zeros)
        if not more:
            return zeros
        zeros |= more


def _fed_by(network: Network, siphon: States, zeros: States) -> States:
    """The states of a siphon, such as a cycle of waning and boosting, if `zeros` feed any of them."""
    is_fed = any(flow.needs & zeros for state in siphon for flow in network.gains[state])
    return siphon if is_fed else frozenset()
