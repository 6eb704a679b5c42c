import os
from pathlib import Path

import pytest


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
