import pytest

from formats.instances.recipes.sql import database
from tests.support.recipes import EngineInProcess


@pytest.fixture(autouse=True)
def quick_engine(request, monkeypatch):
    if "real_engine" not in request.fixturenames:
        monkeypatch.setattr(database, "EngineProcess", EngineInProcess)


@pytest.fixture
def real_engine():
    """Asks for DuckDB in a process of its own, as users have it."""
