"""The gains and losses of each state, and the sets of states that stay empty once they are."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass

from symbolic.statement.expressions import (
    ONE,
    ZERO,
    Apply,
    Call,
    Expr,
    Integral,
    Negation,
    Power,
    Product,
    Quotient,
    State,
    Sum,
)
from symbolic.statement.model import Model
from symbolic.statement.trees import has_state, unnamed

States = frozenset[str]

_MOST_TERMS = 100_000
_MOST_PARTIAL_SIPHONS = 20_000


@dataclass(frozen=True)
class Flow:
    """A term of an equation. It vanishes with any state that it `needs`."""

    is_gain: bool = True
    needs: States = frozenset()
    factors: frozenset[Expr] = frozenset()
    degree: int = 0  # in the states; any power counts as a square

    def reversed(self) -> Flow:
        return Flow(not self.is_gain, self.needs, self.factors, self.degree)

    def times(self, other: Flow) -> Flow:
        needs, factors = self.needs | other.needs, self.factors | other.factors
        return Flow(self.is_gain == other.is_gain, needs, factors, self.degree + other.degree)


class Network:
    """Reads signs off the way the equations are written: a coefficient such as 1 - p counts as positive."""

    def __init__(self, model: Model) -> None:
        self.states = model.states
        self._flows: dict[Expr, set[Flow]] = {}
        self.gains: dict[str, list[Flow]] = {}
        self.losses: dict[str, list[Flow]] = {}
        for equation in model.equations:
            flows = self.flows(equation.right) | (
                self.flows(equation.boundary) if equation.boundary else set()
            )
            self.gains[equation.state] = [flow for flow in flows if flow.is_gain]
            self.losses[equation.state] = [flow for flow in flows if not flow.is_gain]

    def gains_without(self, state: str, zeros: States) -> list[Flow]:
        return [flow for flow in self.gains[state] if flow.needs.isdisjoint(zeros)]

    def largest_siphon(self, pool: Iterable[str], zeros: States) -> States:
        """The most states of the pool that gain nothing while they and `zeros` are empty."""
        siphon = frozenset(pool)
        while fed := {state for state in siphon if self.gains_without(state, siphon | zeros)}:
            siphon -= fed
        return siphon

    def minimal_siphons(self, zeros: States) -> list[States]:
        pool = self.largest_siphon(set(self.states) - zeros, zeros)
        queue = deque(
            self._completed(frozenset({state}), pool, zeros) for state in self.states if state in pool
        )
        seen: set[States] = set()
        found: list[States] = []
        while queue and len(seen) < _MOST_PARTIAL_SIPHONS:
            partial = queue.popleft()
            if partial in seen or any(siphon <= partial for siphon in found):
                continue
            seen.add(partial)
            choices = [flow.needs & pool for s in partial for flow in self.gains_without(s, partial | zeros)]
            if not choices:
                found.append(partial)
                continue
            options = min(map(sorted, choices))
            queue.extend(self._completed(partial | {state}, pool, zeros) for state in options)
        return [siphon for siphon in found if not any(other < siphon for other in found)]

    def _completed(self, partial: States, pool: States, zeros: States) -> States:
        """Add the states about which there is no choice."""
        chosen, waiting = set(partial), list(partial)
        while waiting:
            for flow in self.gains_without(waiting.pop(), zeros):
                if len(options := flow.needs & pool) == 1 and not options <= chosen:
                    chosen |= options
                    waiting += options
        return frozenset(chosen)

    def flows(self, node: Expr) -> set[Flow]:
        node = unnamed(node)
        if node not in self._flows:
            self._flows[node] = self._expanded(node)
        return self._flows[node]

    def _expanded(self, node: Expr) -> set[Flow]:
        match node:
            case Negation(operand):
                return {flow.reversed() for flow in self.flows(operand)}
            case Product(factors):
                return _product(map(self.flows, factors))
            case Quotient(top, bottom):
                return _product([self.flows(top), {Flow(factors=frozenset({Quotient(ONE, bottom)}))}])
            case _ if node is ZERO:
                return set()
            case _ if not has_state(node):
                return {Flow(factors=frozenset({node}) - {ONE})}
            case State(name, _, _):
                return {Flow(True, frozenset({name}), frozenset({node}), 1)}
            case Sum(terms):
                flows = set[Flow]().union(*map(self.flows, terms))
                return {flow for flow in flows if flow.needs or flow.reversed() not in flows}
            case Apply("exp", argument):  # to first order, so that 1 - exp(-x) vanishes with x
                return {Flow(), *(flow for flow in self.flows(argument) if flow.needs)}
            case Apply("ln", argument):
                return self.flows(argument) - {Flow()}
            case Call(_, arguments, _):
                return _product(map(self.flows, filter(has_state, arguments)))
            case Power(_, Negation()):
                return {Flow()}
            case Power(base, _):
                return _product([self.flows(base), {Flow(degree=1)}])
            case Integral(inner, _, _, _) | Apply("sqrt", inner):
                return self.flows(inner)
        return {Flow()}


def _product(factors: Iterable[set[Flow]]) -> set[Flow]:
    result = {Flow()}
    for flows in factors:
        if len(result) * len(flows) <= _MOST_TERMS:
            result = {first.times(second) for first in result for second in flows}
    return result
