import os
import subprocess
import sys
from pathlib import Path

import pytest


def pytest_configure(config):
    """Compile the kernels before the workers start, or each would do it."""
    if config.getoption("numprocesses") and not hasattr(config, "workerinput"):
        for name in ("tiny.json", "iberia.json"):
            command = [sys.executable, "-m", "sscwlp_tui", "solve", f"samples/{name}"]
            subprocess.run(command, cwd=config.rootpath, capture_output=True, check=False)


@pytest.fixture(scope="session")
def data():
    """The folder of published instances with known optima."""
    folder = os.environ.get("SSCWLP_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("SSCWLP_DATA does not name the folder of instances with known optima")
    return Path(folder)


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parent.parent / "samples"
