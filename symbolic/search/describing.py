"""Readable forms: the g-form as far as it goes, for what is open, and ratios, for a transcript."""

from collections.abc import Iterator

from symbolic.algebra.polynomials import Monomial, Poly, Rational, magnitude, ratio
from symbolic.search.combining import product_of
from symbolic.search.gform import g_term, groups, signed_group
from symbolic.search.lifting import Lifting, Measure
from symbolic.search.pieces import coefficient, g_tree
from symbolic.search.situation import Situation
from symbolic.statement.build import add, multiply, negate
from symbolic.statement.expressions import ONE, Apply, Expr, Negation


def open_terms(situation: Situation, poly: Poly) -> tuple[list[Expr], list[Expr]]:
    """Terms that add up to `poly`, and those of them that are not shown to be nonnegative."""
    lifting = Lifting(situation.workspace, situation.scope)
    terms, doubtful = [], []
    for group in groups(lifting, lifting.lift(poly)[0]):
        is_signed = signed_group(situation, lifting, group) is not None
        has_logs = any(lifting.is_log(i) and situation.algebra.is_moving(i) for i in group.whole.atoms)
        if group.rest and not has_logs:
            found = [(tree, is_signed) for tree in _plain(lifting, group.whole.scaled(group.prefix))]
        else:
            found = [(tree, is_signed) for tree in _plain(lifting, group.rest.scaled(group.prefix))]
            for monomial, amount in group.amounts.items():
                tree = _mean(
                    lifting, amount, group.prefix + monomial, g_tree(lifting, group.prefix, monomial)
                )
                found.append(
                    (tree, is_signed or bool(g_term(situation, lifting, group.prefix, monomial, amount)))
                )
        terms += [tree for tree, _ in found]
        doubtful += [tree for tree, is_settled in found if not is_settled]
    return terms, doubtful


def _plain(lifting: Lifting, poly: Poly) -> Iterator[Expr]:
    for measure, part in _by_measure(lifting, poly).items():
        if part and not lifting.algebra.is_zero(part):
            inner = part * coefficient(lifting, Poly.constant(1), measure)
            yield lifting.lowered_tree(lifting.workspace.writer.factored(inner), measure)[1]


def _by_measure(lifting: Lifting, poly: Poly) -> dict[Measure | None, Poly]:
    parts: dict[Measure | None, list[Poly]] = {}
    for key, part in lifting.rows(poly).items():
        parts.setdefault(_measure(lifting, key), []).append(part.scaled(key))
    return {measure: Poly.total(polys) for measure, polys in parts.items()}


def _measure(lifting: Lifting, monomial: Monomial) -> Measure | None:
    return next(iter(lifting.measures_of(index for index, _ in monomial)), None)


def _mean(lifting: Lifting, amount: Poly, monomial: Monomial, tree: Expr) -> Expr:
    measure = _measure(lifting, monomial)
    size = lifting.workspace.writer.factored(coefficient(lifting, amount, measure))
    return _scaled(size, lifting.lowered_tree(tree, measure)[1])


def _scaled(size: Expr, tree: Expr) -> Expr:
    return (
        negate(product_of([size.operand, tree])) if isinstance(size, Negation) else product_of([size, tree])
    )


def in_ratios(situation: Situation, poly: Poly) -> Expr:
    """Fluxes times sums of ratios, such as mu*S_star*(2 - S/S_star - S_star/S)."""
    algebra, writer = situation.algebra, situation.writer
    lifting = Lifting(situation.workspace, situation.scope)
    entries: list[tuple[Measure | None, Poly, Expr]] = []
    lifted = lifting.lift(poly)[0]
    constants = []
    for key, part in lifting.rows(lifted).items():
        prefix, scalable = lifting.split(key)
        base = algebra.factored(algebra.atoms[key[0][0]].parts[0]) if _is_log(lifting, key) else None
        if base is not None and all(lifting.steady(index) for index in base.atoms):
            entries.append((_measure(lifting, key), part, Apply("ln", writer.ratio(base.first()[0]))))
            constants.append(part * algebra.log_size(lifting.scale(base.first()[0])))
        elif not key:
            constants.append(part)
        else:
            tree = multiply(writer.expanded(Poly({prefix: 1})), writer.ratio(scalable))
            entries.append((_measure(lifting, key), part * lifting.scale(scalable), tree))
    entries.insert(0, (None, Poly.total(constants), ONE))
    return _by_flux(lifting, entries)


def _is_log(lifting: Lifting, key: Monomial) -> bool:
    return len(key) == 1 and key[0][1] == 1 and lifting.is_log(key[0][0])


def _by_flux(lifting: Lifting, entries: list[tuple[Measure | None, Poly, Expr]]) -> Expr:
    """Bracket the ratios that share a coefficient, and put under one integral those that share a measure."""
    algebra, writer = lifting.algebra, lifting.workspace.writer
    spread: list[tuple[Measure | None, Poly, Expr]] = []
    for measure, amount, tree in entries:
        amount = algebra.lowest_terms(amount) if writer.is_short(amount) else amount
        if not algebra.is_zero(amount):
            spread.append((measure, amount, tree))
    fluxes: dict[Poly, Measure | None] = {
        _shape(amount): measure for measure, amount, tree in spread if measure
    }
    fluxes |= {
        shape: None
        for _, amount, tree in spread
        if tree is not ONE and (shape := _shape(amount)) not in fluxes
    }
    brackets: dict[tuple[Poly, Measure | None], list[Expr]] = {}
    for measure, amount, tree in spread:
        for flux, size in _in_fluxes(amount, sorted(fluxes, key=len)):
            home = measure or fluxes.get(flux)
            brackets.setdefault((flux, home), []).append(_scaled(writer.expanded(Poly.constant(size)), tree))
    terms = []
    for (flux, measure), trees in brackets.items():
        inner = add(*sorted(trees, key=lambda tree: isinstance(tree, Negation)))
        terms.append(
            _scaled(
                writer.factored(coefficient(lifting, flux, measure)), lifting.lowered_tree(inner, measure)[1]
            )
        )
    return add(*terms)


def _shape(amount: Poly) -> Poly:
    size, rest = amount.primitive()
    return rest.scaled(size.first()[0])


def _in_fluxes(amount: Poly, fluxes: list[Poly]) -> Iterator[tuple[Poly, Rational]]:
    """Take whole multiples of the fluxes out of an amount, the shortest first, if that uses it up."""
    found, left = [], amount
    for flux in fluxes:
        sizes = {ratio(left.terms.get(monomial, 0), size) for monomial, size in flux.terms.items()}
        size = min(sizes, key=magnitude)
        if size and len(left - flux.scaled(factor=size)) < len(left) and min(sizes) * max(sizes) > 0:
            found.append((flux, size))
            left -= flux.scaled(factor=size)
    yield from [(_shape(amount), amount.primitive()[0].first()[1])] if left else found
