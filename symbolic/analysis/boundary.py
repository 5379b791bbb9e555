"""The faces of the orthant on which an equilibrium may lie."""

from collections import deque
from collections.abc import Iterator

from symbolic.analysis.flows import Network
from symbolic.statement.expressions import ZERO
from symbolic.statement.model import Equilibrium, Model


def faces(model: Model) -> Iterator[Equilibrium]:
    """The states that vanish at an equilibrium form a siphon. Each is reached from the largest one by
    leaving out a state at a time, so those with few states present come first."""
    network, nothing = Network(model), frozenset[str]()
    queue, seen = deque([network.largest_siphon(model.states, nothing)]), {nothing}
    while queue:
        if (siphon := queue.popleft()) not in seen:
            seen.add(siphon)
            zeros = [state for state in model.states if state in siphon]
            yield Equilibrium(tuple((state, ZERO) for state in zeros))
            queue.extend(network.largest_siphon(siphon - {state}, nothing) for state in zeros)
