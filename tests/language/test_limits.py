"""Input past a limit is refused, and large input within them is read."""

import pickle

import pytest

from symbolic.language import load, parse
from symbolic.language.limits import MAX_FILE_BYTES
from symbolic.language.printing import format_expression
from symbolic.statement.errors import InputError
from symbolic.statement.expressions import ONE, Product, Sum
from symbolic.statement.trees import at_equilibrium, free_names, substitute


def chain(first, link, length):
    links = (link.replace("@", f"c{index - 1}").replace("NEW", f"c{index}") for index in range(1, length + 1))
    return "\n".join(("parameters a, b, c", first, *links))


HOSTILE = {
    "brackets": ("x' = " + "(" * 50_000 + "x" + ")" * 50_000, "nested deeper"),
    "signs": ("x' = " + "-" * 50_000 + "x", "nested deeper"),
    "powers": ("x' = " + "x^" * 20_000 + "x", "nested deeper"),
    "quotients": ("x' = " + "x/" * 5_000 + "x", "nested deeper"),
    "primes": ("x' = x" + "'" * 50_000, "nested deeper"),
    "roots": ("x' = " + r"\sqrt " * 10_000 + "x", "nested deeper"),
    "tower": ("x' = 9^9^9^9", "exponent"),
    "named tower": ("let n = 10^100\nx' = x^n", "exponent"),
    "symbolic tower": ("parameters p\nx' = 2^(p + 9^9)", "exponent"),
    "powers of powers": ("x' = ((9^1000)^1000)^1000", "symbols and digits"),
    "numeral": ("x' = " + "9" * 100_000, "digits"),
    "power of ten": ("x' = 1e999999999", "digits"),
    "name": ("x' = " + "x" * 100_000, "name is longer"),
    "variables": (
        "assume forall " + ", ".join(f"x{index}" for index in range(5000)) + ": 1 > 0",
        "variables",
    ),
    "expansion": ("parameters a, b, c\nx' = (a + b + c)^1000", "terms"),
    "nested expansion": ("parameters a, b\nx' = ((a + b + x)^30 + 1)^30", "terms"),
    "doubling": (chain("let c0 = a", "let NEW = @ + @", 60), "limit on size"),
    "squaring": (chain("let c0 = 3", "let NEW = @^2", 60), "symbols and digits"),
    "composing": (chain("let c0(x) = x + 1", "let NEW(x) = @(@(x))", 60), "limit"),
    "branching": (chain("let c0(x) = x", "let NEW(x) = @(x + 1) + @(x*2)", 60), "limit on size"),
    "long chain": (chain("let c0 = a", "let NEW = @ + 1", 2_000), "nested deeper"),
    "long circle": (chain("let c0 = c2000", "let NEW = @ + 1", 2_000), "nested deeper"),
}


@pytest.mark.parametrize(("text", "words"), HOSTILE.values(), ids=HOSTILE)
def test_past_a_limit(text, words):
    with pytest.raises(InputError, match=words):
        parse(text)


def test_file_size(tmp_path):
    path = tmp_path / "large.lyap"
    path.write_text("#" * (MAX_FILE_BYTES + 1))
    with pytest.raises(InputError, match="larger than the limit"):
        load(path)


def test_long_sums_and_products_are_flat():
    total, product = parse(f"x' = {'x + ' * 9_999}x\ny' = {'y*' * 9_999}y").model.equations
    assert isinstance(total.right, Sum)
    assert isinstance(product.right, Product)
    assert len(total.right.terms) == len(product.right.factors) == 10_000


@pytest.mark.parametrize("order", [list, reversed])
def test_the_deepest_tree_can_be_walked(order):
    lines = chain("let c0 = x", "let NEW = a*@/b + c", 245).splitlines()
    right = parse("\n".join((*order(lines), "x' = c245"))).model.equations[0].right
    assert free_names(substitute(right, {"a": ONE})) == {"b", "c", "t"}
    assert format_expression(at_equilibrium(right)).count("/b") == 245
    assert pickle.loads(pickle.dumps(right)) is right
