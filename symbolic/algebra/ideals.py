"""Equations that no atom can be solved from, as at an irrational equilibrium, through a Groebner basis."""

from functools import lru_cache
from math import lcm
from typing import Any

from flint import fmpz_mpoly_ctx, fmpz_mpoly_vec

from symbolic.algebra.budget import NODE, budget
from symbolic.algebra.polynomials import Poly, raised

MAX_ATOMS = 10
MAX_DEGREE = 40
BASIS_LIMITS = (40, 150, 2000)  # polynomials, terms and bits; a partial basis is sound, and proves less


def follows(poly: Poly, relations: tuple[Poly, ...], nonzero: frozenset[int]) -> bool:
    """Whether `poly` is zero wherever the relations are and the `nonzero` atoms are not."""
    atoms = tuple(sorted(frozenset().union(*(relation.atoms for relation in relations))))
    parts = [part.primitive()[1] for part in poly.collect(lambda index: index not in atoms).values()]
    exponents = [e for each in (*parts, *relations) for monomial in each.terms for _, e in monomial]
    root = lcm(*(exponent.denominator for exponent in exponents))  # of each atom, as its generator
    if len(atoms) > MAX_ATOMS or not all(0 < exponent * root <= MAX_DEGREE for exponent in exponents):
        return False
    if root > 1 and not nonzero.issuperset(atoms):
        return False
    budget.spend(NODE * len(exponents))
    basis = _basis(tuple(_rooted(each, root) for each in relations), atoms, nonzero.intersection(atoms))
    return all(not _element(_rooted(part, root), atoms).reduction_primitive_part(basis) for part in parts)


def _rooted(poly: Poly, root: int) -> Poly:
    return Poly({raised(monomial, root): size for monomial, size in poly.terms.items()})


@lru_cache(maxsize=8)
def _basis(relations: tuple[Poly, ...], atoms: tuple[int, ...], nonzero: frozenset[int]) -> Any:
    # A last generator stands for the inverse of the product of the nonzero atoms.
    ring = _ring(atoms)
    inverse = ring.from_dict({(*(int(index in nonzero) for index in atoms), 1): 1}) - 1
    generators = fmpz_mpoly_vec([*(_element(relation, atoms) for relation in relations), inverse], ring)
    return generators.buchberger_naive(limits=BASIS_LIMITS)[0]


def _ring(atoms: tuple[int, ...]) -> Any:
    return fmpz_mpoly_ctx.get(("x", len(atoms) + 1), "degrevlex")


def _element(poly: Poly, atoms: tuple[int, ...]) -> Any:
    scale = lcm(*(size.denominator for size in poly.terms.values()))
    terms = {
        (*(int(dict(m).get(i, 0)) for i in atoms), 0): int(size * scale) for m, size in poly.terms.items()
    }
    return _ring(atoms).from_dict(terms)
