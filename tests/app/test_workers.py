import multiprocessing
import os
import signal
import sys
import time
from functools import partial

import pytest

from lasalle.pipeline import processes
from lasalle.pipeline.workers import Task, run_limited, run_tasks
from symbolic.statement.errors import InputError, Location

pytestmark = pytest.mark.skipif(processes.START_METHOD != "fork", reason="the jobs are local functions")


def answers(*values, after=0.0):
    time.sleep(after)
    yield from values


def hangs(*values):
    yield from values
    while True:
        time.sleep(1)


def dies():
    os.kill(os.getpid(), signal.SIGKILL)


def raises(error):
    raise error


def run(*jobs, timeout=30, **options):
    """Jobs after the first are pickled, so they are made of library functions."""
    return list(
        run_tasks([job if isinstance(job, Task) else Task(job) for job in jobs], timeout=timeout, **options)
    )


def test_outcomes_keep_the_order_of_the_tasks():
    outcomes = run(partial(answers, 0, after=0.2), partial(range, 1, 2), partial(range, 2, 3), jobs=2)
    assert [outcome.values for outcome in outcomes] == [[0], [1], [2]]


def test_a_time_out_keeps_what_was_sent_and_spares_the_next_task():
    slow, quick = run(partial(hangs, "partial"), partial(range, 1), timeout=1)
    assert (slow.values, slow.timed_out) == (["partial"], True)
    assert (quick.values, quick.timed_out) == ([0], False)
    assert multiprocessing.active_children() == []


def test_a_worker_that_dies_spares_the_next_task():
    dead, alive = run(dies, partial(range, 1))
    assert "died" in dead.fault
    assert alive.values == [0]


def test_exceptions_come_back_as_words_and_bad_input_as_itself():
    (fault,) = run(partial(raises, KeyError("x")))
    assert fault.fault == "internal error: KeyError: 'x'"
    with pytest.raises(InputError, match="f:2:3: cause"):
        run_limited(raises, InputError(Location("f", 2, 3), "cause"), timeout=30)


@pytest.mark.parametrize("job", [hangs, dies])
def test_the_backup_answers_for_a_job_that_is_silent_or_dead(job):
    (outcome,) = run(Task(job, partial(answers, "backup")), timeout=1.5)
    assert (outcome.values, outcome.timed_out) == (["backup"], False)


def test_a_backup_with_no_answer_leaves_the_job_its_whole_time():
    (outcome,) = run(Task(partial(answers, "late", after=1.2), answers), timeout=3)
    assert outcome.values == ["late"]


def test_shared_time_leaves_some_for_the_last_task():
    slow, quick = run(hangs, partial(range, 1), timeout=2, shared=True)
    assert slow.timed_out
    assert quick.values == [0]


def test_closing_early_kills_the_workers():
    outcomes = run_tasks([Task(answers), Task(hangs)], timeout=30, jobs=2)
    next(outcomes)
    outcomes.close()
    assert multiprocessing.active_children() == []


@pytest.mark.skipif(sys.platform != "linux", reason="memory is bounded on Linux only")
def test_memory_is_bounded(monkeypatch):
    monkeypatch.setattr(processes, "MEMORY_ALLOWANCE", 200 << 20)
    with pytest.raises(RuntimeError, match="out of memory"):
        run_limited(lambda: len(bytearray(1 << 30)), timeout=30)


def test_a_workers_output_is_discarded(capfd):
    assert run_limited(os.write, 1, b"chatter", timeout=30) == 7
    assert capfd.readouterr().out == ""


def test_spawned_workers_do_not_run_the_script_again(python, tmp_path, sir_file):
    (tmp_path / "script.py").write_text(
        "import lasalle, lasalle.pipeline.processes as processes\n"
        "processes.START_METHOD = 'spawn'\n"
        f"print([result.verdict for result in lasalle.prove({str(sir_file('endemic', 'wrong'))!r})])\n"
    )
    ran = python("script.py")
    assert (ran.out, ran.err) == ("['proved', 'refuted']\n", "")


def test_workers_start_inside_a_process_pool():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(partial(run_limited, abs, -2, timeout=30)) == 2
