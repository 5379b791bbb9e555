"""Which package may import which, and what each command leaves unimported."""

import ast
import importlib.util
from pathlib import Path

import pytest

import lasalle

ROOT = Path(__file__).resolve().parents[2]
OURS = {"lasalle", "numeric_checks", "symbolic"}
ALLOWED = {"symbolic": ("symbolic.",), "numeric_checks": ("numeric_checks.", "symbolic.statement.")}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name(
                "." * node.level + (node.module or ""), ".".join(path.parent.relative_to(ROOT).parts)
            )
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("package", ALLOWED)
def test_imports_flow_one_way(package):
    found = [(path, name) for path in (ROOT / package).rglob("*.py") for name in imports(path)]
    ours = [(path, name) for path, name in found if name.split(".")[0] in OURS]
    assert ours
    assert [(path, name) for path, name in ours if not f"{name}.".startswith(ALLOWED[package])] == []


@pytest.mark.parametrize("name", lasalle.__all__)
def test_a_public_name_resolves_and_no_submodule_shadows_it(name):
    assert callable(getattr(lasalle, name))
    assert not list((ROOT / "lasalle").glob(name)) + list((ROOT / "lasalle").glob(f"{name}.py"))


@pytest.fixture
def imported(python):
    """Every module that a command and its forked workers import."""

    def run(*arguments):
        ran = python("-X", "importtime", "-m", "lasalle", *arguments)
        assert ran.status == 0, ran.out
        return {line.split("|")[-1].strip() for line in ran.err.splitlines()}

    return run


def test_help_imports_nothing_heavy(imported):
    modules = imported("--help")
    assert "lasalle.cli" in modules
    assert modules.isdisjoint({"symbolic", "numeric_checks", "numpy", "lark", "rich", "dataclasses"})


def test_prove_needs_no_sympy_and_recheck_no_search(imported, sir_file):
    proving = imported("prove", sir_file("endemic", "threshold"), "--certificate", "proof.json")
    assert proving.isdisjoint({"sympy", "scipy", "matplotlib", "rich"})
    rechecking = imported("recheck", "proof.json")
    assert "symbolic.checker" in rechecking
    assert rechecking.isdisjoint({"symbolic.search", "numeric_checks", "highspy", "numpy", "sympy"})


def test_the_pytest_plugin_imports_no_mathematics(python):
    ran = python("-c", "import sys, lasalle.pytest_plugin; print('symbolic' in sys.modules)")
    assert ran.out == "False\n"
