"""The sets of states that can vanish together at an equilibrium, guessed from gains and losses alone.

A wrong guess costs only time: the search confirms each equilibrium before it uses one.
"""

from collections import deque
from collections.abc import Iterator

from symbolic.analysis.flows import Network, States
from symbolic.statement.model import Equation, Model

_MOST_FACES = 256


def vanishing_sets(model: Model) -> Iterator[tuple[str, ...]]:
    """Each set in the order of the model, those with the fewest survivors first."""
    network = Network(model)
    first = network.largest_siphon(model.states, frozenset())
    seen, queue = {first}, deque([first])
    while queue:
        zeros = queue.popleft()
        ordered = tuple(state for state in model.states if state in zeros)
        survivors = (equation for equation in model.equations if equation.state not in zeros)
        if zeros and all(_can_be_steady(equation, network, zeros) for equation in survivors):
            yield ordered
        for state in ordered:
            smaller = network.largest_siphon(zeros - {state}, frozenset())
            if smaller not in seen and len(seen) < _MOST_FACES:
                seen.add(smaller)
                queue.append(smaller)


def _can_be_steady(equation: Equation, network: Network, zeros: States) -> bool:
    """A survivor's gains must balance its losses, which only an ordinary equation has to write out."""
    gains = bool(network.gains_without(equation.state, zeros))
    losses = any(flow.needs.isdisjoint(zeros) for flow in network.losses[equation.state])
    return gains == losses if equation.kind == "ode" else gains
