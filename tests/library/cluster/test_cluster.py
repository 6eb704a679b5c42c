"""A real scheduler and worker processes, on loopback."""

import os
import signal
import sys

import psutil
import pytest

import sscwlp
from sscwlp import InputError, Status
from sscwlp.cluster import connection
from sscwlp.cluster.pool import open_pool
from tests.support.instances import branching


@pytest.fixture(scope="module")
def client():
    sscwlp.solve(branching(), node_limit=1)  # so that the workers find the kernels compiled
    with connection.connect("local", 2) as joined:
        yield joined


@pytest.fixture
def short_tasks(monkeypatch):
    monkeypatch.setattr("sscwlp.vd.method.CLUSTER_TASK_WORK", (1e6, 1e6))
    monkeypatch.setattr("sscwlp.search.monitor.EVENT_INTERVAL", 0.0)


def test_local_workers_listen_on_loopback_only(client):
    processes = [psutil.Process(pid) for pid in (os.getpid(), *client.run(os.getpid).values())]
    sockets = [each for process in processes for each in process.net_connections()]
    assert {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_a_pool_gives_every_value_with_its_index(client):
    for cluster in (None, client.scheduler.address):
        with open_pool(cluster) as pool:
            assert dict(pool.map(abs, iter(range(0, -11, -1)))) == {index: index for index in range(11)}


def test_killing_a_worker_changes_nothing(client, short_tasks):
    alone, events = sscwlp.solve(branching(), threads=1), []
    undisturbed = sscwlp.solve(branching(), cluster=client.scheduler.address)
    victims = [next(iter(client.run(os.getpid).values()))]

    def kill_in_mid_solve(event):
        events.append(event)
        if event.nodes > 30 and event.open_nodes and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    result = sscwlp.solve(branching(), cluster=client.scheduler.address, on_progress=kill_in_mid_solve)
    assert not victims
    assert (result.status, result.open, result.nodes) == (Status.OPTIMAL, alone.open, undisturbed.nodes)
    assert all((event.lower_bound or 0) <= alone.objective * (1 + 1e-12) for event in events)


def test_without_its_scheduler_the_search_goes_on_here(short_tasks, monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 1)
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", **connection.QUIET
    ) as doomed:
        running = [doomed]

        def close_in_mid_solve(event):
            if event.nodes > 10 and running:
                running.pop().close()

        with pytest.warns(RuntimeWarning, match="goes on here"):
            result = sscwlp.solve(
                branching(), cluster=doomed.scheduler_address, on_progress=close_in_mid_solve
            )
    assert (result.status, result.open) == (Status.OPTIMAL, sscwlp.solve(branching()).open)


def test_without_dask_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[cluster\]"):
        sscwlp.solve(branching(), cluster="local")
    with open_pool(None) as pool:
        assert list(pool.map(abs, [-2])) == [(0, 2)]
