import pandas as pd

from abasto.forecast import forecast_history, runner
from abasto.forecast.cache import Cache
from abasto.runtime.context import Context, Progress
from tests.forecast.histories import history_case, noisy

SERIES = {name: noisy(20, seed=seed) for seed, name in enumerate("abc")}


class Watch(Progress):
    """Runs the batches here, and keeps count."""

    def __init__(self):
        self.fitted, self.counts = 0, []

    def __call__(self, work, batches):
        self.fitted += sum(map(len, batches))
        return map(work, batches)

    def count(self, what, done, total):
        self.counts.append((done, total))


def run(cache, series=SERIES, method="theta", horizon=3):
    watch = Watch()
    found = forecast_history(history_case(series, method, horizon), Context(watch, watch, cache))
    assert watch.counts[-1] == (len(series), len(series))
    return found, watch.fitted


def assert_same(one, other):
    for name, table in one.tables.items():
        pd.testing.assert_frame_equal(table, other[name], check_exact=True)
    assert one.problems == other.problems


def test_a_rerun_fits_only_what_changed(tmp_path):
    first, fitted = run(tmp_path)
    second, refitted = run(tmp_path)
    assert (fitted, refitted) == (3, 0)
    assert_same(first, second)
    changed = SERIES | {"b": SERIES["b"] + 1}
    partly, refitted = run(tmp_path, changed)
    assert refitted == 1
    assert_same(partly, run(None, changed)[0])
    assert run(tmp_path, method="naive")[1] == run(tmp_path, horizon=4)[1] == 3


def test_a_damaged_entry_is_fitted_again(tmp_path):
    first, _ = run(tmp_path)
    altered, emptied, _ = tmp_path.rglob("*.json")
    altered.write_bytes(altered.read_bytes().replace(b'"quantity": [', b'"quantity": [9'))
    emptied.write_bytes(b"")
    second, refitted = run(tmp_path)
    assert refitted == 2
    assert_same(first, second)


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path):
    (tmp_path / "forecasts").write_text("in the way")
    assert_same(run(tmp_path)[0], run(None)[0])


def test_the_cache_is_kept_to_its_size(tmp_path):
    run(tmp_path)
    sizes = [path.stat().st_size for path in tmp_path.rglob("*.json")]
    Cache(tmp_path, most_bytes=sum(sizes) - 1).trim()
    assert run(tmp_path)[1] == 1


def test_worker_processes_give_the_same_numbers(monkeypatch):
    alone, _ = run(None)
    monkeypatch.setattr(runner, "_WORTH_WORKERS", 0)
    monkeypatch.setattr(runner, "_BATCH_SECONDS", 0.001)
    assert_same(alone, forecast_history(history_case(SERIES, "theta", 3), Context()))
