"""Files that a worker reads arrive as if they were read here."""

import os
import sys

import pytest

from lasalle.pipeline import loading
from symbolic.language import load
from symbolic.statement.errors import InputError

GOOD = "parameters a\nx' = a - x\ntheorem steady\nat endemic\nlyapunov V = g(x/x_star)\n"


@pytest.fixture
def paths(tmp_path):
    (tmp_path / "good.lyap").write_text(GOOD)
    (tmp_path / "bad.lyap").write_text("x' = b\n")
    return [tmp_path / "bad.lyap", tmp_path / "good.lyap"]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_files_and_errors_keep_their_order(paths, monkeypatch, method):
    monkeypatch.setattr(loading, "START_METHOD", method)
    error, file = loading.load_during_import(paths, "json")
    assert isinstance(error, InputError)
    assert (error.location.line, error.location.column) == (1, 6)
    assert file == load(paths[1])


@pytest.mark.skipif(sys.platform != "linux", reason="the worker must inherit the patch")
def test_the_files_are_read_here_if_the_worker_dies(paths, monkeypatch):
    monkeypatch.setattr(loading, "_send", lambda _: os._exit(1))
    assert loading.load_during_import(paths, "json")[1] == load(paths[1])


def test_a_deep_formula_is_proved_by_a_new_process(python, tmp_path):
    deep = "-(" * 190 + "x" + ")" * 190
    (tmp_path / "deep.lyap").write_text(GOOD.replace("a - x", f"a - {deep}"))
    ran = python("-m", "lasalle", "prove", "--brief", tmp_path / "deep.lyap")
    assert (ran.status, ran.err) == (0, "")
