"""Schedulers and workers that cannot do the work, each a real process on loopback."""

import json
import os
import re
import signal
import subprocess
import sys
import threading
from contextlib import ExitStack, contextmanager

import pytest

import formats
import sscwlp
from sscwlp.cluster import connection, session
from sscwlp.cluster.errors import ClusterLost, ClusterWarning
from sscwlp.cluster.pool import open_pool
from tests.support.commands import run
from tests.support.instances import branching

SERVE = """
import asyncio, logging, sys
from distributed import Scheduler, Worker

class Without:
    def find_spec(self, name, *_):
        if name == sys.argv[1]:
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)

async def serve():
    where = {"host": "127.0.0.1", "port": 0, "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with Worker(sys.argv[2], nthreads=1, **where) if sys.argv[2:] else Scheduler(**where) as server:
        print(server.address, flush=True)
        await server.finished()

logging.disable()
sys.meta_path.insert(0, Without())
asyncio.run(serve())
"""


@contextmanager
def server(*scheduler, without=""):
    """A scheduler, or a worker of the one given, that cannot import the module `without`."""
    command = [sys.executable, "-c", SERVE, without, *scheduler]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment, encoding="utf-8") as process:
        try:
            yield process.stdout.readline().strip(), process
        finally:
            process.kill()


@pytest.fixture
def scheduler():
    with server() as (address, _):
        yield address


@pytest.fixture
def network(tmp_path):
    formats.write(branching(), tmp_path / "network.json")
    return tmp_path / "network.json"


def assert_solved_here(network, address, words):
    done = run("solve", network, "--cluster", address, "--json", "-q", "--threads", 1)
    assert (done.code, json.loads(done.out)["open"]) == (0, sscwlp.solve(branching(), threads=1).open)
    assert words in done.err and done.err.endswith("the search goes on here\n")


def assert_batch_stops(network, address, words):
    done = run("batch", network, "-o", network.parent / "out", "--cluster", address)
    assert done.code == 1
    assert re.fullmatch(f"error: {re.escape(words)}.*\n", done.err)


def test_a_scheduler_without_sscwlp_is_named(network):
    with server(without="sscwlp") as (address, _):
        words = f"the scheduler at {address} does not have sscwlp"
        assert_batch_stops(network, address, words)
        assert_solved_here(network, address, words)


def test_a_worker_with_an_earlier_version_is_named(network, scheduler):
    with server(scheduler, without="sscwlp.cluster.build") as (worker, _):
        words = f"the worker at {worker} has an earlier version of sscwlp"
        assert_batch_stops(network, scheduler, words)
        assert_solved_here(network, scheduler, words)


def test_another_version_and_no_workers(network, scheduler, monkeypatch):
    version, digest = session.BUILD
    with monkeypatch.context() as patch:
        patch.setattr(session, "BUILD", (version, "00000000"))
        with pytest.raises(ClusterLost, match=f"scheduler .* has .*{digest}.*00000000"), open_pool(scheduler):
            pass
    monkeypatch.setattr(connection, "PATIENCE_SECONDS", 0.2)
    assert_solved_here(network, scheduler, "note: waiting for workers")


def test_a_worker_that_joins_late_is_checked_too(scheduler):
    with ExitStack() as stack:
        with pytest.warns(ClusterWarning, match="waiting for workers"):
            pool = stack.enter_context(open_pool(scheduler))
        late = threading.Thread(target=stack.enter_context, args=[server(scheduler, without="sscwlp")])
        late.start()
        with pytest.raises(ClusterLost, match="the worker at .* does not have sscwlp"):
            list(pool.map(abs, [-1]))
        late.join()


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="a process cannot be frozen here")
@pytest.mark.filterwarnings("ignore:waiting for workers")
def test_a_scheduler_that_falls_silent(monkeypatch):
    monkeypatch.setattr(connection, "_CLOSING_SECONDS", 0.2)
    with server() as (address, process), open_pool(address) as pool:
        monkeypatch.setattr(session, "ANSWER_SECONDS", 0.3)
        process.send_signal(signal.SIGSTOP)
        with pytest.raises(ClusterLost, match="does not answer"):
            list(pool.map(abs, [-1]))
