"""Sending each candidate through the ordinary search."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from symbolic.analysis.infection import infected_states
from symbolic.search.finder.conditions import (
    is_disease_free,
    made_strict,
)
from symbolic.search.finder.parts import driving_states
from symbolic.search.finder.weights import Weighting, WeightSearch
from symbolic.search.outcomes import Found
from symbolic.search.proposing import propose
from symbolic.search.workspace import FAILURES
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import Expr
from symbolic.statement.model import Theorem
from symbolic.statement.trees import length, states_in

ENOUGH_OFFERS = 4  # functionals whose invariant set stays open, after which no further family is tried
MAX_CANDIDATES = 3  # of one family, sent through the ordinary search


@dataclass(frozen=True)
class Family:
    name: str
    search: WeightSearch
    anchors: list[int]
    write: Callable[[Weighting], Found]
    needs_signs: bool = False  # whether V >= 0 rests on the sign of each weight


class Trial:
    def __init__(self, asked: Theorem, seed: int, may_assume: bool) -> None:
        self.asked = asked
        self.seed = seed
        self.may_assume = may_assume
        self.unclosed: list[Found] = []
        self._seen: set[Theorem] = set()

    @property
    def offers(self) -> list[Found]:
        """The functionals that are worth having though their invariant sets are open, the plainest first."""
        return sorted(
            filter(_says_enough, self.unclosed), key=lambda f: (len(f.conditions), length(body_of(f)))
        )

    @property
    def has_enough(self) -> bool:
        return len(self.offers) >= ENOUGH_OFFERS

    def run(self, family: Family, sources: list[Iterator[Weighting]]) -> Iterator[Found]:
        """The first few candidates of each source; then, if hypotheses may be added, a cautious one."""
        tried = []
        for source in sources:
            for weighting, found in islice(self._unseen(family, source), MAX_CANDIDATES):
                if not family.needs_signs or family.search.has_signed_weights(weighting):
                    yield from self._judged(found)
                tried.append(weighting)
            if self.has_enough:
                break
        for _, found in self._unseen(
            family, map(family.search.cautious, tried[:1] if self.may_assume else [])
        ):
            yield from self._judged(found, only_strict=True)

    def _unseen(self, family: Family, source: Iterable[Weighting]) -> Iterator[tuple[Weighting, Found]]:
        with suppress(*FAILURES):
            for weighting in source:
                found = family.write(weighting)
                if found.theorem not in self._seen:
                    self._seen.add(found.theorem)
                    yield weighting, found

    def _judged(self, found: Found, *, only_strict: bool = False) -> Iterator[Found]:
        added = len(found.theorem.own_hypotheses) - len(self.asked.own_hypotheses)
        strict = [made_strict(found.theorem, added)] if added else []
        for theorem in strict if only_strict else [found.theorem, *strict]:
            try:
                proposal = propose(replace(theorem, claims=()), seed=self.seed)
            except (InputError, *FAILURES):  # a candidate that is too large is no fault of the user's
                continue
            certificate = proposal.certificate
            if certificate.minimum is None or certificate.decrease is None:
                continue
            conditions = theorem.own_hypotheses[len(self.asked.own_hypotheses) :]
            candidate = replace(found, theorem=theorem, conditions=conditions, proposal=proposal)
            if certificate.invariance is not None:
                yield candidate
                return
            self.unclosed.append(candidate)


def _says_enough(found: Found) -> bool:
    """With its invariant set open, V must hold every driving state, or the infection where that dies out."""
    theorem = found.theorem
    needed = infected_states(theorem.model) if is_disease_free(theorem) else driving_states(theorem.model)
    return bool(found.constants) or set(needed) <= states_in(body_of(found))


def body_of(found: Found) -> Expr:
    functional = found.theorem.functional
    assert functional is not None and functional.body is not None
    return functional.body
