import pytest

from tests.ingest.looking import faults, rows, said


def demand(*periods, header="period"):
    return f"item;{header};quantity\n" + "\n".join(f"a;{period};1" for period in periods)


@pytest.mark.parametrize(
    "typed",
    [
        *("2023-09-15", "2023/9/15", "15/09/2023", "9/15/23", "15.09.2023", "20230915", "45184"),
        *("45184,5", "2023-09-30T23:30:00-05:00", "15/09/2023 2:30:00 p. m.", "15-set-23"),
        *("sep-23", "sept. 23", "Setiembre 2023", "SEPTIEMBRE DE 2023", "2023-09", "09/2023"),
        *("202309", "2023M09", "September 15th, 2023", "viernes, 15 de septiembre de 2023"),
        "2023-W37",
    ],
)
def test_a_month_as_it_is_typed(load, typed):
    assert rows(load(demand=demand(typed)), "demand", "period") == ["2023-09-01"]


@pytest.mark.parametrize(
    ("period", "typed", "first_day"),
    [
        *(("week", t, "2024-09-02") for t in ("2024-W36", "2024w36", "Semana 36 2024", "2024-S36")),
        *(("quarter", t, "2024-04-01") for t in ("2024Q2", "T2-2024", "2T24", "II trimestre 2024")),
        ("year", "2026", "2026-01-01"),
        ("year", "2025-W01", "2025-01-01"),
        ("week", "3", "2024-01-15"),
        ("month", "Mes 3", "2024-03-01"),
        ("day", "Mar 5 2024", "2024-03-05"),
        ("day", "mar, 5 mar 2024", "2024-03-05"),
    ],
)
def test_other_periods(load, period, typed, first_day):
    reading = load({"period": period, "start": "2024-01-01"}, demand=demand(typed))
    assert rows(reading, "demand", "period") == [first_day]


@pytest.mark.parametrize(
    "typed", ["31/04/2027", "0", "1500", "2.5", "2027-13", "pronto", "2027-S1"]
)
def test_what_is_no_period_is_reported(load, typed):
    assert "not a date or a period" in faults(load(demand=demand(typed)))


@pytest.mark.parametrize(
    ("period", "typed"), [("month", "2027"), ("week", "ene-27"), ("week", "Mes 1")]
)
def test_a_longer_period_is_not_taken_for_its_first_day(load, period, typed):
    assert f"planned by the {period}" in faults(load({"period": period}, demand=demand(typed)))


def test_day_or_month_first(load):
    assert "setting date_order" in faults(load(demand=demand("01/02/2027")))
    by_setting = load({"orden_fecha": "mes primero"}, demand=demand("01/02/2027"))
    by_column = load(demand=demand("01/02/2027", "15/03/2027"))
    by_case = load(demand=demand("01/02/2027"), receipts=demand("25/01/2027"))
    assert rows(by_setting, "demand", "period") == ["2027-01-01"]
    assert rows(by_column, "demand", "period")[0] == "2027-02-01"
    assert rows(by_case, "demand", "period") == ["2027-02-01"]


def test_first_days_of_months_are_not_days_of_january(load):
    table = demand("01/01/2027", "01/02/2027", "01/03/2027")
    monthly = load(demand=table, receipts=demand("05/03/2027"))
    assert rows(monthly, "demand", "period") == ["2027-01-01", "2027-02-01", "2027-03-01"]
    assert rows(monthly, "receipts", "period") == ["2027-03-01"]
    assert "setting date_order" in faults(load({"period": "day"}, demand=table))


@pytest.mark.parametrize(
    ("period", "header", "typed", "first_day"),
    [
        ("month", "Año;Mes", "2027;3", "2027-03-01"),
        ("month", "month;year", "Marzo;2027", "2027-03-01"),
        ("month", "Periodo;Mes", "2027;3", "2027-03-01"),
        ("month", "Año;Periodo", "2027;03", "2027-03-01"),
        ("month", "Año;Mes;Fecha", "2027;3;2027-03-09", "2027-03-01"),
        ("day", "Día;Mes;Año", "9;3;2027", "2027-03-09"),
        ("week", "Año;Semana", "2027;2", "2027-01-11"),
        ("quarter", "Año;Trimestre", "2027;II", "2027-04-01"),
        ("month", "Año;Mes", ";3", None),
    ],
)
def test_a_period_in_several_columns(load, period, header, typed, first_day):
    reading = load(
        {"period": period, "start": "2027-01-04"},
        demand=demand(typed, typed if first_day else "2027;3", header=header),
    )
    assert rows(reading, "demand", "period")[0] == first_day


def test_months_without_a_year_are_those_of_the_horizon(load):
    reading = load({"start": "2026-11-01"}, demand=demand("nov", "dic", "ene"))
    assert rows(reading, "demand", "period") == ["2026-11-01", "2026-12-01", "2027-01-01"]
    assert "which year" in faults(load({"start": "2026-11-01"}, demand=demand("ene", "dic")))
    assert "which year" in faults(load({"horizon": "24"}, demand=demand("ene")))
    assert "which year" in faults(load(sales_history=demand("ene")))


def test_positions_without_a_start_get_a_warning(load):
    reading = load({"start": ""}, demand=demand("2"))
    assert rows(reading, "demand", "period") == ["2027-01-01"]
    assert "move with each run" in said(reading, "warning")
    assert not load(demand=demand("2")).problems


@pytest.mark.parametrize(
    ("typed", "minutes"),
    {
        **{"8:30": 510, "08:30:00": 510, "2:30 p. m.": 870, "12:15 AM": 15, "3pm": 900, "8": 480},
        **{"8h30": 510, "8.30": 510, "0830": 510, "0,354166667": 510, "24:00": 1440},
        **{"2027-01-01 08:30": 510, "2027-01-02 08:30": 1950, "30/12/1899 08:30": 510},
        **{"8.5": None, "25:00": None, "8:75": None, "mañana": None},
    }.items(),
)
def test_a_time_of_day(load, typed, minutes):
    reading = load(vehicles=f"vehicle;available_from\nv;{typed}")
    assert rows(reading, "vehicles", "available_from") == [minutes]
    assert bool(faults(reading)) == (minutes is None)


def test_a_decimal_comma_is_the_last_evidence_for_day_first(load):
    def start(price, overrides=None, **more):
        given = {"start": "", **(overrides or {})}
        prices = f"item;price\na;{price}"
        return load(given, settings="key;value\nstart;02/09/2024", demand=prices, **more)

    for reading in (start("2,5"), start("2", {"decimal": "comma"})):
        assert reading.case.settings.start.month == 9
        assert "setting date_order" in said(reading, "warning")
        assert not faults(reading)
    assert start("2,5", receipts=demand("09/25/2024")).case.settings.start.month == 2
    assert start("2,5", {"date_order": "month_first"}).case.settings.start.month == 2
    for reading in (
        start("2"),
        start("2.5"),
        start("2,5", stock="item;initial\na;1.5"),
        start("2,5", receipts=demand("09/25/2024"), sales_history=demand("25/01/2024")),
        load(demand="item;price\na;2,5", receipts="item,period,quantity\na,01/02/2027,1"),
    ):
        assert "setting date_order" in faults(reading)


@pytest.mark.parametrize(("typed", "warned"), [("2062-04", 1), ("2016-04", 1), ("2026-04", 0)])
def test_a_slip_in_a_historys_year_gets_a_warning(load, typed, warned):
    months = [typed if month == 4 else f"2026-{month:02}" for month in range(1, 12)]
    reading = load({"start": ""}, sales_history=demand(*months))
    strays = [p for p in reading.problems if "Check its year" in p.message.en]
    assert [(p.severity, p.row) for p in strays] == [("warning", 5)] * warned
