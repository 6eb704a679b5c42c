import subprocess
import sys

import pytest

from tests.support.commands import run

WATCH = """
import sys
from sscwlp_tui.cli.app import run
code = run(sys.argv[1:])
print(code, sorted({"numba", "pyomo", "textual", "scipy", "dask"} & set(sys.modules)))
"""


@pytest.mark.parametrize("arguments", [["--help"], ["solve", "--help"], ["check", "india.json"]])
def test_nothing_heavy_is_imported(samples, arguments):
    arguments = [samples / word if word.endswith(".json") else word for word in arguments]
    done = subprocess.run([sys.executable, "-c", WATCH, *arguments], capture_output=True, text=True)
    assert done.stdout.splitlines()[-1] == "0 []"


def test_version():
    done = run("--version")
    assert (done.code, done.out.split()[0]) == (0, "sscwlp")


def test_an_unknown_option_is_bad_usage():
    assert run("solve", "--fast").code == 2
