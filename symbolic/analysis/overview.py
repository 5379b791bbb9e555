"""All that `lasalle analyse` reports. It is calculated in exact arithmetic, and has no certificate."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from symbolic.algebra.fractions import Undefined
from symbolic.analysis.bench import Bench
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
from symbolic.language.printing import format_expression
from symbolic.search.workspace import FAILURES
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import ONE, Apply, Expr, Named
from symbolic.statement.model import Equilibrium, Model, Parameter
from symbolic.statement.trees import fresh_name

MAX_UNKNOWNS_TRIED = 4
_NO_INFECTION = (
    "R0 is not given: no set of states stays at zero and grows by contact. "
    "If some are infected, name them with a line such as `infected E, I`."
)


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
    with overview.attempting("The characteristic function at the endemic equilibrium"):
        bench = Bench(model, Equilibrium())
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
    overview.notes += [f"It is taken that {format_expression(call)} = 0." for call in bench.taken_zero]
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
    """If no closed form comes out, an infected state makes the most telling unknown."""
    model, restored = with_named_rates(overview.model)
    attempts = []
    unknowns = overview.infected[::-1][:MAX_UNKNOWNS_TRIED]
    for kept, balanced in ((None, False), (None, True), *((state, False) for state in unknowns)):
        bench = Bench(model, Equilibrium())
        reduction = reduce_steady_states(bench, kept, balanced=balanced)
        attempts.append(((len(reduction.free), kept is None), bench, reduction))
        if not reduction.equations or (kept and len(reduction.free) == 1):
            break
    _, bench, reduction = min(attempts, key=lambda attempt: attempt[0])
    if (obstacle := _obstacle(bench, reduction)) is None:
        overview.endemic = steady_point(bench, reduction, _threshold(model)).mapped(restored)
        return
    overview.characteristics.pop("endemic", None)
    proviso = "" if obstacle is ONE else f", unless {format_expression(restored(obstacle))} = 0"
    overview.notes.append(f"No equilibrium has every state positive{proviso}.")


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
