"""All that `lasalle analyse` reports. It is calculated in exact arithmetic, and has no certificate."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import islice

from symbolic.algebra.fractions import Undefined
from symbolic.analysis.bench import Bench
from symbolic.analysis.boundary import faces
from symbolic.analysis.characteristic import Characteristic, characteristic
from symbolic.analysis.equilibria import SteadyPoint, steady_point
from symbolic.analysis.forces import declared_names, with_forces
from symbolic.analysis.infection import disease_free, infected_states
from symbolic.analysis.rates import with_named_rates
from symbolic.analysis.reproduction import (
    NextGeneration,
    next_generation,
    reproduction_number,
    threshold_quantities,
)
from symbolic.analysis.steady_states import Reduction, coordinates, reduce_steady_states
from symbolic.certificate.proof import SteadyState
from symbolic.checker.rejection import demand
from symbolic.language.printing import format_expression
from symbolic.search.workspace import FAILURES
from symbolic.statement.build import negate
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import ONE, ZERO, Apply, Expr, Named
from symbolic.statement.model import Equilibrium, Model, Parameter
from symbolic.statement.trees import fresh_name

MAX_UNKNOWNS_TRIED = 4
MAX_FACES = 32
_NO_INFECTION = (
    "R0 is not given: no set of states stays at zero and grows by contact. "
    "If some are infected, name them with a line such as `infected E, I`."
)


@dataclass(frozen=True)
class BoundaryPoint:
    """An equilibrium with some states at zero, other than the disease-free one."""

    zeros: tuple[str, ...]
    point: SteadyPoint
    characteristic: Characteristic | None


@dataclass
class Overview:
    """What could not be found is None, and `notes` say why."""

    model: Model
    variable: str  # of the characteristic functions
    infected: tuple[str, ...] = ()
    disease_free: SteadyPoint | None = None
    generation: NextGeneration | None = None
    endemic: SteadyPoint | None = None
    characteristics: dict[str, Characteristic] = field(default_factory=dict)  # "disease_free", "endemic"
    notes: list[str] = field(default_factory=list)
    boundary: list[BoundaryPoint] = field(default_factory=list)

    @contextmanager
    def attempting(self, what: str) -> Iterator[None]:
        try:
            yield
        except Undefined:
            self.notes.append(f"{what} is not given: an equation is undefined or has no derivative there.")
        except FAILURES as failure:
            self.notes.append(f"{what} is not given: {failure}.")


def overviews(model: Model) -> Iterator[Overview]:
    """The same overview, each time that it has grown. The cheap parts come first."""
    model, forces = with_forces(model)
    overview = Overview(model, _variable(model))
    overview.notes += [f"`{name}` stands for {format_expression(body)}." for name, body in forces.items()]
    try:
        overview.infected = infected_states(model)
    except InputError:
        overview.notes.append(_NO_INFECTION)
    yield overview
    if overview.infected:
        with overview.attempting("The disease-free equilibrium"):
            yield from _disease_free(overview)
    yield from _interior(overview)
    yield from _boundary(overview)


def _interior(overview: Overview) -> Iterator[Overview]:
    with overview.attempting("The characteristic function at the endemic equilibrium"):
        bench = Bench(overview.model, Equilibrium())
        if not _has_profiles(bench):
            overview.notes.append("The endemic equilibrium is not given: an age profile has no closed form.")
            yield overview
            return
        overview.characteristics["endemic"] = characteristic(bench, bench.starred, overview.variable)
    yield overview
    with overview.attempting("The endemic equilibrium"):
        _endemic(overview)
    yield overview


def _variable(model: Model) -> str:
    taken = declared_names(model) | {own.age for own in model.equations if own.age}
    return next((name for name in ("z", "lambda", "s") if name not in taken), None) or fresh_name("z", taken)


def _disease_free(overview: Overview) -> Iterator[Overview]:
    equilibrium = disease_free(overview.model)
    bench = Bench(overview.model, equilibrium)
    reduction = reduce_steady_states(bench)
    if _obstacle(bench, reduction) is not None:
        overview.notes.append(
            f"There is no R0: no equilibrium has {', '.join(overview.infected)} at 0 and the rest positive."
        )
        return
    overview.notes += _taken(bench)
    overview.disease_free = steady_point(bench, reduction)
    solved = overview.disease_free.solved_in
    with overview.attempting("R0"):
        overview.generation = next_generation(bench, overview.infected).mapped(solved)
    yield overview
    with overview.attempting("The characteristic function at the disease-free equilibrium"):
        found = characteristic(bench, bench.plain, overview.variable)
        overview.characteristics["disease_free"] = found.mapped(solved)
    yield overview


def _has_profiles(bench: Bench) -> bool:
    algebra = bench.algebra
    nested = algebra.nested(*coordinates(bench, "@age").values())
    return not any(
        algebra.atoms[index].kind == "steady" and any(algebra.atoms[index].parts) for index in nested
    )


def _endemic(overview: Overview) -> None:
    found = _solved(overview, Equilibrium())
    if isinstance(found, SteadyPoint):
        overview.endemic = found
        return
    overview.characteristics.pop("endemic", None)
    proviso = "" if found is ONE else f", unless {format_expression(found)} = 0"
    overview.notes.append(f"No equilibrium has every state positive{proviso}.")


def _boundary(overview: Overview) -> Iterator[Overview]:
    reported = disease_free(overview.model) if overview.infected else None
    others = (face for face in faces(overview.model) if face != reported)
    for face in islice(others, MAX_FACES):
        zeros = tuple(state for state, _ in face.fixed)
        with overview.attempting(f"An equilibrium with {', '.join(zeros)} at 0"), suppress(Undefined):
            if found := _on_face(overview, face):
                overview.boundary.append(BoundaryPoint(zeros, *found))
                yield overview
    if next(others, None):
        overview.notes.append(f"Only {MAX_FACES} sets of absent states were tried for boundary equilibria.")
    yield overview


def _on_face(overview: Overview, face: Equilibrium) -> tuple[SteadyPoint, Characteristic | None] | None:
    """None if the face has no equilibrium, or has one only for special values of the parameters."""
    bench = Bench(overview.model, face)
    is_steady = all(bench.algebra.is_zero(bench.zero_of(SteadyState(state))) for state, _ in face.fixed)
    if not is_steady or not set(_taken(bench)) <= set(overview.notes):  # only an incidence must vanish
        return None
    demand(_has_profiles(bench), "an age profile has no closed form")
    point = _solved(overview, face)
    if not isinstance(point, SteadyPoint) or any(each.left is negate(ONE) for each in point.conditions):
        return None
    if sum(value is ZERO for value in point.values.values()) > len(face.fixed):
        return None
    with suppress(Undefined):
        return point, characteristic(bench, bench.starred, overview.variable)
    return point, None


def _taken(bench: Bench) -> list[str]:
    return [f"It is taken that {format_expression(call)} = 0." for call in bench.taken_zero]


def _solved(overview: Overview, equilibrium: Equilibrium) -> SteadyPoint | Expr:
    """The point, or its obstacle. With no closed form, an infected state makes the most telling unknown."""
    model, restored = with_named_rates(overview.model)
    attempts = []
    present = [state for state in overview.infected if state not in dict(equilibrium.fixed)]
    unknowns = present[::-1][:MAX_UNKNOWNS_TRIED]
    for kept, balanced in ((None, False), (None, True), *((state, False) for state in unknowns)):
        bench = Bench(model, equilibrium)
        reduction = reduce_steady_states(bench, kept, balanced=balanced)
        attempts.append(((len(reduction.free), kept is None), bench, reduction))
        if not reduction.equations or (kept and len(reduction.free) == 1):
            break
    _, bench, reduction = min(attempts, key=lambda attempt: attempt[0])
    if (obstacle := _obstacle(bench, reduction)) is not None:
        return restored(obstacle)
    return steady_point(bench, reduction, _threshold(model)).mapped(restored)


def _obstacle(bench: Bench, reduction: Reduction) -> Expr | None:
    """What would have to be zero and holds no unknown; 1 if an equation cannot hold at all."""
    for zero in reduction.equations:
        if bench.algebra.sign(zero).is_strict:
            return ONE
        if bench.algebra.nested(zero).isdisjoint(reduction.free.values()):
            return bench.plain.expanded(zero)
    return None


def _threshold(model: Model) -> Expr | None:
    """R0 by its name, or its square if it is a root."""
    radius = None if Parameter("R0") in model.parameters else reproduction_number(model)
    if isinstance(radius, Apply) and radius.function == "sqrt":
        return Named("R0^2", (), radius.argument)
    return Named("R0", (), radius) if radius and threshold_quantities(model) == (radius,) else None
