"""What `analyse` hands back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lasalle.analysis.records import record
from lasalle.analysis.report import as_latex, as_text
from symbolic.analysis.equilibria import SteadyPoint
from symbolic.analysis.overview import Overview
from symbolic.statement.expressions import Expr


@dataclass(frozen=True, repr=False)
class Analysis:
    """The properties are SymPy expressions, or None for what was not found. `notes` then say why."""

    file: str
    overview: Overview  # the same mathematics as expression trees
    complete: bool = True  # False after a time-out
    symbols: Mapping[str, Any] = field(default_factory=dict, compare=False)

    @property
    def infected(self) -> tuple[str, ...]:
        return self.overview.infected

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self.overview.notes)

    @property
    def R0(self) -> Any:  # noqa: N802
        import sympy

        generation = self.overview.generation
        if generation is None or generation.radii is None:
            return None
        radii = [self._sympy(radius) for radius in generation.radii] or [sympy.S.Zero]
        return sympy.Max(*radii, evaluate=False) if len(radii) > 1 else radii[0]

    @property
    def new_infections(self) -> dict[str, Any] | None:
        generation = self.overview.generation
        if generation is None:
            return None
        return {state: self._sympy(term) for state, term in generation.new_infections.items()}

    @property
    def next_generation_matrix(self) -> Any:
        """Its rows and columns are the keys of `new_infections`."""
        generation = self.overview.generation
        return generation and self._matrix(generation.matrix)

    @property
    def disease_free(self) -> dict[str, Any] | None:
        return self._values(self.overview.disease_free)

    @property
    def endemic(self) -> dict[str, Any] | None:
        return self._values(self.overview.endemic)

    @property
    def endemic_equations(self) -> tuple[Any, ...]:
        """What must be zero, when the endemic values still hold an unknown such as I_star."""
        return tuple(map(self._sympy, self.overview.endemic.equations if self.overview.endemic else ()))

    @property
    def boundary(self) -> dict[tuple[str, ...], dict[str, Any] | None]:
        """The other equilibria, keyed by the states that are zero there."""
        return {own.zeros: self._values(own.point) for own in self.overview.boundary}

    @property
    def characteristic(self) -> dict[str, Any]:
        """The determinant at "disease_free" and at "endemic"; None where it is too long."""
        found = self.overview.characteristics
        return {name: own.function and self._sympy(own.function) for name, own in found.items()}

    @property
    def characteristic_matrix(self) -> dict[str, Any]:
        return {name: self._matrix(own.matrix) for name, own in self.overview.characteristics.items()}

    def to_json(self) -> dict[str, Any]:
        return {"format": 1, "file": self.file, **record(self.overview)}

    def __str__(self) -> str:
        return as_text(self.file, self.overview)

    __repr__ = __str__

    def _repr_latex_(self) -> str:
        return as_latex(self.overview)

    def _sympy(self, tree: Expr) -> Any:
        from lasalle.sympy_bridge import to_sympy

        return to_sympy(tree, symbols=self.symbols)

    def _values(self, point: SteadyPoint | None) -> dict[str, Any] | None:
        return {node.name: self._sympy(value) for node, value in point.values.items()} if point else None

    def _matrix(self, rows: tuple[tuple[Expr, ...], ...]) -> Any:
        import sympy

        return sympy.Matrix([[self._sympy(entry) for entry in row] for row in rows])
