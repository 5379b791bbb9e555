"""`check_incidence`, and the report that it returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING, Any

from lasalle import constants
from lasalle.incidence_check import consequences, wording
from lasalle.incidence_check.deciding import Axes, decide
from lasalle.incidence_check.hypotheses import HYPOTHESES, RELAXED
from lasalle.incidence_check.problem import Problem
from lasalle.incidence_check.reading import read_problem
from lasalle.incidence_check.results import Answer
from lasalle.pipeline.workers import Outcome, Task, run_tasks
from symbolic.language.printing import format_expression, format_relation
from symbolic.statement.expressions import Expr

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from lasalle.files import PathLike


@dataclass(frozen=True, repr=False)
class IncidenceReport:
    problem: Problem
    hypotheses: Mapping[str, Answer]  # H1 to H6, H7.1 and H7.2
    relaxed_h1: Answer
    conclusions: tuple[consequences.Conclusion, ...]
    r0_tree: Expr | None
    internal_error: str | None = None
    symbols: Mapping[str, Any] = field(default_factory=dict, compare=False)  # the caller's, from SymPy

    def __getitem__(self, name: str) -> Answer:
        return self.relaxed_h1 if name == RELAXED else self.hypotheses[name]

    @property
    def verdicts(self) -> dict[str, str]:
        return {name: answer.verdict for name, answer in self.hypotheses.items()}

    @property
    def exit_status(self) -> int:
        is_open = self.internal_error or "undecided" in self.verdicts.values()
        return constants.UNDECIDED if is_open else constants.EXPECTED

    @property
    def f(self) -> Any:
        """The function as a SymPy expression."""
        return self._in_sympy(self.problem.formula)

    @property
    def R0(self) -> Any:
        """As a SymPy expression, or None if f_2(S, 0) has no one finite formula."""
        return self.r0_tree and self._in_sympy(self.r0_tree)

    def _in_sympy(self, tree: Expr) -> Any:
        from lasalle.sympy_bridge import to_sympy

        return to_sympy(tree, symbols=self.symbols)

    def plot(self, path: PathLike | None = None) -> Figure:
        """The figure of (H2) and (H3), which is also saved if a path is given."""
        from lasalle.incidence_check.plot import draw
        from lasalle.simulation.plot import save

        figure = draw(self)
        if path is not None:
            save(figure, path)
        return figure

    def to_json(self) -> dict[str, Any]:
        problem = self.problem
        applies = any(conclusion.status == "applies" for conclusion in self.conclusions)
        return {
            "format": 1,
            "f": None if problem.function else format_expression(problem.formula),
            "parameters": list(problem.parameters),
            "assumptions": list(map(format_relation, problem.assumptions)),
            "hypotheses": {name: _record(answer) for name, answer in self.hypotheses.items()},
            "relaxed_H1": _record(self.relaxed_h1),
            "R0": self.r0_tree and format_expression(self.r0_tree),
            "conclusions": [asdict(each) | {"missing": list(each.missing)} for each in self.conclusions],
            "assumed": [consequences.ASSUMED] if applies else [],
            "warnings": list(problem.warnings),
            "internal_error": self.internal_error,
        }

    def __repr__(self) -> str:
        return wording.as_text(self)

    def _repr_latex_(self) -> str:
        return wording.as_latex(self)


def _record(answer: Answer) -> dict[str, Any]:
    details = {
        "witness": {name: str(value) for name, value in (answer.witness or {}).items()},
        "reason": answer.reason,
        "holds_for": list(map(format_relation, answer.conditions)),
        "regions": list(map(wording.region_text, answer.regions)),
    }
    return {"verdict": answer.verdict, "samples": answer.samples} | {k: v for k, v in details.items() if v}


def check_incidence(
    incidence: Any, assume: Any = (), *, seed: int = 0, timeout: float = constants.DEFAULT_TIMEOUT
) -> IncidenceReport:
    """Check f(S, I) against McCluskey's hypotheses (H1) to (H7.2).

    `incidence` is text, a SymPy expression, or a Python function of S and I, which is only sampled.
    `assume` is one or several conditions on the parameters, as text or SymPy relations. What is
    unfinished after `timeout` seconds is undecided. Bad input raises `InputError`.
    """
    if seed < 0 or not timeout > 0:
        raise ValueError("seed must not be negative, and timeout must be positive")
    problem = read_problem(incidence, assume)
    if problem.function:
        with closing(decide(problem, seed)) as answers:
            outcome = _until(answers, monotonic() + timeout)
    else:
        (outcome,) = run_tasks([Task(partial(decide, problem, seed))], timeout=timeout)
    if outcome.error:
        raise outcome.error
    return _assembled(problem, outcome, f"time-out after {timeout:g} s", _symbols_in(incidence))


def _until(values: Iterable[Any], deadline: float) -> Outcome:
    """A Python function runs in the caller's process, since it may not survive the move to another."""
    outcome = Outcome()
    for value in values:
        outcome.values.append(value)
        if monotonic() > deadline:
            outcome.timed_out = True
            break
    return outcome


def _assembled(problem: Problem, outcome: Outcome, late: str, symbols: Mapping[str, Any]) -> IncidenceReport:
    answers = {name: Answer(name, "undecided", reason=outcome.fault or late) for name in HYPOTHESES}
    axes, fault = Axes(), outcome.fault
    for value in outcome.values:
        if isinstance(value, Axes):
            axes = value
        else:
            answers[value.name] = value
    if clashing := [name for name, answer in answers.items() if answer.clashes]:
        # The witness can be checked by hand, and stands. No proof of this run is believed.
        fault = f"internal error: {', '.join(clashing)} has both a proof and a witness against it"
        proved = [answer for answer in answers.values() if answer.verdict == "holds"]
        answers |= {each.name: replace(each, verdict="undecided", reason=fault) for each in proved}
    conclusions = consequences.conclusions(answers, may_relax=axes.repels)
    r0 = axes.slope and consequences.reproduction_number(problem, axes.slope)
    relaxed = answers.pop(RELAXED)
    return IncidenceReport(problem, answers, relaxed, conclusions, r0, fault, symbols)


def _symbols_in(incidence: Any) -> dict[str, Any]:
    if not hasattr(incidence, "free_symbols"):
        return {}
    from lasalle.sympy_bridge import plain_name

    return {plain_name(symbol): symbol for symbol in incidence.free_symbols}
