"""The outside sample scripts, each of which exits 0. Their kinds are tested beside this file."""

import runpy


def test_the_sample_scripts_pass(cases):
    scripts = sorted((cases / "faults").glob("*.py"))
    assert scripts
    for script in scripts:
        runpy.run_path(str(script))
