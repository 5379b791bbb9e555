"""Check and find Lyapunov proofs for epidemic and population models.

Every public name is imported on first use, so `import lasalle` itself costs nothing.
"""

from __future__ import annotations

from importlib import import_module

TYPE_CHECKING = False  # importing `typing` would slow `--help`
if TYPE_CHECKING:
    from typing import Any

__version__ = "0.1.0"

# No submodule may share a name with a key: importing it would shadow the function.
_HOMES = {
    "Analysis": "lasalle.analysis.outcome",
    "ClaimResult": "lasalle.results",
    "IncidenceReport": "lasalle.incidence_check.report",
    "InputError": "symbolic.statement.errors",
    "ProofFile": "symbolic.statement.model",
    "Report": "lasalle.results",
    "Result": "lasalle.results",
    "Simulation": "lasalle.simulation.outcome",
    "Theorem": "symbolic.statement.model",
    "analyse": "lasalle.analysis.run",
    "check_incidence": "lasalle.incidence_check.report",
    "find": "lasalle.discovery.hunt",
    "latex": "lasalle.transcript.document",
    "load": "lasalle.sources",
    "model": "lasalle.sympy_models",
    "parse": "lasalle.sources",
    "prove": "lasalle.api",
    "recheck": "lasalle.replay",
    "simulate": "lasalle.simulation.run",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lasalle' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return __all__
