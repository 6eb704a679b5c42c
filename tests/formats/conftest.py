from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def released():
    """Files that version 1 of the formats wrote. Users have such files, so these are never rewritten."""
    return Path(__file__).parent / "version_1"
