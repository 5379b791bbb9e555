from pathlib import Path

BENCHMARK = Path(__file__).resolve().parents[2] / "benchmarks" / "speed.py"


def test_lasalle_and_the_sympy_script_both_confirm_the_staged_model(python):
    ran = python(BENCHMARK, "--stages", 3, "--repeat", 1, "--z3-limit", 0.1)
    (row,) = [line.split(" | ") for line in ran.out.splitlines() if line.startswith("| 3 |")]
    assert (ran.status, "failed" in ran.out) == (0, False)
    assert float(row[2].removesuffix(" s")) > 0
    assert float(row[4].removesuffix(" s")) > 0


def test_every_input_of_the_limits_benchmark_is_past_a_limit(python):
    ran = python(BENCHMARK.with_name("limits.py"), "--repeat", 1)
    times = [line.split(" | ")[-1] for line in ran.out.splitlines() if line.startswith("| `")]
    assert ran.status == 0
    assert times and all(time.endswith(" s |") and "no answer" not in time for time in times)
