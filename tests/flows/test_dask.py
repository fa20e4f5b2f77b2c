"""Forecasts and what-ifs on a real Dask scheduler with two workers, on loopback."""

import math
import sys
from contextlib import ExitStack

import pytest

from tests.command import bakery, eventually, finish, query, run, start
from tests.flows.service import free_port

pytestmark = pytest.mark.slow
distributed = pytest.importorskip("distributed")


def seasonal_case(folder):
    names = [f"loaf {n}" for n in range(12)]
    history = [
        f"{name},{2024 + t // 12}-{t % 12 + 1:02d}-01,{round(50 + n + t + 9 * math.sin(t * n))}"
        for n, name in enumerate(names)
        for t in range(36)
    ]
    return bakery(
        folder,
        items="item\nbread\nflour\n" + "\n".join(names),
        suppliers="supplier,item,price\nmill,flour,2\n" + "\n".join(f"other,{n},1" for n in names),
        sales_history="item,period,quantity\n" + "\n".join(history),
        scenarios="scenario,table,where,column,change,value\n"
        + "\n".join(f"times {n},suppliers,,price,scale,{n}" for n in (2, 3)),
    )


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address and the workers, each in a folder of its own."""
    address = f"tcp://127.0.0.1:{free_port()}"
    with ExitStack() as stack:

        def launch(name, *words):
            (tmp_path / name).mkdir()
            words = ("-m", "dask", *words, "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
            quiet = {"DASK_LOGGING__DISTRIBUTED": "critical", "DO_NOT_TRACK": "1"}
            home = {"PREFECT_HOME": str(tmp_path / name)}
            process = start(*words, program=sys.executable, cwd=tmp_path / name, **quiet, **home)
            stack.callback(process.communicate)
            stack.callback(process.kill)
            return process

        launch("scheduler", "scheduler", "--host", address)
        options = ("--host", "127.0.0.1", "--nthreads", 1, "--no-nanny")
        yield (
            address,
            {name: launch(name, "worker", address, "--name", name, *options) for name in "ab"},
        )


def test_a_cluster_gives_the_local_results_even_if_a_worker_is_killed(cluster, tmp_path):
    address, workers = cluster
    case = seasonal_case(tmp_path / "case")
    assert run(case, tmp_path / "local").code == 0

    with distributed.Client(address, timeout=60, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        remote = tmp_path / "remote"
        process = start("run", case, "--workspace", remote, ABASTO_DASK_SCHEDULER=address)

        def busy_workers():
            assert process.poll() is None, process.stderr.read()
            return [worker for worker, keys in client.processing().items() if keys]

        busy = eventually(busy_workers)
        names = {a: w["name"] for a, w in client.scheduler_info()["workers"].items()}
        workers[names[busy[0]]].kill()
        result = finish(process)
    assert (result.code, "Traceback" in result.err) == (0, False), result.err
    for sql in (
        "FROM latest.forecasts ORDER BY ALL",
        "FROM latest.purchases ORDER BY ALL",
        "SELECT scenario, total_cost FROM latest.plans ORDER BY ALL",
    ):
        assert query(remote, sql) == query(tmp_path / "local", sql) != []
