"""An incidence report as text, and as a formula for a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from textwrap import wrap
from typing import TYPE_CHECKING

from lasalle.incidence_check.consequences import ASSUMED, Conclusion, rates
from lasalle.incidence_check.hypotheses import HYPOTHESES, RELAXED
from lasalle.incidence_check.problem import S0
from lasalle.incidence_check.results import Answer, Region
from symbolic.language.printing import format_expression, format_relation
from symbolic.statement.expressions import ONE, Number
from symbolic.statement.relations import Comparison, Condition
from symbolic.statement.trees import free_names

if TYPE_CHECKING:
    from lasalle.incidence_check.report import IncidenceReport

WIDTH = 100
SILENCE = "A silent theorem does not say that the equilibrium is unstable."


def number_text(value: Fraction) -> str:
    """Exactly: as a fraction if that is short, and else as a decimal if there is one."""
    decimal = f"{float(value):.12g}"
    return decimal if len(str(value)) > 7 and Fraction(decimal) == value else str(value)


def listed_values(values: Mapping[str, Fraction]) -> str:
    return ", ".join(f"{name} = {number_text(value)}" for name, value in values.items())


def listed_conditions(conditions: Iterable[Comparison], joint: str = " and ") -> str:
    return joint.join(map(format_relation, conditions))


def region_text(region: Region) -> str:
    return f"{region.meaning} only for {format_relation(region.inequality)}"


def shown_answers(report: IncidenceReport) -> list[Answer]:
    """The relaxed (H1) is of interest only where the strict one is not proved."""
    strict, *others = report.hypotheses.values()
    return [strict, *([] if strict.verdict == "holds" else [report.relaxed_h1]), *others]


def _details(answer: Answer) -> Iterator[str]:
    if answer.witness is not None:
        yield f"at {listed_values(answer.witness)}: {answer.reason}"
    elif answer.verdict == "undecided":
        yield f"{answer.reason}; {answer.samples} samples"
    yield from map(region_text, answer.regions)
    if answer.conditions:
        yield f"holds for {listed_conditions(answer.conditions)}"


def _conclusion_text(conclusion: Conclusion) -> str:
    source = f"Theorem{'s' * (',' in conclusion.theorem)} {conclusion.theorem}"
    if conclusion.status == "applies":
        return f"{conclusion.statement} ({source})"
    missing = ", ".join(conclusion.missing)
    if conclusion.status == "silent":
        return f"{source}: silent without {missing}"
    return f"{source}: waits on {missing}"


def _conclusion_lines(report: IncidenceReport) -> list[tuple[str, str]]:
    """Of the results for one case that do not apply, the first is enough."""
    lines, blocked = [], set()
    for conclusion in report.conclusions:
        if conclusion.case not in blocked:
            lines.append((conclusion.case, _conclusion_text(conclusion)))
        if conclusion.status != "applies":
            blocked.add(conclusion.case)
    return lines


def _remarks(report: IncidenceReport) -> Iterator[str]:
    statuses = {conclusion.status for conclusion in report.conclusions}
    if "silent" in statuses:
        yield SILENCE
    if "applies" in statuses:
        if report["H1"].verdict != "holds":
            yield "The relaxed H1 stands in for H1, as in Example 4 of the paper."
        yield f"Not checked: {ASSUMED}."


def as_text(report: IncidenceReport) -> str:
    problem = report.problem
    lines = [
        "f(S, I) is a Python function"
        if problem.function
        else f"f(S, I) = {format_expression(problem.formula, exact=True)}"
    ]
    if problem.parameters:
        assumed = f" with {listed_conditions(problem.assumptions)}" if problem.assumptions else ""
        lines.append(f"for all positive {', '.join(problem.parameters)}{assumed}")
    lines.append("")
    answers = shown_answers(report)
    names, verdicts = (max(len(getattr(each, field)) for each in answers) for field in ("name", "verdict"))
    for answer in answers:
        lines.append(f"{answer.name:{names}}  {answer.verdict:{verdicts}}  {HYPOTHESES[answer.name].meaning}")
        margin = " " * (names + 2)
        for detail in _details(answer):
            lines += wrap(
                detail, WIDTH, initial_indent=margin, subsequent_indent=margin + "  ", break_long_words=False
            )
    transmission, leaving = rates(problem)
    factor = "" if transmission is ONE else "beta*"
    model = f"{factor}int(k(tau)*f(S, I(t - tau)), tau, 0, h) - ({format_expression(leaving)})*I"
    lines += ["", f"In McCluskey's SIR model, I' = {model}:"]
    if report.r0_tree is not None:
        level = ", where S0 is the disease-free level of S" if S0.name in free_names(report.r0_tree) else ""
        lines.append(f"  R0 = {format_expression(report.r0_tree)}{level}")
    lines += [f"  {case}: {text}" for case, text in _conclusion_lines(report)]
    return "\n".join([*lines, *_remarks(report)])


def as_latex(report: IncidenceReport) -> str:
    from lasalle.transcript.notation import latex_condition, latex_expression, latex_name
    from lasalle.transcript.text import math_text

    def conditions(comparisons: Iterable[Comparison]) -> str:
        return r",\ ".join(latex_condition(Condition(None, (), (each,))) for each in comparisons)

    def details(answer: Answer) -> Iterator[str]:
        if answer.witness is not None:
            pairs = (
                f"{latex_name(name)} = {latex_expression(Number(x))}" for name, x in answer.witness.items()
            )
            yield math_text("at ") + r",\ ".join(pairs)
        elif answer.verdict == "undecided":
            yield math_text(f"{answer.reason}; {answer.samples} samples")
        yield from (math_text(f"{x.meaning} only for ") + conditions([x.inequality]) for x in answer.regions)
        if answer.conditions:
            yield math_text("holds for ") + conditions(answer.conditions)

    problem = report.problem
    assumed = r"\quad " + conditions(problem.assumptions) if problem.assumptions else ""
    formula = math_text("a Python function") if problem.function else latex_expression(problem.formula)
    rows = [f"f(S, I) &= {formula}{assumed}"]
    for answer in shown_answers(report):
        label = "(H1), relaxed" if answer.name == RELAXED else f"({answer.name})"
        cells = [rf"\textbf{{{answer.verdict}}}", *details(answer)]
        rows.append(rf"{math_text(label)} &\quad " + r"\quad ".join(cells))
    if report.r0_tree is not None:
        rows.append(rf"\mathcal{{R}}_0 &= {latex_expression(report.r0_tree)}")
    rows += [
        rf"\mathcal{{R}}_0{case[2:]} &\quad {math_text(text)}" for case, text in _conclusion_lines(report)
    ]
    rows += [rf"&\quad {math_text(remark)}" for remark in _remarks(report)]
    return r"$$\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}$$"
