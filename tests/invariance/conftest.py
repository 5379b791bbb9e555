"""Small theorems from text, with their proofs."""

from textwrap import dedent

import pytest

from symbolic.checker import check
from symbolic.language import parse
from symbolic.search import propose


@pytest.fixture
def theorem_of():
    return lambda text: parse(dedent(text).replace(";", "\n")).theorems[0]


@pytest.fixture
def certificate_of(theorem_of):
    return lambda text: propose(theorem_of(text)).certificate


@pytest.fixture
def checked(certificate_of):
    def run(text):
        result = check(certificate_of(text))
        assert result.complete
        return result

    return run
