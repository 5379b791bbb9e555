"""An analysis for a terminal or a notebook."""

from collections.abc import Iterator
from dataclasses import dataclass

from lasalle.reports.layout import Layout, indented, paragraph
from symbolic.analysis.characteristic import Characteristic
from symbolic.analysis.equilibria import SteadyPoint
from symbolic.analysis.overview import Overview
from symbolic.analysis.reproduction import NextGeneration
from symbolic.statement.expressions import ZERO, Apply, Expr, Named, Power, Symbol
from symbolic.statement.model import Theorem


@dataclass(frozen=True)
class Line:
    """Words, then a relation. Any part may be missing."""

    words: str = ""
    left: Expr | None = None
    operator: str = "="
    right: Expr | None = None


def _name(text: str, *arguments: Expr) -> Expr:
    return Named(text, arguments, ZERO)


def _sections(overview: Overview) -> Iterator[tuple[str, list[Line]]]:
    if overview.infected:
        yield f"Infected: {', '.join(overview.infected)}", []
    if overview.generation:
        yield "Reproduction number, by the next-generation method", list(_generation(overview.generation))
    endemic = "Endemic equilibrium" if overview.infected else "Positive equilibrium"
    points = [
        ("disease_free", "Disease-free equilibrium", overview.disease_free),
        ("endemic", endemic, overview.endemic),
    ]
    for key, title, point in points:
        lines = list(_point(point)) if point else []
        if key in overview.characteristics:
            lines += _characteristic(overview.characteristics[key], overview)
        if lines:
            yield title, lines
    for own in overview.boundary:
        function = _characteristic(own.characteristic, overview) if own.characteristic else ()
        yield f"Boundary equilibrium without {', '.join(own.zeros)}", [*_point(own.point), *function]


def _generation(generation: NextGeneration) -> Iterator[Line]:
    for state, term in generation.new_infections.items():
        yield Line(f"New infections in {state}:", right=term)
    yield Line("Every other term is a transfer.")
    states, radii = list(generation.new_infections), generation.radii
    if radii is None:
        yield Line(
            f"R0 has no closed form. It is the spectral radius of K, on the states {', '.join(states)}:"
        )
        yield from _entries("K", generation.matrix)
    elif len(radii) > 1:
        parts = [_name(f"R{place}") for place in range(1, len(radii) + 1)]
        yield Line("", _name("R0"), "=", _name("max", *parts))
        yield from (Line("", part, "=", radius) for part, radius in zip(parts, radii, strict=True))
    else:
        yield Line("", _name("R0"), "=", generation.radius)
        if isinstance(generation.radius, Apply | Power) and len(states) > 1:
            yield Line("R0 counts one step of transmission, as from host to vector, not a whole cycle.")


def _entries(name: str, rows: tuple[tuple[Expr, ...], ...]) -> Iterator[Line]:
    for i, row in enumerate(rows, 1):
        for j, entry in enumerate(row, 1):
            if entry is not ZERO:
                yield Line("", _name(name, Symbol(str(i)), Symbol(str(j))), "=", entry)


def _point(point: SteadyPoint) -> Iterator[Line]:
    yield from (Line("", node, "=", value) for node, value in point.values.items() if value is not node)
    unknowns = ", ".join(f"{node.name}_star" for node, value in point.values.items() if value is node)
    yield from (Line("where", zero, "=", ZERO) for zero in point.equations)
    if unknowns and not point.equations:
        yield Line(f"The equations leave {unknowns} free. An `assume` on a conserved total would fix that.")
    yield from (Line("Positive when", each.left, each.operator, each.right) for each in point.conditions)


def _characteristic(found: Characteristic, overview: Overview) -> Iterator[Line]:
    if found.function is not None:
        yield Line("", _name("characteristic", Symbol(overview.variable)), "=", found.function)
        return
    states = ", ".join(overview.model.states)
    yield Line(f"The characteristic function is the determinant of M, on the states {states}:")
    yield from _entries("M", found.matrix)


def as_text(file: str, overview: Overview) -> str:
    layout = Layout(Theorem("", overview.model), full=True)
    lines = [f"{file}: {overview.model.title}" if overview.model.title else file]
    for title, section in _sections(overview):
        lines += ["", title, *indented(text for line in section for text in _text(line, layout))]
    for note in overview.notes:
        lines += ["", *paragraph("Note:", note)]
    return "\n".join(lines)


def _text(line: Line, layout: Layout) -> list[str]:
    if line.right is None:
        return paragraph(*line.words.split(" ", 1))
    if line.left is None:
        return [f"{line.words} {layout.expression(line.right)}"]
    left = f"{line.words} {layout.expression(line.left)}".lstrip()
    return (
        layout.equation(left, line.right)
        if line.operator == "="
        else [f"{left} {line.operator} {layout.expression(line.right)}"]
    )


def as_latex(overview: Overview) -> str:
    from lasalle.transcript.notation import latex_expression
    from lasalle.transcript.text import math_text

    rows = []
    for title, section in _sections(overview):
        rows.append(math_text(title))
        for line in section:
            relation = f" {line.operator} ".join(
                latex_expression(side) for side in (line.left, line.right) if side
            )
            rows.append(rf"\quad {math_text(line.words + ' ') if line.words else ''} {relation}")
    rows += map(math_text, overview.notes)
    return "$$\\begin{aligned}" + r" \\ ".join(f"& {row}" for row in rows) + "\\end{aligned}$$"
