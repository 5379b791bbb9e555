"""Results in Jupyter."""

import re
from dataclasses import replace
from pathlib import Path

import nbformat
from nbclient import NotebookClient

import lasalle

ROOT = Path(__file__).parents[2]


def test_a_report_is_one_formula_that_compiles(flaws_of):
    report = lasalle.prove(ROOT / "tests" / "cases" / "sir.lyap")
    named = replace(report[0], theorem=replace(report[0].theorem, name=r"5% & $ \def_{ <b>"))
    formulas = [report._repr_latex_(), named._repr_latex_()]
    for formula in formulas:
        assert re.fullmatch(r"\$\$\\begin\{aligned\}.*\\end\{aligned\}\$\$", formula, re.DOTALL)
        assert not re.search(r"\\(label|eqref|allowbreak|def)|(?<!\\)\$|<b", formula[2:-2])
    assert all(word in formulas[0] for word in ("proved", "refuted", "undecided", "Counterexample"))
    opening = r"\documentclass{article}\usepackage{amsmath}\setlength\textwidth{60em}\begin{document}"
    assert flaws_of(f"{opening}\n{''.join(formulas)}\n\\end{{document}}") == []


def test_the_example_notebook_runs_and_shows_mathematics(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    proved, refuted, derivative = (data["text/latex"] for data in shown if "text/latex" in data)
    assert "proved" in proved
    assert "Counterexample" in refuted
    assert r"\int" in derivative
    assert sum("image/png" in data for data in shown) == 1
