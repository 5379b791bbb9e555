"""The weights of the parts: more columns in the linear program that decomposes -V'."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.certificate.meaning import expression_of
from symbolic.certificate.reasons import Evident, Reason
from symbolic.search.candidates import Pool
from symbolic.search.lifting import Lifting
from symbolic.search.linear import vertex
from symbolic.search.pieces import Piece, signed_constant
from symbolic.search.program import Program, Solution, doubtful_factors, programs, signed
from symbolic.search.sampling import Sample
from symbolic.search.situation import Effort, Situation
from symbolic.statement.expressions import ZERO, Expr, Rate

VERTICES_TRIED = 4
SAMPLES_FOR_A_CONDITION = 8
MAX_BLOCKING_TERMS = 4
WEIGHT_COST = 0.001


@dataclass(frozen=True)
class Weighting:
    """A weight for each part, and the quantities that must be nonnegative for them to work."""

    weights: tuple[Poly, ...]
    conditions: tuple[Poly, ...] = ()


def _weight_column() -> Reason:
    return Evident(ZERO)


class WeightSearch:
    """Part number `anchor` has weight 1, which rules out the zero functional."""

    def __init__(
        self, situation: Situation, parts: list[Expr], *, wanted: frozenset[int] = frozenset()
    ) -> None:
        self.situation = situation
        self.parts = parts
        self.lifting = Lifting(situation.workspace, situation.scope)
        self.falls = self.lifting.lift(*(-situation.scope.value(Rate(part)) for part in parts))
        # A reward brings in the parts that are wanted, wherever they do no harm.
        costs = [-WEIGHT_COST if place in wanted else WEIGHT_COST for place in range(len(parts))]
        self.columns = [
            Piece(-fall, None, _weight_column, c) for fall, c in zip(self.falls, costs, strict=True)
        ]
        self._programs: dict[int, list[Program]] = {}

    def _programs_for(self, anchor: int) -> Iterator[Program]:
        if anchor in self._programs:
            yield from self._programs[anchor]
            return
        others = [column for place, column in enumerate(self.columns) if place != anchor]
        pool = Pool(self.situation, self.lifting, self.falls)
        made = []
        for program in programs(pool, self.falls[anchor], self.parts, others):
            made.append(program)
            yield program
        self._programs[anchor] = made

    def unconditional(self, anchor: int) -> Iterator[Weighting]:
        """Weights that worked at every sample tried, each new sample chosen to break the last vertex."""
        situation = self.situation
        for program in self._programs_for(anchor) if situation.samples else ():
            if any(program.vertex(sample) is None for sample in situation.samples[:3]):
                continue
            sample: Sample | None = situation.samples[0]
            for _ in range(VERTICES_TRIED):
                solution = program.solve(sample) if sample else None
                if solution is None:
                    break
                weighting = self._weighting(solution, anchor)
                against = [s for poly in weighting.conditions if (s := situation.sample(-poly))]
                if all(self._works_at(program, weighting, other) for other in against):
                    yield Weighting(weighting.weights)
                sample = next(iter(against), None)

    def conditional(self, anchor: int) -> list[Weighting]:
        """Weights that work for some parameters, those with the fewest and shortest conditions first."""
        samples = [s for _ in range(SAMPLES_FOR_A_CONDITION * 3) if (s := self.situation.sample(spread=2.5))]
        found: list[Weighting] = []
        for program in self._programs_for(anchor):
            feasible = (sample for sample in samples if program.vertex(sample) is not None)
            solutions = [program.solve(sample) for sample in islice(feasible, VERTICES_TRIED)]
            found += [self._weighting(solution, anchor) for solution in solutions if solution]
            if found:
                break
        usable = [weighting for weighting in dict.fromkeys(found) if weighting.conditions]
        return sorted(usable, key=lambda each: (len(each.conditions), sum(map(len, each.conditions))))

    def _weighting(self, solution: Solution, anchor: int) -> Weighting:
        situation = replace(self.situation, effort=Effort())
        amounts = {id(piece): amount for piece, amount in solution.amounts}
        weights = [
            UNIT if place == anchor else amounts.get(id(c), NIL) for place, c in enumerate(self.columns)
        ]
        terms = [(piece, amount) for piece, amount in solution.amounts if piece.reason is not _weight_column]
        _, doubtful = signed(situation, self.lifting, Solution(terms, solution.sample))
        for weight in weights:
            if signed_constant(situation, weight) is None:
                doubtful += doubtful_factors(situation, weight, solution.sample)
        return Weighting(tuple(weights), tuple(dict.fromkeys(doubtful)))

    def _works_at(self, program: Program, weighting: Weighting, sample: Sample) -> bool:
        if any(sample.value(weight) < 0 for weight in weighting.weights):
            return False
        fall = Poly.total(weight * fall for weight, fall in zip(weighting.weights, self.falls, strict=True))
        pieces = [piece for piece in program.pieces if piece.reason is not _weight_column]
        return Program(self.lifting, fall, pieces, program.denominator).vertex(sample) is not None

    def blocking_terms(self, anchor: int) -> tuple[Expr, ...]:
        """The terms that stay positive in V' with the best weights, at a sample where no weights work."""
        known = self._programs.get(anchor)
        sample = known and next((s for s in self.situation.samples if known[-1].vertex(s) is None), None)
        if not known or not sample:
            return ()
        program = known[0]
        signed_pieces = [p for p in program.pieces if p.reason not in (None, _weight_column)]
        excess = [replace(program.unknowns[program.pieces.index(p)], cost=10.0) for p in signed_pieces]
        excess = [
            replace(each, entries={key: -entry for key, entry in each.entries.items()}) for each in excess
        ]
        used = vertex(program.target, [*program.unknowns, *excess], sample) or []
        blocking = [signed_pieces[j - len(program.unknowns)] for j in used if j >= len(program.unknowns)]
        reasons = [
            self.lifting.lowered(p.reason(), p.measure)[1] for p in blocking[:MAX_BLOCKING_TERMS] if p.reason
        ]
        return tuple(expression_of(reason, self.situation.workspace.theorem) for reason in reasons)
