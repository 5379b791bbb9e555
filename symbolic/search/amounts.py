"""From a program's solution at a sample to a proof for all parameters.

Prove the signs of the amounts. Where a sign truly depends on the parameters, split into cases.
"""

from dataclasses import replace

from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.certificate.reasons import Cases, Evident, Reason
from symbolic.search.candidates import Pool
from symbolic.search.combining import plus
from symbolic.search.factors import open_factors
from symbolic.search.lifting import Lifting
from symbolic.search.pieces import coefficient, term
from symbolic.search.program import Program, Solution, programs, quadratic_part
from symbolic.search.quadratic import by_squares, squares_by_measure
from symbolic.search.sampling import Sample
from symbolic.search.situation import Effort, Situation
from symbolic.statement.expressions import ZERO, Expr

MAX_SPLITS = 5
VERTICES_TRIED = 3
PROGRAM_EFFORT = 5


def by_program(situation: Situation, lifting: Lifting, lifted: Poly, trees: list[Expr]) -> Reason | None:
    if not situation.samples or any(_is_out_of_reach(situation, index) for index in lifted.atoms):
        return None
    pool = Pool(situation, lifting, [lifted])
    feasible: list[tuple[Program, Solution]] = []
    screen = [*situation.samples[:1], *situation.tight_samples(), *situation.samples[1:3]]
    for program in programs(pool, lifted, trees):
        if program.is_feasible(screen) and (solution := program.solve(screen[0])):
            if reason := _for_all_parameters(situation, program, solution, splits=0):
                return reason
            feasible.append((program, solution))
    for program, solution in feasible:
        if reason := _for_all_parameters(replace(situation, effort=Effort()), program, solution, MAX_SPLITS):
            return reason
    return None


def _is_out_of_reach(situation: Situation, index: int) -> bool:
    """No piece holds an integral of open sign that runs up to a state."""
    algebra = situation.algebra
    runs_to_a_state = algebra.atoms[index].kind == "integral" and any(
        map(algebra.varies, algebra.bound_by(index)[1:])
    )
    return runs_to_a_state and not algebra.atom_sign(index).is_one_sided


def _for_all_parameters(
    situation: Situation, program: Program, start: Solution | None, splits: int
) -> Reason | None:
    """Try a few vertices, each at a sample where the last one fails, and then split on the best."""
    sample = start.sample if start else next(iter(situation.samples), None)
    attempts: list[tuple[list[Poly], Solution]] = []
    while sample is not None and len(attempts) < VERTICES_TRIED and situation.effort.spend(PROGRAM_EFFORT):
        solution = start if start and not attempts else program.solve(sample)
        if solution is None:
            return None
        reason, doubtful = signed(situation, program.lifting, solution)
        if reason is not None or not doubtful:
            return reason
        attempts.append((doubtful, solution))
        sample = next((s for poly in doubtful if (s := situation.sample(-poly))), None) or situation.sample()
    samples = [each.sample for _, each in attempts]
    lean = program.lean(samples).solve(samples[0]) if len(samples) > 1 else None
    if lean and (reason := signed(situation, program.lifting, lean)[0]):
        return reason
    if not attempts or not splits:
        return None
    doubtful, solution = min(attempts, key=lambda attempt: (len(attempt[0]), sum(map(len, attempt[0]))))
    pivot = situation.writer.factored(min(doubtful, key=len))
    above, below = situation.cases(pivot)
    second = _for_all_parameters(below, program, None, splits - 1)
    first = second and _for_all_parameters(above, program, solution, splits - 1)
    return Cases(pivot, first, second) if first and second else None


def signed(situation: Situation, lifting: Lifting, solution: Solution) -> tuple[Reason | None, list[Poly]]:
    """The sum of the terms; or else the factors of the amounts whose sign is in doubt."""
    terms, doubtful, quadratic = [], [], NIL
    for piece, amount in solution.amounts:
        if piece.reason is quadratic_part:
            quadratic += amount * piece.value
        elif piece.reason is not None:
            if reason := term(situation, lifting, amount, piece.measure, piece.reason()):
                terms.append(reason)
            else:
                doubtful += doubtful_factors(
                    situation, coefficient(lifting, amount, piece.measure), solution.sample
                ) or [NIL]
    if doubtful:
        return None, [poly for poly in dict.fromkeys(doubtful) if poly]
    squares = _completed(situation, lifting, quadratic) if quadratic else Evident(ZERO)
    return squares and plus([*terms, squares]), []


def doubtful_factors(situation: Situation, amount: Poly, sample: Sample) -> list[Poly]:
    """The open factors of the numerator, each turned to be positive at the sample."""
    factored = situation.writer.single_term(amount)
    above = [index for index in open_factors(situation, factored) if dict(factored.first()[0])[index] > 0]
    bases = [situation.algebra.opened(index) for index in above]
    turned = [base if sample.value(base) > 0 else -base for base in bases]
    return [base for base in turned if situation.show(base) is None]


def _completed(situation: Situation, lifting: Lifting, quadratic: Poly) -> Reason | None:
    measures = lifting.measures_of(quadratic.atoms)
    measure = next(iter(measures), None)
    if len(measures) > 1:
        return _completed_apart(situation, lifting, quadratic)
    if not lifting.is_positive(measure):
        return None
    inner = situation.within(lifting.scope_of(measure))
    squares = by_squares(inner, quadratic * coefficient(lifting, UNIT, measure), lifting)
    return squares and lifting.lowered(squares, measure)[1]


def _completed_apart(situation: Situation, lifting: Lifting, quadratic: Poly) -> Reason | None:
    if (squares := squares_by_measure(situation, lifting, quadratic)) is None:
        return None
    terms = []
    for square in squares:
        if len(measures := lifting.measures_of(square.variables)) > 1:
            return None
        reason = term(situation, lifting, square.weight, next(iter(measures), None), square.reason)
        if reason is None:
            return None
        terms.append(reason)
    return plus(terms)
