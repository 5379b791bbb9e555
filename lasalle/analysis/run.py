"""Analysing a model within a time limit."""

from collections.abc import Iterator
from copy import deepcopy
from functools import partial

from lasalle import constants
from lasalle.analysis.outcome import Analysis
from lasalle.pipeline.workers import Task, run_tasks
from lasalle.sources import Source, read_file, require_equations, symbols_of
from symbolic.analysis.overview import Overview, overviews
from symbolic.statement.model import Model


def analyse(source: Source, *, timeout: float = constants.DEFAULT_TIMEOUT) -> Analysis:
    """The infected states, the equilibria, R0 and the characteristic functions of a model.

    What is not found within `timeout` seconds is left out, with a note. Bad input raises `InputError`.
    """
    file = require_equations(read_file(source))
    (outcome,) = run_tasks([Task(partial(_stages, file.model))], timeout=timeout)
    if outcome.error:
        raise outcome.error
    overview = outcome.values[-1] if outcome.values else Overview(file.model, "z")
    failure = f"time-out after {timeout:g} s" if outcome.timed_out else outcome.fault
    if failure:
        overview.notes.append(f"The analysis is unfinished: {failure}.")
    return Analysis(file.path, overview, not failure, symbols_of(file))


def _stages(model: Model) -> Iterator[Overview]:
    return map(deepcopy, overviews(model))
