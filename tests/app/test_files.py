import os

import pytest

from lasalle import InputError
from lasalle.console import format_error, printable
from lasalle.files import check_output, library_folder, proof_files, write_atomically
from symbolic.statement.errors import Location


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    target = tmp_path / "out.json"
    target.write_text("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_atomically(target, "new")
    assert (list(tmp_path.iterdir()), target.read_text()) == ([target], "old")


def test_a_write_follows_a_link_and_keeps_the_permissions(tmp_path):
    target, link = tmp_path / "out", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    write_atomically(link, "β")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == ("β".encode(), 0o600)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_atomically(pipe, "text")
        assert reader.read() == "text"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("in.txt", "an input"),
        ("link", "an input"),
        ("b.lyap", "a proof file"),
        (".", "folder"),
        ("a/b", "no folder"),
    ],
)
def test_refused_outputs(tmp_path, name, cause):
    for existing in ("in.txt", "b.lyap"):
        (tmp_path / existing).touch()
    (tmp_path / "link").symlink_to(tmp_path / "in.txt")
    with pytest.raises(InputError, match=cause):
        check_output(tmp_path / name, [tmp_path / "in.txt"])


def test_folders_give_their_proof_files_once_and_in_order(tmp_path):
    for name in ("b.lyap", "a/c.LYAP", "notes.txt", ".venv/d.lyap"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert proof_files([tmp_path, tmp_path / "b.lyap"]) == [tmp_path / "a/c.LYAP", tmp_path / "b.lyap"]


def test_a_folder_without_proof_files_is_an_error(tmp_path):
    with pytest.raises(InputError, match="no .lyap file"):
        proof_files([tmp_path])


def test_no_path_means_the_library():
    assert {path.resolve() for path in proof_files([])} == set(library_folder().rglob("*.lyap")) != set()


def test_control_characters_are_shown_and_not_obeyed():
    assert printable("β\x1b[2K\r\u202e\n") == "β\\x1b[2K\\r\\u202e\n"


@pytest.mark.parametrize("before", ["x' = ", "\tx' = \x07", "a + " * 500])
def test_the_caret_stands_under_the_column(before):
    error = InputError(Location("f.lyap", 3, len(before) + 1, f"{before}?{' + b' * 500}"), "cause", "remedy")
    first, line, caret, remedy = format_error(error).splitlines()
    assert (first, remedy.strip()) == (f"f.lyap:3:{len(before) + 1}: cause", "remedy")
    assert line[caret.index("^")] == "?"
    assert len(line) < 120
