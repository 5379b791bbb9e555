"""The figure of (H2) and (H3): each ratio inside the set that the hypothesis allows."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from textwrap import shorten
from typing import TYPE_CHECKING

import numpy as np
from flint import ctx
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from lasalle.incidence_check.problem import I_STAR, S_STAR, I, Problem, S
from lasalle.incidence_check.results import Answer
from lasalle.incidence_check.witnesses import fractions, some_values
from lasalle.incidence_check.wording import listed_values
from numeric_checks.incidence.callables import BlackBox
from numeric_checks.incidence.evaluation import BITS, Point
from numeric_checks.incidence.jets import exact
from symbolic.language.printing import format_expression
from symbolic.statement.expressions import Expr, Quotient, Symbol

if TYPE_CHECKING:
    from lasalle.incidence_check.report import IncidenceReport

Array = NDArray[np.float64]
_POINTS = 400
_LINEAR_UP_TO = 20  # a witness further from the equilibrium than this factor gets logarithmic axes
_ALLOWED, _CURVE, _VIOLATION = "#d5ecd4", "#1f4e79", "#c81e1e"


def draw(report: IncidenceReport) -> Figure:
    problem = report.problem
    figure = Figure(figsize=(10, 4.9), layout="constrained")
    title = "a Python function" if problem.function else format_expression(problem.formula, exact=True)
    figure.suptitle(shorten(f"f(S, I) = {title}", 110), parse_math=False)
    left, right = figure.subplots(1, 2)
    f = problem.f
    with ctx.workprec(BITS):
        _panel(left, problem, report["H2"], Quotient(f(S, I_STAR), f(S_STAR, I_STAR)), S, S_STAR)
        _panel(right, problem, report["H3"], Quotient(f(S, I), f(S, I_STAR)), I, I_STAR)
    left.set(xlabel="$S/S^*$", ylabel="$f(S, I^*)/f(S^*, I^*)$")
    right.set(xlabel="$I/I^*$", ylabel="$f(S, I)/f(S, I^*)$")
    entries = {
        label: handle
        for axes in (left, right)
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=4, frameon=False)
    return figure


def _panel(axes: Axes, problem: Problem, answer: Answer, ratio: Expr, moving: Symbol, centre: Symbol) -> None:
    """At the witness if there is one, and else at the plainest values that the assumptions allow."""
    plain = some_values(problem, 0) or {}
    values = fractions(plain, plain) | (answer.witness or {})
    witness = float(values[moving.name] / values[centre.name]) if answer.witness else 1.0
    is_linear = 1 / _LINEAR_UP_TO <= witness <= _LINEAR_UP_TO
    if is_linear:
        end = max(4.0, 1.3 * witness)
        x = np.linspace(end / _POINTS, end, _POINTS)
    else:
        x = np.geomspace(min(witness, 1) / 10, max(witness, 1) * 10, _POINTS)
        axes.set(xscale="log", yscale="log")
    x = np.union1d(x, [1.0, witness])
    y = _curve(problem, ratio, values, moving, x * float(values[centre.name]))
    axes.plot(x, y, color=_CURVE, linewidth=2, label="the ratio")
    axes.plot([1], [1], "o", color="black", markersize=4)
    bottom, top = axes.get_ylim()
    if is_linear:
        ceiling = 2 * np.nanmax([x[-1], *y[x == witness]])
        bottom, top = min(bottom, 0), min(max(top, 2), ceiling)
    other_end = x if moving is I else np.where(x < 1, bottom, np.where(x > 1, top, 1))
    axes.fill_between(x, 1, other_end, color=_ALLOWED, label="allowed", zorder=0)
    if answer.witness:
        is_outside = (y - 1) * (x - y if moving is I else x - 1) < -1e-12
        axes.plot(x, np.where(is_outside, y, np.nan), color=_VIOLATION, linewidth=2.5, label="violation")
        axes.plot([witness], y[x == witness], "X", color=_VIOLATION, markersize=10, label="witness")
    held = [name for name in (S.name, S_STAR.name) if (name == S.name) == (moving is I)]
    fixed = {name: values[name] for name in (*held, I_STAR.name, *problem.parameters)}
    axes.set_title(f"({answer.name}) {answer.verdict}\n{shorten(listed_values(fixed), 60)}", fontsize=10)
    axes.set(xlim=(0 if is_linear else x[0], x[-1]), ylim=(bottom, top))


def _curve(problem: Problem, ratio: Expr, values: Mapping[str, Fraction], moving: Symbol, x: Array) -> Array:
    box = BlackBox(problem.function) if problem.function else None
    held = {name: exact(value) for name, value in values.items()}

    def height(place: float) -> float:
        try:
            value = float(Point(held | {moving.name: exact(place)}, box).value(ratio))
        except ArithmeticError:
            return np.nan
        return value if abs(value) < 1e200 else np.nan

    return np.array([height(place) for place in x])
