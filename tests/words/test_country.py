import re
from functools import partial
from pathlib import Path

import pytest

from abasto.messages.country import numbers_of
from abasto.messages.language import Text, number
from abasto.runtime import workers
from abasto.solver.running import side_by_side
from tests.command import abasto, bakery

FIGURE = Text("{x:money}, {0.95}", "{x:money}, {0.95}")
IN_SPANISH = partial(number, language="es")


@pytest.mark.parametrize(
    ("country", "english", "spanish"),
    [
        (None, "1,234.56, 0.95", "1.234,56, 0,95"),
        ("AQ", "1,234.56, 0.95", "1.234,56, 0,95"),  # Babel does not know it
        *((code, "1,234.56, 0.95", "1,234.56, 0.95") for code in ("PE", "MX", "US")),
        *((code, "1.234,56, 0,95", "1.234,56, 0,95") for code in ("CO", "PY", "BR", "ES")),
    ],
)
def test_numbers_follow_the_country_in_both_languages(country, english, spanish):
    with numbers_of(country):
        said = FIGURE(x=1234.56)
    assert (said.en, said.es) == (english, spanish)


def test_threads_and_workers_follow_it_too(monkeypatch):
    monkeypatch.setattr(workers, "cores", lambda: 2)
    with numbers_of("PE"):
        assert side_by_side([partial(IN_SPANISH, 1234.5)]) == ["1,234.5"]
        assert list(workers.local_workers(IN_SPANISH, [1234.5, 0.5])) == ["1,234.5", "0.5"]
    assert IN_SPANISH(1234.5) == "1.234,5"


@pytest.mark.slow
def test_two_cases_in_one_process_keep_their_own(tmp_path):
    common = ("--workspace", tmp_path / "workspace", "--lang", "es")
    for name, country, price in (("lima", "PE", 2), ("cali", "CO", 2), ("lima", "PE", 4)):
        suppliers = f"supplier,item,price\nmill,flour,{price}000.5"
        case = bakery(tmp_path / f"{price}" / name, suppliers=suppliers)
        ran = abasto(
            "run", case, "--direct", "--set", f"country={country}", f"--set=name={name}", *common
        )
        ours, theirs = r"\d,\d{3}\.\d\d\b", r"\d\.\d{3},\d\d\b"
        if country == "CO":
            ours, theirs = theirs, ours
        report = max(Path(tmp_path, "workspace/plans", name).glob("*/report.html")).read_text()
        for said in (ran.out, re.sub(r"(?s)<script.*?</script>", "", report)):
            assert re.search(ours, said)
            assert not re.search(theirs, said)
        assert "feriados" not in ran.err
    listed = abasto("versions", *common).out
    assert "300,375.00" in listed
    assert "300.375,00" in listed
    assert "4,000.5" in abasto("diff", "lima", 1, 2, *common).out
