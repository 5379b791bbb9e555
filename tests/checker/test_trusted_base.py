"""The checker stands on exact algebra and plain data: no search, solver, parser or float."""

import ast
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = ("invariance", "local", "meaning", "proof", "reasons")
PACKAGES = ("algebra", "checker", "statement")
TRUSTED = (*(f"symbolic.{name}." for name in PACKAGES), *(f"symbolic.certificate.{name}." for name in DATA))
FILES = [
    *(path for name in PACKAGES for path in sorted((ROOT / "symbolic" / name).rglob("*.py"))),
    *(ROOT / "symbolic" / "certificate" / f"{name}.py" for name in DATA),
]
EXACT = {
    "math": {"comb", "floor", "gcd", "lcm", "prod"},
    "flint": {"arb", "fmpq", "fmpq_mpoly_ctx", "fmpz", "fmpz_mpoly_ctx", "fmpz_mpoly_vec"},  # arb is rigorous
}
INEXACT = {"cmath", "decimal", "importlib", "random", "statistics", "time"}


def is_allowed(name):
    package, _, rest = name.partition(".")
    if package in EXACT:
        return rest in EXACT[package]
    return f"{name}.".startswith(TRUSTED) or package in sys.stdlib_module_names - INEXACT


@pytest.mark.parametrize("path", FILES, ids=lambda path: str(path.relative_to(ROOT)))
def test_a_trusted_file_imports_only_trusted_code_and_has_no_float(path):
    names = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        if isinstance(node, ast.ImportFrom):
            names += [f"{node.module}.{alias.name}" for alias in node.names]
        assert not (isinstance(node, ast.Constant) and isinstance(node.value, float | complex))
        assert not (isinstance(node, ast.Name) and node.id in ("float", "complex", "eval", "exec"))
    assert [name for name in names if not is_allowed(name)] == []


def test_loading_the_checker_loads_nothing_else(python):
    ran = python("-c", "import sys, symbolic.checker.local.claims; print(*sys.modules)")
    loaded = set(ran.out.split())
    assert "symbolic.checker.goals" in loaded
    assert loaded.isdisjoint(
        {"symbolic.search", "symbolic.language", "numeric_checks", "lark", "numpy", "highspy", "sympy"}
    )
