"""Executes the examples of README.md and docs/.

A page runs from top to bottom in a temporary folder that holds a copy of proofs/.

| Block             | What must hold                                                                    |
| ```lyap           | it is a whole proof file, and each theorem gets its expected verdict              |
| ```lyap NAME      | the same, once appended to the file NAME, which later blocks can use              |
| ```python         | it runs, in the page's one namespace; one that starts with `>>>` is a doctest     |
| ```console        | each `$ command` prints the lines under it, where `...` matches anything;         |
|                   | a command with no lines under it exits with 0                                     |

Blocks of any other kind, such as `text` and `sh`, are not run.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import lasalle

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r"^( *)```(\w*) *(\S*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
PROGRAMS = {"lasalle": "-m lasalle", "pytest": "-m pytest", "python": ""}


class Page:
    def __init__(self, environment):
        self.environment = environment
        self.namespace = {"__name__": "__main__"}
        self.judged = set()

    def run(self, text, title):
        runners = {"lyap": self.lyap, "python": self.python, "console": self.console}
        for block in FENCE.finditer(text):
            if block[2] in runners:
                line = text.count("\n", 0, block.start()) + 1
                runners[block[2]](textwrap.dedent(block[4]), block[3], f"{title}:{line}")

    def lyap(self, text, name, where):
        if name:
            with open(name, "a", encoding="utf-8") as file:
                file.write(text)
        theorems = (lasalle.load(name) if name else lasalle.parse(text, path=where)).theorems
        for theorem in theorems:
            if theorem not in self.judged:
                result = lasalle.prove(theorem)
                assert result.passed, f"{where}\n{result}"
                self.judged.add(theorem)

    def python(self, text, _, where):
        if not text.startswith(">>>"):
            exec(compile(text, where, "exec"), self.namespace)
            return
        test = doctest.DocTestParser().get_doctest(text, self.namespace, where, where, 0)
        report = []
        runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
        assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
        self.namespace.update(test.globs)

    def console(self, text, _, where):
        status = 0
        for entry in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
            command, shown = re.split(r"(?<!\\)\n", entry, maxsplit=1)
            status, printed = self.shell(f"(exit {status}); {command}")
            failure = f"{where}: $ {command}\n{printed}"
            assert matches(shown, printed) if shown.strip() else status == 0, failure

    def shell(self, script):
        done = subprocess.run(
            script,
            shell=True,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=600,
        )
        return done.returncode, done.stdout


def matches(shown, printed):
    def tidy(text):
        return "\n".join(line.rstrip() for line in text.strip().splitlines()) + "\n"

    wanted = re.sub(r"^ *\.\.\.\n", "...", tidy(shown), flags=re.MULTILINE)
    return doctest.OutputChecker().check_output(wanted, tidy(printed), doctest.ELLIPSIS)


@pytest.fixture
def page(tmp_path, monkeypatch, environment):
    programs, folder = tmp_path / "bin", tmp_path / "page"
    programs.mkdir()
    for name, arguments in PROGRAMS.items():
        (programs / name).write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} {arguments} "$@"\n')
        (programs / name).chmod(0o755)
    shutil.copytree(ROOT / "proofs", folder / "proofs")
    monkeypatch.chdir(folder)
    path = f"{programs}{os.pathsep}{environment['PATH']}"
    return Page({**environment, "PATH": path, "PYTEST_ADDOPTS": "-p lasalle.pytest_plugin"})


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_examples(path, page):
    page.run(path.read_text(encoding="utf-8"), path.name)


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_to_files(path):
    prose = re.sub(r"`[^`]*`", "", FENCE.sub("", path.read_text(encoding="utf-8")))
    links = re.findall(r"\]\((?!\w+:)([^)#\s]+)[^)]*\)", prose)
    assert [link for link in links if not (path.parent / link).exists()] == []


@pytest.mark.parametrize(
    "block",
    [
        "console\n$ echo one\ntwo",
        "console\n$ false",
        "console\n$ sh -c 'echo a; exit 3'\na\n$ echo $?\n0",
        "python\nassert 1 == 2",
        "python\n>>> 1 + 1\n3",
        "lyap\nparameters a\nx' = a - x\ntheorem false\nclaim a < 1",
    ],
)
def test_a_wrong_example_fails(block, page):
    with pytest.raises(AssertionError):
        page.run(f"```{block}\n```\n", "example")
