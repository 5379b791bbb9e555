"""The normal form, set up to calculate rather than to prove: a denominator is taken to be nonzero."""

from collections.abc import Callable
from dataclasses import replace

from symbolic.algebra.atoms import Atom
from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import NONNEGATIVE, NONZERO, POSITIVE, Sign
from symbolic.certificate.proof import SteadyState
from symbolic.certificate.reasons import Hypothesis
from symbolic.checker.meanings import Scope, Setting
from symbolic.search.workspace import Equation, Workspace
from symbolic.search.writing import Writer
from symbolic.statement.expressions import ZERO, Call, Expr, Symbol
from symbolic.statement.model import Equilibrium, Model, Theorem


def _generically(workspace: Workspace, poly: Poly) -> None:
    workspace.algebra.learn(poly, NONZERO)


class Bench(Workspace):
    """A model at one of its equilibria. No parameter is ever eliminated."""

    def __init__(self, model: Model, equilibrium: Equilibrium) -> None:
        theorem = Theorem("", model, equilibrium)
        super().__init__(theorem, _generically)
        self.conserved: list[Hypothesis] = []  # the equalities of the region, at the equilibrium
        self.use_equality_hypotheses()
        for fact in self.facts:
            if not self.algebra.varies(fact.value):
                self.algebra.learn(fact.value, POSITIVE if fact.is_strict else NONNEGATIVE)
        self.taken_zero = self._vanishing_calls()
        self.starred = Writer(self.scope, [])
        # With no equilibrium to name, an age profile is written out.
        self.plain = Writer(Scope(Setting(replace(theorem, equilibrium=None), self.algebra)), [])

    def solve(self, equations: list[Equation], allowed: Callable[[int], bool] = lambda _: True) -> None:
        """Use a hypothesis only for the integral that it normalises."""
        self.conserved += [each for each in equations if isinstance(each, Hypothesis) and each.at_equilibrium]
        super().solve(equations, lambda index: self.algebra.atoms[index].kind == "integral")

    def _vanishing_calls(self) -> list[Expr]:
        """An unspecified incidence must vanish with the infection, even if the file does not say so."""
        algebra, calls = self.algebra, list[Expr]()
        variables = {function.name: function.variables for function in self.theorem.model.functions}
        for state in self.scope.setting.fixed:
            for index in sorted(algebra.nested(self.zero_of(SteadyState(state)))):
                atom = algebra.atoms[index]
                if atom.kind == "call" and not atom.marks and not all(atom.parts):
                    pattern = tuple(None if part else part for part in atom.parts)
                    algebra.patterns.append((Atom("call", atom.name), pattern, Sign.ZERO))
                    pairs = zip(variables[atom.name], atom.parts, strict=True)
                    calls.append(Call(atom.name, tuple(Symbol(x) if part else ZERO for x, part in pairs), ()))
                    self.scope.forget()
        return calls
