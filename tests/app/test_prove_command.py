import json
import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

import lasalle
from symbolic.language import parse_expression

# A search that announces its process on standard error, and never ends.
ENDLESS = """
import os, sys, time
from lasalle import cli
from lasalle.pipeline import judge
def propose(theorem, seed):
    os.write(2, b"%d\\n" % os.getpid())
    time.sleep(100)
judge.propose = propose
sys.exit(cli.main(sys.argv[1:]))
"""
forked = pytest.mark.skipif(sys.platform != "linux", reason="the patch reaches only a forked worker")


@pytest.mark.parametrize(
    ("names", "more", "status"),
    [
        (["endemic", "threshold"], "", 0),
        (["wrong"], "expect refuted", 0),
        (["vacuous"], "expect undecided", 0),
        (["endemic"], "expect refuted", 1),
        (["vacuous", "wrong"], "", 1),
        (["endemic", "vacuous"], "", 3),
        (["vacuous"], "expect refuted", 3),
        (["wrong", "nowhere"], "", 2),
    ],
)
def test_exit_status(command, sir_file, names, more, status):
    assert command("prove", sir_file(*names, more=more)).status == status


def test_json_has_the_promised_keys_and_pasteable_expressions(command, sir_file, sir_text):
    path = sir_file("endemic", "wrong")
    document = json.loads(command("prove", path, "--json").out)
    proved, refuted = document["theorems"]
    assert document["format"] == 1
    promised = {
        "file": str(path),
        "name": "endemic",
        "verdict": "proved",
        "expected": "proved",
        "reason": None,
    }
    assert proved.items() >= {**promised, "claims": [], "counterexample": None}.items()
    pasted = "theorem pasted\nat endemic\nlyapunov V = {functional}\nclaim V' = {derivative}\n".format(
        **proved
    )
    assert lasalle.prove(sir_text(more=pasted)).passed

    example = refuted["counterexample"]
    assert (example["violates"], example["functions"]) == ("V' <= 0", {})
    assert float(example["value"]) > 0
    assert example["values"].keys() >= {"Lambda", "beta", "mu", "gamma", "S", "I", "S_star", "I_star"}
    for value in example["values"].values():
        parse_expression(value, lasalle.load(path).theorems[0])


def test_jobs_change_nothing(command, sir_file):
    path = sir_file("wrong", "endemic", "claims", "threshold")
    assert command("prove", path, "--json", "--jobs", 3) == command("prove", path, "--json")


def test_the_report_names_the_hypothesis_that_signs_a_term(command, sir_file):
    out = command("prove", sir_file("threshold")).out
    assert "proved    threshold" in out
    assert any("I" in line and line.endswith("by T") for line in out.splitlines())


def test_brief_keeps_the_details_of_a_surprise_only(command, sir_file):
    out = command("prove", "--brief", sir_file("endemic", "wrong")).out
    assert "proved    endemic\nrefuted   wrong (EXPECTED proved)\n" in out
    assert "Counterexample" in out
    assert out.endswith("2 theorems: 1 proved, 1 refuted; 1 not as expected.\n")


def test_echo_shows_the_model_as_it_was_understood(command, tmp_path):
    (tmp_path / "a.lyap").write_text("parameters β, μ₁\ndS/dt = β − μ₁ S\n", encoding="utf-8")
    ran = command("prove", "--echo", tmp_path / "a.lyap")
    assert "S' = beta - mu1*S" in ran.out
    assert "no theorem" in ran.err


def test_a_bad_file_is_located_and_the_others_are_still_judged(command, sir_file, tmp_path):
    (tmp_path / "bad.lyap").write_text("parameters beta\nS' = -betta*S\n")
    sir_file("endemic")
    ran = command("prove", tmp_path, "--json", "--certificate", tmp_path / "proof.json")
    assert ran.status == 2
    assert ran.err.startswith(f"{tmp_path / 'bad.lyap'}:2:7: ")
    assert [theorem["verdict"] for theorem in json.loads(ran.out)["theorems"]] == ["proved"]
    assert not (tmp_path / "proof.json").exists()


@pytest.mark.parametrize(
    "arguments",
    [["missing.lyap"], ["--jobs", "0"], ["--timeout", "nan"], ["--timeout", "-1"], ["--seed", "x"]],
)
def test_bad_arguments(command, arguments):
    ran = command("prove", "--json", *arguments)
    assert (ran.status, ran.out) == (2, "")
    assert arguments[0] in ran.err


def test_a_certificate_never_replaces_an_input(command, sir_file, sir_text):
    path = sir_file("endemic")
    assert command("prove", path, "--certificate", path).status == 2
    assert path.read_text() == sir_text("endemic")


def test_a_run_that_proves_nothing_leaves_an_older_certificate(command, sir_file, tmp_path):
    (tmp_path / "proof.json").write_text("older")
    ran = command("prove", sir_file("wrong"), "--certificate", tmp_path / "proof.json")
    assert "not written" in ran.err
    assert (tmp_path / "proof.json").read_text() == "older"


def test_user_text_stays_text_on_an_ascii_terminal(python, sir_file):
    path = sir_file(more="theorem [bold]β {x} %s\nclaim beta > 0\n")
    ran = python("-m", "lasalle", "prove", path, PYTHONIOENCODING="ascii")
    assert (ran.status, ran.err) == (0, "")
    assert "[bold]\\u03b2 {x} %s" in ran.out


def test_version(command):
    assert command("--version").out == f"lasalle {lasalle.__version__}\n"


def test_a_closed_pipe_ends_the_run_quietly(environment, sir_file):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = [sys.executable, "-m", "lasalle", "prove", sir_file("endemic")]
    done = subprocess.run(arguments, env=environment, stdout=writer, stderr=subprocess.PIPE, timeout=60)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@forked
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_stopping_the_command_stops_its_workers(environment, sir_file, tmp_path, stop):
    path = sir_file("endemic", "threshold")
    arguments = [
        sys.executable,
        "-c",
        ENDLESS,
        "prove",
        path,
        "--jobs",
        "2",
        "--certificate",
        tmp_path / "out",
    ]
    process = subprocess.Popen(
        arguments,
        env=environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    announced = [process.stderr.readline() for _ in range(2)]
    process.send_signal(stop)
    _, err = process.communicate(timeout=30)  # the pipe closes only when the workers are gone too
    assert len(set(map(int, announced))) == 2
    assert (process.returncode, err) == (
        (130, b"lasalle: interrupted\n") if stop == signal.SIGINT else (-stop, b"")
    )
    assert list(tmp_path.iterdir()) == [path]


@forked
def test_a_long_run_shows_progress_on_a_terminal_only(environment, python, sir_file):
    arguments = ["-c", ENDLESS, "prove", sir_file("endemic"), "--timeout", "1.5"]
    piped = python(*arguments)
    assert (piped.status, piped.err.strip().isdigit()) == (3, True)
    assert "time-out after 1.5 s" in piped.out

    screen, terminal = pty.openpty()
    variables = {**environment, "TERM": "xterm"}
    with subprocess.Popen(
        [sys.executable, *arguments], env=variables, stdout=subprocess.DEVNULL, stderr=terminal
    ):
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # the end of a terminal's output
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert b"0/1 theorems" in shown
