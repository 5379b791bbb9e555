"""Samples at which no functional can exist, as the equilibrium is linearly unstable there."""

from contextlib import suppress

from symbolic.algebra.polynomials import NIL
from symbolic.checker.local.linearisation import Linearisation
from symbolic.search.sampling import Sample
from symbolic.search.workspace import FAILURES, Workspace

MAX_STATES = 12
GROWTH_TOLERANCE = 1e-7


class Stability:
    """Delays are taken as zero, a limit that their free parameters allow. This only steers the search."""

    def __init__(self, workspace: Workspace) -> None:
        model = workspace.theorem.model
        self.states = model.states
        self.matrix = None
        is_small = len(self.states) <= MAX_STATES and all(own.kind == "ode" for own in model.equations)
        if is_small and workspace.has_only_constant_facts:
            with suppress(*FAILURES):
                self.matrix = Linearisation(workspace.scope.setting, NIL).matrix(self.states)

    def is_unstable(self, sample: Sample) -> bool:
        import numpy as np

        if self.matrix is None:
            return False
        rows = [
            [-sample.value(self.matrix[row].get(column, NIL)) for column in self.states]
            for row in self.states
        ]
        jacobian = np.array(rows)
        return bool(np.linalg.eigvals(jacobian).real.max() > GROWTH_TOLERANCE * np.abs(jacobian).max())
