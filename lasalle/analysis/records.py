"""An analysis as JSON. Every expression can be pasted into the model's file."""

from functools import cache
from typing import Any

from symbolic.analysis.equilibria import SteadyPoint
from symbolic.analysis.overview import Overview
from symbolic.language.printing import format_expression
from symbolic.statement.expressions import Expr
from symbolic.statement.model import Theorem
from symbolic.statement.trees import rebuild, unnamed


def record(overview: Overview) -> dict[str, Any]:
    theorem, generation = Theorem("", overview.model), overview.generation

    @cache
    def spelled_out(tree: Expr) -> Expr:
        return rebuild(unnamed(tree), spelled_out)

    def text(tree: Expr | None) -> str | None:
        return format_expression(spelled_out(tree), theorem) if tree else None

    def table(rows: tuple[tuple[Expr, ...], ...]) -> list[list[str | None]]:
        return [list(map(text, row)) for row in rows]

    def point(name: str, found: SteadyPoint | None) -> dict[str, Any]:
        return {name if key == "values" else f"{name}_{key}": part for key, part in parts(found).items()}

    def parts(found: SteadyPoint | None) -> dict[str, Any]:
        conditions = found.conditions if found else ()
        return {
            "values": found
            and {node.name: text(value) for node, value in (found.values | found.plain).items()},
            "equations": [f"{text(zero)} = 0" for zero in (found.equations if found else ())],
            "conditions": [f"{text(c.left)} {c.operator} {text(c.right)}" for c in conditions],
        }

    characteristics = {name: overview.characteristics.get(name) for name in ("disease_free", "endemic")}
    return {
        "infected": list(overview.infected),
        "R0": generation and text(generation.radius),
        "R0_parts": list(map(text, (generation and generation.radii) or ())),
        "new_infections": generation and {s: text(term) for s, term in generation.new_infections.items()},
        "next_generation_matrix": generation and table(generation.matrix),
        **point("disease_free", overview.disease_free),
        **point("endemic", overview.endemic),
        "boundary": [
            {
                "zero": list(own.zeros),
                **parts(own.point),
                "characteristic": own.characteristic and text(own.characteristic.function),
            }
            for own in overview.boundary
        ],
        "variable": overview.variable,
        "characteristic": {name: own and text(own.function) for name, own in characteristics.items()},
        "characteristic_matrix": {name: own and table(own.matrix) for name, own in characteristics.items()},
        "notes": list(overview.notes),
    }
