"""The figure of a simulation. It is drawn without pyplot, so it needs no display and keeps no state."""

import io
from pathlib import Path
from textwrap import shorten

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from numpy.typing import NDArray

from lasalle.files import PathLike, write_atomically
from lasalle.simulation.outcome import Simulation
from lasalle.transcript.notation import latex_expression, latex_name
from numeric_checks.simulation.quadrature import Array
from symbolic.language.printing import format_expression
from symbolic.statement.errors import InputError, Location
from symbolic.statement.expressions import Expr
from symbolic.statement.model import Equation

MOST_CURVES = 9
RESOLVED = 1e-7  # below this share of its greatest value, a quantity is lost in the numerical error
_LABEL_LENGTH = 130


def draw(simulation: Simulation) -> Figure:
    aged = [equation for equation in simulation.model.equations if equation.age][:MOST_CURVES]
    rows = 1 + bool(aged) + (simulation.functional is not None) + bool(simulation.terms)
    figure = Figure(figsize=(10, 0.5 + 2.5 * rows), layout="constrained")
    panels = iter(figure.subplots(rows, squeeze=False)[:, 0])
    title = [simulation.model.title, simulation.theorem.name if simulation.theorem else ""]
    figure.suptitle(shorten(": ".join(filter(None, title)) or "Solution", 100), parse_math=False)
    _draw_states(next(panels), simulation)
    if simulation.functional is not None:
        _draw_functional(next(panels), simulation, simulation.functional)
    if simulation.terms:
        _draw_shares(next(panels), simulation)
    for axes in figure.axes[: rows - bool(aged)]:
        axes.set(xlabel="$t$", xlim=(0, simulation.times[-1]))
    if aged:
        _draw_profiles(next(panels), simulation, aged)
    return figure


def check_format(path: PathLike) -> str:
    extension = Path(path).suffix.lstrip(".").lower()
    if extension not in ("png", "pdf", "svg", "eps", "jpg", "jpeg"):
        raise InputError(Location(str(path)), "unknown picture format", "End the name in .png, .pdf or .svg.")
    return extension


def encode(figure: Figure, extension: str, dpi: int = 130) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=extension, dpi=dpi)
    return buffer.getvalue()


def save(figure: Figure, path: PathLike) -> None:
    write_atomically(path, encode(figure, check_format(path)))


def _legend(axes: Axes, **options: object) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, **options)


def _draw_states(axes: Axes, simulation: Simulation) -> None:
    aged = {equation.state for equation in simulation.model.equations if equation.age}
    for index, (name, values) in enumerate(simulation.states.items()):
        label = f"{'total ' if name in aged else ''}${latex_name(name)}$" if index < MOST_CURVES else None
        (line,) = axes.plot(simulation.times, values, label=label)
        if simulation.equilibrium and simulation.equilibrium[name] > 0:
            axes.axhline(simulation.equilibrium[name], color=line.get_color(), linestyle=":", linewidth=1)
    if simulation.equilibrium and any(simulation.equilibrium.values()):
        axes.plot([], [], color="grey", linestyle=":", linewidth=1, label="equilibrium")
    peaks = [peak for values in simulation.states.values() if (peak := values.max()) > 0]
    if peaks and max(peaks) > 25 * min(peaks) and min(v.min() for v in simulation.states.values()) >= 0:
        axes.set_yscale("log")
        axes.set_ylim(max(axes.get_ylim()[0], min(peaks) * 1e-6), 2 * max(peaks))
    axes.set_ylabel("states")
    _legend(axes)


def _resolved(values: Array, simulation: Simulation) -> NDArray[np.bool_]:
    """Where a quantity that is 0 at the equilibrium stands clear of the error in the states."""
    greatest = np.abs(values[np.isfinite(values)]).max(initial=0)
    return values > min(1e-3, max(RESOLVED, 100 * (simulation.error or 0) ** 2)) * float(greatest)


def _draw_functional(axes: Axes, simulation: Simulation, values: Array) -> None:
    name = latex_name(simulation.functional_name)
    finite, resolved = values[np.isfinite(values)], _resolved(values, simulation)
    axes.plot(simulation.times, values, color="black")
    if resolved.any() and finite.min() > -RESOLVED * finite.max() and finite[-1] < finite.max() / 100:
        axes.set_yscale("log")
        axes.set_ylim(values[resolved].min() / 2, 2 * finite.max())
    elif finite.size and finite.min() > 0:
        axes.set_ylim(0, 1.1 * finite.max())
    if (rise := simulation.first_rise()) is not None:
        axes.axvline(rise, color="tab:red", linestyle="--", label=f"${name}$ rises")
        _legend(axes)
    axes.set_ylabel(f"${name}(t) - {{{name}}}^*$")


def _draw_shares(axes: Axes, simulation: Simulation) -> None:
    parts = {term: np.maximum(values, 0) for term, values in simulation.terms.items()}
    total = np.sum(list(parts.values()), axis=0)
    visible = np.logical_or.accumulate(_resolved(total, simulation)[::-1])[::-1] & (total > 0)
    shares = {term: np.divide(v, total, out=np.zeros_like(v), where=visible) for term, v in parts.items()}
    largest = sorted(shares, key=lambda term: -shares[term].sum())[:MOST_CURVES]
    bands = [(_label(term), share) for term, share in shares.items() if term in largest]
    if others := [share for term, share in shares.items() if term not in largest]:
        bands.append((f"{len(others)} other terms", np.sum(others, axis=0)))
    labels, heights = zip(*bands, strict=True)
    axes.stackplot(simulation.times, np.where(visible, heights, np.nan), labels=labels, alpha=0.85)
    axes.set(ylabel=f"share of $-{{{latex_name(simulation.functional_name)}}}'$", ylim=(0, 1))
    _legend(axes, fontsize=12, reverse=True)


def _label(term: Expr) -> str:
    text = format_expression(term)
    if len(text) <= _LABEL_LENGTH:
        label = f"${latex_expression(term)}$".replace(r"\!", "")
        try:
            MathTextParser("path").parse(label)
        except ValueError:  # Matplotlib reads only a part of LaTeX
            pass
        else:
            return label
    return text if len(text) <= 50 else f"{text[:30]} ... {text[-20:]}"


def _draw_profiles(axes: Axes, simulation: Simulation, aged: list[Equation]) -> None:
    first, last = simulation.profiles[0], simulation.profiles[-1]
    reach = 0.0
    for index, equation in enumerate(aged):
        for cohorts, time, style in ((first, 0, "--"), (last, simulation.times[-1], "-")):
            sizes = cohorts.sizes[equation.state]
            label = f"${latex_name(equation.state)}({time:g}, {latex_name(equation.age or '')})$"
            axes.plot(cohorts.ages, sizes, style, color=f"C{index}", label=label)
            reach = max(reach, cohorts.ages[sizes >= sizes.max() / 200][-1])
    axes.set(xlabel="age", ylabel="age profiles", xlim=(0, reach or None))
    _legend(axes)
