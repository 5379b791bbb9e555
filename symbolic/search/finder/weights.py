"""The weights of the parts: more columns in the linear program that decomposes -V'."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import count, islice, takewhile

from symbolic.algebra.budget import TooLarge, budget
from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.certificate.meaning import expression_of
from symbolic.certificate.reasons import Evident, Reason
from symbolic.search.candidates import Pool
from symbolic.search.factors import open_factors
from symbolic.search.finder.polishing import may_vanish
from symbolic.search.lifting import Lifting
from symbolic.search.linear import vertex
from symbolic.search.pieces import Piece, coefficient, signed_constant
from symbolic.search.program import Program, Solution, programs
from symbolic.search.responses import add_interactions, add_responses
from symbolic.search.sampling import CLIMBING_STEPS, Sample, satisfying
from symbolic.search.situation import Effort, Situation
from symbolic.statement.expressions import ZERO, Expr, Rate

SCREENING_SAMPLES = 3
MAX_ADDED_COLUMNS = 120  # to those of the plainest program
MAX_ADDED_FOR_CONDITIONS = 60  # a wider program gives conditions too long to read
MAX_DISAPPOINTMENTS = 2  # programs that are feasible at every sample, yet give no weights
VERTICES_TRIED = 4
VARIANTS_TRIED = 2  # in the hope of plainer weights
CLIMBING_WORK = 20_000  # terms evaluated in looking for a sample against one sign
WIDE_SPREAD = 2.5
MAX_BLOCKING_TERMS = 4
WEIGHT_COST = 0.001


@dataclass(frozen=True)
class Weighting:
    """A weight for each part, and the quantities that must be nonnegative for them to work.

    `cautions` were positive at every sample, but the prover may need to be told so.
    """

    weights: tuple[Poly, ...]
    conditions: tuple[Poly, ...] = ()
    cautions: tuple[Poly, ...] = field(default=(), compare=False)


def _weight_column() -> Reason:
    return Evident(ZERO)


def _affordable(widening: Iterator[Program], added: int = MAX_ADDED_COLUMNS) -> Iterator[Program]:
    """A much wider program is often feasible at each sample, but with no one formula for all of them."""
    first = next(widening)
    yield first
    yield from takewhile(lambda wider: len(wider.pieces) <= len(first.pieces) + added, widening)


def _solved(program: Program, sample: Sample) -> Solution | None:
    try:
        with budget.limited(len(program.lifting.workspace.theorem.model.states)):
            return program.solve(sample)
    except TooLarge:
        return None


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
        wide = (situation.sample(spread=WIDE_SPREAD) for _ in range(3 * SCREENING_SAMPLES))
        self.screen = [
            *situation.tight_samples(),
            *situation.samples[:SCREENING_SAMPLES],
            *filter(None, wide),
        ]
        self._negative_at: dict[Poly, Sample | None] = {}
        self._shown: dict[Poly, bool] = {}
        self._built: dict[int, list[Program]] = {}
        self._unbuilt: dict[int, Iterator[Program]] = {}

    def programs_for(self, anchor: int) -> Iterator[Program]:
        """Each program is built once, when a reader first gets that far."""
        if anchor not in self._built:
            others = [column for place, column in enumerate(self.columns) if place != anchor]
            pool = Pool(self.situation, self.lifting, self.falls)
            add_responses(pool)
            add_interactions(pool)
            self._built[anchor] = []
            self._unbuilt[anchor] = _affordable(programs(pool, self.falls[anchor], self.parts, others))
        built = self._built[anchor]
        for place in count():
            built += islice(self._unbuilt[anchor], place == len(built))
            if place == len(built):
                return
            yield built[place]

    def unconditional(self, anchor: int) -> Iterator[Weighting]:
        """Weights that worked at every sample tried, the plainest of each program first."""
        disappointments = 0
        for program in self.programs_for(anchor) if self.screen else ():
            if program.is_feasible(self.screen):
                yield from sorted(dict.fromkeys(self._lasting(program, anchor)), key=self._complexity)
                disappointments += program.is_feasible(self.screen)
                if disappointments == MAX_DISAPPOINTMENTS:
                    return

    def _lasting(self, program: Program, anchor: int) -> Iterator[Weighting]:
        """Find one vertex for all the samples; a sample that breaks its weights joins them."""
        parts = list(range(len(self.parts) - 1))
        for attempt in range(VERTICES_TRIED):
            if not program.is_feasible(self.screen):
                return
            start = self._with_slack_at(anchor, program) if attempt == 0 else program
            solution = _solved(start.lean(self.screen, parts if attempt % 2 else parts[::-1]), self.screen[0])
            if solution is not None:
                weighting = self._weighting(solution, anchor)
                against = filter(None, map(self._against, weighting.conditions))
                if breaking := [s for s in against if not self._works_at(program, weighting, s)]:
                    self.screen[:0] = breaking[:2]
                    continue
                yield replace(weighting, conditions=())
                unsigned, size = self._complexity(weighting)
                is_plain = not unsigned and (start is not program or size <= 3 * len(self.parts))
                if is_plain or attempt >= VARIANTS_TRIED:
                    return
            program = program.with_other_costs()

    def _with_slack_at(self, anchor: int, program: Program) -> Program:
        """Leaving all the slack of a threshold on one state gives the next-generation weights."""
        own = self.situation.scope.value(self.parts[anchor])
        terms = {j: piece.value for j, piece in enumerate(program.pieces) if len(piece.value) == 1}
        atoms = {j: value.as_atom() for j, value in terms.items()}
        states = {j for j, atom in atoms.items() if atom is not None and not self.lifting.steady(atom)}
        kept = {j for j in states if terms[j] == own}
        if kept:
            banned = states - kept
        else:  # a quadratic anchor could also spend slack on products with a state
            banned = terms.keys() - {min((j for j in states if not program.pieces[j].measure), default=-1)}
        narrow = program.only(set(range(len(program.pieces))) - banned)
        return narrow if states and narrow.is_feasible(self.screen) else program

    def _complexity(self, weighting: Weighting) -> tuple[int, int]:
        """The weights whose sign needs a hypothesis, then the number of terms."""
        algebra = self.situation.algebra
        terms = [self.situation.writer.single_term(weight) for weight in weighting.weights if weight]
        sums = [index for term in terms for index in term.atoms & algebra.sums]
        unsigned = sum(min(algebra.opened(index).terms.values()) < 0 for index in sums)
        return unsigned, len(terms) + sum(len(algebra.opened(index)) for index in sums)

    def conditional(self, anchor: int, samples: list[Sample]) -> Iterator[Weighting]:
        """Weights that work for some parameters, those with the fewest and shortest conditions first."""
        for program in _affordable(self.programs_for(anchor), MAX_ADDED_FOR_CONDITIONS) if samples else ():
            feasible = (sample for sample in samples if program.vertex(sample) is not None)
            solutions = [_solved(program, sample) for sample in islice(feasible, VERTICES_TRIED)]
            found = dict.fromkeys(self._weighting(solution, anchor) for solution in solutions if solution)
            if usable := [weighting for weighting in found if weighting.conditions]:
                yield from sorted(
                    usable, key=lambda each: (len(each.conditions), sum(map(len, each.conditions)))
                )
                return

    def _weighting(self, solution: Solution, anchor: int) -> Weighting:
        """A sign that no sample goes against is not proved here, as a proof that fails is dear."""
        amounts = {id(piece): amount for piece, amount in solution.amounts}
        weights = [
            UNIT if place == anchor else amounts.get(id(c), NIL) for place, c in enumerate(self.columns)
        ]
        sizes = [coefficient(self.lifting, x, piece.measure) for piece, x in solution.amounts if piece.reason]
        conditions, cautions = [], []
        for size in sizes:
            factors = self._open_factors(size, solution.sample)
            cautions += [factor for factor in factors if not self._against(factor)]
            if any(map(self._against, factors)) and not self.is_shown(size):
                conditions += [
                    factor for factor in factors if self._against(factor) and not self.is_shown(factor)
                ]
        return Weighting(tuple(weights), tuple(dict.fromkeys(conditions)), tuple(dict.fromkeys(cautions)))

    def _open_factors(self, size: Poly, sample: Sample) -> list[Poly]:
        """Each turned to be positive at the sample."""
        situation = self.situation
        bases = map(situation.algebra.opened, open_factors(situation, situation.writer.single_term(size)))
        return [base if sample.value(base) > 0 else -base for base in bases]

    def _against(self, poly: Poly) -> Sample | None:
        if poly not in self._negative_at:
            situation = self.situation
            wanted = [-poly, *(fact.value for fact in situation.facts if situation.is_constant(fact.value))]
            steps = min(CLIMBING_STEPS, CLIMBING_WORK // sum(map(len, wanted)))
            self._negative_at[poly] = satisfying(
                Sample(situation.algebra, situation.workspace.generator), wanted, steps
            )
        return self._negative_at[poly]

    def is_shown(self, poly: Poly) -> bool:
        if poly not in self._shown:
            self._shown[poly] = signed_constant(replace(self.situation, effort=Effort()), poly) is not None
        return self._shown[poly]

    def has_signed_weights(self, weighting: Weighting) -> bool:
        """Otherwise the prover would labour over V' <= 0, only to fail on V >= 0."""
        factors = (f for weight in weighting.weights for f in self._open_factors(weight, self.screen[0]))
        return all(self.is_shown(factor) for factor in factors if factor in weighting.cautions)

    def cautious(self, weighting: Weighting) -> Weighting:
        """With conditions for the signs that are not proved, and for factors such as a kernel's mass:
        where that is 0, groups fall apart and V misses some."""
        algebra, writer = self.situation.algebra, self.situation.writer
        atoms = sorted({index for weight in weighting.weights for index in writer.single_term(weight).atoms})
        vanishing = [algebra.opened(index) for index in atoms if may_vanish(algebra, index)]
        unproved = [poly for poly in weighting.cautions if not self.is_shown(poly)]
        return Weighting(weighting.weights, (*weighting.conditions, *unproved, *vanishing))

    def _works_at(self, program: Program, weighting: Weighting, sample: Sample) -> bool:
        if any(sample.value(weight) < 0 for weight in weighting.weights):
            return False
        fall = Poly.total(weight * fall for weight, fall in zip(weighting.weights, self.falls, strict=True))
        pieces = [piece for piece in program.pieces if piece.reason is not _weight_column]
        return Program(self.lifting, fall, pieces, program.denominator).vertex(sample) is not None

    def blocking_terms(self, anchor: int) -> tuple[Expr, ...]:
        """The terms that stay positive in V' with the best weights, at a sample where no weights work."""
        known = self._built.get(anchor)
        sample = known and next((s for s in self.screen if known[-1].vertex(s) is None), None)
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
        blocking = [piece for piece in blocking if not self.situation.is_constant(piece.value)]
        reasons = [
            self.lifting.lowered(p.reason(), p.measure)[1] for p in blocking[:MAX_BLOCKING_TERMS] if p.reason
        ]
        return tuple(expression_of(reason, self.situation.workspace.theorem) for reason in reasons)
