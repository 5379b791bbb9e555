"""What `simulate` hands back, as arrays, text, JSON, CSV or a figure."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from lasalle.files import PathLike
from numeric_checks.simulation.history import Cohorts
from numeric_checks.simulation.quadrature import Array
from symbolic.language.printing import format_expression
from symbolic.statement.expressions import Expr
from symbolic.statement.model import Model, Theorem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NOISE = 1e-5  # a rise of V below this share of its size is put down to the numerics


@dataclass(frozen=True, repr=False)
class Simulation:
    """A solution at `times`. An age-structured state is given by its total; `profiles` has the rest."""

    model: Model
    parameters: Mapping[str, float]
    times: Array
    states: Mapping[str, Array]
    profiles: tuple[Cohorts, ...] = ()
    theorem: Theorem | None = None
    equilibrium: Mapping[str, float] | None = None
    functional: Array | None = None  # V - V(equilibrium)
    terms: Mapping[Expr, Array] = field(default_factory=dict)  # of the certificate; their sum is -V'
    steps: int | None = None  # None for an ordinary model, whose solver picks its own
    error: float | None = None  # estimated, as a share of each state's greatest value
    warnings: tuple[str, ...] = ()

    @property
    def functional_name(self) -> str:
        return self.theorem.functional.name if self.theorem and self.theorem.functional else "V"

    @property
    def derivative(self) -> Array | None:
        """V' by the certificate's formula."""
        return -np.sum(list(self.terms.values()), axis=0) if self.terms else None

    def first_rise(self) -> float | None:
        """The first time at which V is above an earlier value by more than the numerical error."""
        if self.functional is None or not (finite := np.isfinite(self.functional)).any():
            return None
        values = self.functional[finite]
        rises = values - np.minimum.accumulate(values) > max(NOISE, self.error or 0) * np.abs(values).max()
        return float(self.times[finite][np.argmax(rises)]) if rises.any() else None

    def columns(self) -> list[tuple[str, Array]]:
        columns = [("t", self.times), *self.states.items()]
        if self.functional is not None:
            columns.append((self.functional_name, self.functional))
        return columns + [(format_expression(term), values) for term, values in self.terms.items()]

    def to_csv(self) -> str:
        names, columns = zip(*self.columns(), strict=True)
        text = io.StringIO()
        rows = ([f"{value:.10g}" for value in row] for row in zip(*columns, strict=True))
        csv.writer(text, lineterminator="\n").writerows([names, *rows])
        return text.getvalue()

    def to_json(self) -> dict[str, Any]:
        return {
            "format": 1,
            "theorem": self.theorem.name if self.theorem else None,
            "parameters": dict(self.parameters),
            "equilibrium": None if self.equilibrium is None else dict(self.equilibrium),
            "t": _listed(self.times),
            "states": {name: _listed(values) for name, values in self.states.items()},
            "functional": None if self.functional is None else _listed(self.functional),
            "terms": [{"term": format_expression(t), "values": _listed(v)} for t, v in self.terms.items()],
            "steps": self.steps,
            "error": self.error if self.error is not None and np.isfinite(self.error) else None,
            "warnings": list(self.warnings),
        }

    def plot(self, path: PathLike | None = None) -> Figure:
        """The states, V and each term's share of V'. With a path, the figure is saved there too."""
        from lasalle.simulation.plot import draw, save

        figure = draw(self)
        if path is not None:
            save(figure, path)
        return figure

    def _repr_png_(self) -> bytes:
        from lasalle.simulation.plot import encode

        return encode(self.plot(), "png", dpi=90)

    def __str__(self) -> str:
        heading = f"theorem {self.theorem.name}: " if self.theorem else ""
        method = "" if self.steps is None else f" in {self.steps} steps, estimated error {self.error:.0e}"
        lines = [f"{heading}t from 0 to {self.times[-1]:g}{method}", *self._table()]
        if self.functional is not None:
            rise = self.first_rise()
            trend = "does not rise" if rise is None else f"rises at t = {rise:.4g}"
            doubt = ", within the estimated error" if (self.error or 0) > 100 * NOISE else ""
            lines.append(f"{self.functional_name} {trend} along this solution{doubt}")
        return "\n".join(lines)

    __repr__ = __str__

    def _table(self) -> list[str]:
        steady = self.equilibrium or {}
        aged = {equation.state for equation in self.model.equations if equation.age}
        rows = [["", "start", "end", "equilibrium" if steady else ""]]
        for name, values in self.states.items():
            label = f"total {name}" if name in aged else name
            rows.append([label, *_ends(values), f"{steady[name]:.4g}" if steady else ""])
        if self.functional is not None:
            rows.append([f"{self.functional_name} - {self.functional_name}*", *_ends(self.functional), "0"])
        width = max(len(row[0]) for row in rows)
        return [f"  {a:<{width}}{b:>12}{c:>12}{d:>13}".rstrip() for a, b, c, d in rows]


def _ends(values: Array) -> list[str]:
    return [f"{values[0]:.4g}", f"{values[-1]:.4g}"]


def _listed(values: Array) -> list[float | None]:
    return [float(value) if np.isfinite(value) else None for value in values]
