"""The command line, as tests use it."""

import contextlib
import io
import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import duckdb
import psutil

from abasto.pipeline.examples import examples
from flows.cli import main

ABASTO = shutil.which("abasto", path=Path(sys.executable).parent)

BAKERY = {
    "settings": "key,value\nname,bakery\nstart,2027-01-01\nhorizon,3\ncurrency,PEN",
    "items": "item,unit\nbread,loaf\nflour,kg",
    "suppliers": "supplier,item,price\nmill,flour,2",
    "recipes": "recipe,unit_cost\nbake,1",
    "recipe_items": "recipe,item,role,quantity\nbake,flour,input,0.5\nbake,bread,output,1",
    "recipe_resources": "recipe,resource,quantity\nbake,oven,1",
    "resources": "resource,capacity\noven,120",
    "stock": "item,holding_cost\nbread,0.1\nflour,0.1",
    "demand": "item,quantity\nbread,100",
}
BAKERY_COST = 3 * 100 * (1 + 0.5 * 2)


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def bakery(folder, **tables):
    """Write a small case. Given tables replace its own; None removes one."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in {**BAKERY, **tables}.items():
        path = folder / f"{name}.csv"
        path.unlink(missing_ok=True)
        if text is not None:
            path.write_text(text + "\n", encoding="utf-8")
    return folder


def copy_example(name, folder):
    return Path(shutil.copytree(examples()[name], folder))


def abasto(*words):
    """Run a command in this process, which spares each test the imports."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = main([str(word) for word in words])
    return Result(code, out.getvalue(), err.getvalue())


def run(case, workspace, *words):
    return abasto("run", case, "--workspace", workspace, "--direct", "--json", *words)


def environment(**extra):
    ours = ("PREFECT_", "ABASTO_", "VIRTUAL_ENV", "PYTHONPATH")
    return {**{k: v for k, v in os.environ.items() if not k.startswith(ours)}, **extra}


def start(*words, cwd=None, program=ABASTO, **env):
    """Start a command as a process of its own."""
    return subprocess.Popen(
        [program, *map(str, words)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        encoding="utf-8",
        cwd=cwd,
        env=environment(**env),
    )


def finish(process, timeout=240):
    try:
        out, err = process.communicate(timeout=timeout)
    finally:
        process.kill()
    return Result(process.returncode, out, err)


def query(workspace, sql, *parameters):
    with duckdb.connect(Path(workspace) / "warehouse.duckdb", read_only=True) as db:
        return db.execute(sql, parameters).fetchall()


def eventually(condition, seconds=120):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.2)
    return value


def processes_of(workspace):
    """The living processes that were started for this workspace."""
    found = []
    for process in psutil.process_iter():
        with contextlib.suppress(psutil.Error):
            if process.environ().get("ABASTO_WORKSPACE") == str(workspace):
                found.append(process)
    return found
