PYTEST = ("-m", "pytest", "-p", "lasalle.pytest_plugin", "-p", "no:cacheprovider", "-v")


def test_each_theorem_is_a_test(python, sir_file):
    ran = python(*PYTEST, sir_file("endemic", "wrong", "nowhere"))
    assert ran.status == 1
    assert "sir.lyap::endemic PASSED" in ran.out
    assert "sir.lyap::wrong FAILED" in ran.out
    assert "Counterexample to V' <= 0" in ran.out
    assert "sir.lyap:13:" in ran.out
    assert "InputError" not in ran.out


def test_a_bad_file_is_a_readable_collection_error(python, sir_file):
    sir_file("endemic", more="claim betta > 0\n")
    ran = python(*PYTEST)
    assert ran.status == 2
    assert "sir.lyap:9:7: " in ran.out
    assert "claim betta > 0" in ran.out
    assert "InputError" not in ran.out
