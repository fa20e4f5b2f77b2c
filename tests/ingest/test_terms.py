"""Units, currencies, days and shares, as planners type them."""

import pytest

from abasto.case.terms import plain
from abasto.case.terms.units import ratio
from abasto.ingest import read_history
from tests.ingest.looking import faults, rows, said

ITEMS = "item,unit\nflour,kg\nbread,und\nsalt,"
SACKS = "item,unit,size\nflour,saco,50"
SOLES, WEEKS = {"currency": "PEN"}, {"period": "week", "start": "2027-01-04"}
LINES = "recipe,item,role,quantity"


@pytest.mark.parametrize(
    ("unit", "own", "size"),
    [
        ("Kgs.", "kilogramo", 1),
        ("KG - Kilogramo", "kg netos", 1),
        ("TM", "kg", 1000),
        ("cm", "m", 0.01),
        ("m³", "litros", 1000),
        ("millares", "und", 1000),
        ("docena", "botella", 12),
        ("UNIDAD (BIENES)", "pza", 1),
        ("bags", "Bolsa", 1),
        ("BOT", "botellas", 1),
        ("ue", "unidades equivalentes", 1),
        ("sacos", "saco de 50 kg", 1),
        ("und", "caja", None),
        ("kg", "litro", None),
        ("saco 25 kg", "saco 50 kg", None),
        ("bol", "botella", None),
    ],
)
def test_a_unit_against_an_items_own(unit, own, size):
    assert ratio(unit, own) == pytest.approx(size or float("nan"), nan_ok=True)


@pytest.mark.parametrize(
    ("typed", "own", "code"),
    [
        ("US$", "PEN", "USD"),
        ("Dólares", "PEN", "USD"),
        ("dólar americano", "PEN", "USD"),
        ("S/", "USD", "PEN"),
        ("eur", "PEN", "EUR"),
        ("$", "PEN", "USD"),
        ("$", "MXN", "MXN"),
        ("pesos", "COP", "COP"),
        ("MN", "PEN", "PEN"),
        ("dólares canadienses", "PEN", "dólares canadienses"),
    ],
)
def test_a_currency_becomes_its_code(load, typed, own, code):
    offers, rates = f"supplier,item,price,moneda\na,flour,1,{typed}", f"divisa,tc\n{typed},2"
    reading = load({"currency": own}, items=ITEMS, suppliers=offers, tipo_de_cambio=rates)
    assert rows(reading, "suppliers", "currency") == [code]
    assert rows(reading, "exchange_rates", "currency", "rate") == [(code, 2)]


@pytest.mark.parametrize(
    ("columns", "cells", "price", "capacity"),
    [
        ("Precio (US$),capacity", "2,10", 8, 10),
        ("Precio ($),capacity", "2,10", 8, 10),
        ("price,capacity", "US$ 2,10", 8, 10),
        ("price (US$/t),capacity (t)", "500,3", 2, 3000),
        ("price (S/ por t),capacity", "500,3", 0.5, 3),
        ("price,capacity (t/mes)", "2,3", 2, 3000),
        ("Precio por saco,capacity", "100,2 sacos", 2, 100),
        ("price_usd,capacity", "2,500 g", 8, 0.5),
        ("price (S/ por kg),capacity,unit", "2,3,saco", 2, 150),
        ("unidad,unidad de compra,price,capacity", "kg,saco,100,3", 2, 150),
        ("price (S/ por 100 kg),capacity", "300,7", 3, 7),
    ],
)
def test_what_a_header_or_a_figure_states_counts(load, columns, cells, price, capacity):
    offers, rates = f"supplier,item,{columns}\na,flour,{cells}", "currency,rate\nUSD,4"
    reading = load(SOLES, items=ITEMS, units=SACKS, exchange_rates=rates, suppliers=offers)
    first = plain(reading.case, "suppliers").iloc[0]
    assert (first["price"], first["capacity"]) == pytest.approx((price, capacity))
    assert not faults(reading) + said(reading, "warning")


@pytest.mark.parametrize("header", ["price (in PEN)", "price (gross)", "precio (S/ c/u)"])
def test_a_word_that_only_looks_like_a_unit(load, header):
    offers = f"supplier,item,{header}\na,cloth,2\na,bread,2"
    reading = load(SOLES, items=f"{ITEMS}\ncloth,m", suppliers=offers)
    assert (rows(reading, "suppliers", "price", "unit"), reading.problems) == ([(2, None)] * 2, ())


def test_a_column_may_mix_units_and_currencies(load):
    lines = f"{LINES}\nr,flour,input,500 g\nr,bread,output,2 docenas\ns,flour,input,3"
    offers = "supplier,item,price\na,flour,US$ 1\nb,flour,S/ 3\nc,flour,2"
    reading = load(SOLES, items=ITEMS, recipe_items=lines, suppliers=offers)
    assert plain(reading.case, "recipe_items")["quantity"].tolist() == [0.5, 24, 3]
    assert rows(reading, "suppliers", "currency") == ["USD", "PEN", None]
    assert not faults(reading)


def test_a_bare_dated_figure_does_not_take_the_unit_of_the_usual_one(load):
    demand = "item,period,quantity\nflour,,2 t\nflour,2,300"
    reading = load({"horizon": "3"}, items=ITEMS, demand=demand)
    assert plain(reading.case, "demand")["quantity"].tolist() == [2000, 300, 2000]


@pytest.mark.parametrize(
    ("table", "severity", "words"),
    [
        ({"suppliers": "supplier,item,price (US$),order_cost (S/)\na,flour,1,9"}, "error", "rest"),
        ({"suppliers": "supplier,item,price (US$),order_cost\na,flour,1,9"}, "warning", "names no"),
        ({"suppliers": "supplier,item,price ($)\na,flour,1"}, "warning", "If it means dollars"),
        ({"suppliers": "supplier,item,price (por caja),capacity\na,flour,1,9"}, "error", "no way"),
        ({"recipe_items": f"{LINES} (kg),unit\nr,flour,input,1,g"}, "error", "row's unit is g"),
        ({"stock": "item,holding_cost,moneda\nflour,1,USD"}, "warning", "case's currency, PEN"),
        ({"supplier_terms": "supplier,mínimo (US$)\na,900"}, "warning", "case's currency, PEN"),
        ({"stock": "item,stock,vida útil\nflour,1,90"}, "warning", "belongs in items"),
        ({"suppliers": "supplier,item,contrato\na,flour,70"}, "warning", "is contract_quantity"),
        ({"suppliers": "supplier,item,envase\na,flour,saco"}, "warning", "If it is unit"),
        (
            {"units": SACKS, "suppliers": "supplier,item,precio por saco,moq\na,flour,9,4"},
            "warning",
            "from saco to kg",
        ),
        ({"holidays": "date\n2027-03"}, "error", "more than one day"),
        ({"recipe_items": f"{LINES},merma\nr,flour,input,1,5"}, "error", "Write 5% or 0.05"),
        ({"recipe_items": f"{LINES},% merma\nr,flour,input,1,0.5"}, "error", "could be 0.5%"),
        ({"recipe_items": f"{LINES},merma (kg)\nr,flour,input,1,0.5"}, "warning", "left out"),
    ],
)
def test_what_is_in_doubt_is_said(load, table, severity, words):
    reading = load(SOLES, items=ITEMS, **table)
    assert words in (faults(reading) if severity == "error" else said(reading, severity))


@pytest.mark.parametrize(
    ("header", "cells", "losses"),
    [
        ("process loss %", ("20", "0.5"), [0.2, 0.005]),
        ("% de merma", ("1", "0"), [0.01, 0]),
        ("scrap", ("5%", "0.25"), [0.05, 0.25]),
    ],
)
def test_a_loss_is_a_share(load, header, cells, losses):
    lines = f"{LINES},{header}\n" + "\n".join(f"r{c},flour,input,1,{c}" for c in cells)
    assert rows(load(items=ITEMS, recipe_items=lines), "recipe_items", "loss") == losses


def test_a_new_product_and_its_shelf_life(load):
    items = """
        similar a,artículo,proporción similar,Vida útil (meses),vida mínima
        PAN,torta,60%,6,2 semanas
        pan,bollo,1.5,no vence,
        ,Pan,,0,
    """
    reading = load(items=items)
    assert rows(reading, "items", "like", "like_share", "shelf_life_days", "min_life_days") == [
        ("Pan", 0.6, 180, 14),
        ("Pan", 1.5, None, None),
        (None, None, None, None),
    ]
    assert "A shelf life of 0" in said(reading, "warning")


@pytest.mark.parametrize(
    ("header", "cell", "week", "lead"),
    [
        ("Plazo (días)", "14", None, (2, None)),
        ("Plazo (días)", "10", None, (None, 10)),
        ("plazo_dias", "14", None, (None, 14)),
        ("Días de entrega", "45", None, (None, 45)),
        ("lead_time", "1 mes", None, (None, 30)),
        ("lead_time (working days)", "10", None, (2, None)),
        ("Plazo en días hábiles", "7", None, (None, 9.8)),
        ("lead_time", "9 días útiles", "mon-sat", (None, 10.5)),
        ("lead_days (working days)", "6", "mon-sat", (None, 7)),
    ],
)
def test_a_lead_time_in_days(load, header, cell, week, lead):
    offers = f"supplier,item,{header}\na,flour,{cell}"
    reading = load({**WEEKS, "working_days": week}, items=ITEMS, suppliers=offers)
    assert rows(reading, "suppliers", "lead_time", "lead_days") == [lead]
    assert not faults(reading)


def test_a_dated_lead_time_replaces_the_whole_of_the_usual_one(load):
    offers = "supplier,item,period,Plazo (días)\na,flour,,14\na,flour,2,3\nb,flour,,3\nb,flour,2,7"
    merged = plain(load({**WEEKS, "horizon": "2"}, items=ITEMS, suppliers=offers).case, "suppliers")
    assert (7 * merged["lead_time"] + merged["lead_days"]).tolist() == [14, 3, 3, 7]


def test_due_and_expiry_dates_may_name_a_period(load):
    orders = "item,due,quantity\nbread,15/02/2027,1\nbread,3,1\nbread,abr-27,1"
    lots = "item,quantity,vence\nflour,1,2027-02\nflour,1,-\nflour,1,31/12/9999\nflour,1,1/3/2027"
    reading = load(items=ITEMS, sales_orders=orders, stock_lots=lots)
    assert rows(reading, "sales_orders", "due") == ["2027-02-15", "2027-03-01", "2027-04-01"]
    assert rows(reading, "stock_lots", "expires") == ["2027-02-28", None, None, "2027-03-01"]
    assert not faults(reading)


@pytest.mark.parametrize(
    ("typed", "week"),
    [
        ("De lunes a sábado", "mon-sat"),
        ("L-V", "mon-fri"),
        ("L,M,X,J,V", "mon-fri"),
        ("Monday through Friday", "mon-fri"),
        ("lun, mié y vie", "mon,wed,fri"),
        ("sun–thu", "mon-thu,sun"),
        ("6", "mon-sat"),
        ("todos los días", "mon-sun"),
        ("lunes a sábado medio día", None),
        ("mon-", None),
    ],
)
def test_the_working_week(load, typed, week):
    reading = load({"días laborables": typed}, items=ITEMS)
    assert reading.case.settings.working_days == week
    assert ("is not a working week" in faults(reading)) == (week is None)


@pytest.mark.parametrize(("typed", "code"), [("pe", "PE"), ("México", "MX"), ("XQ", None)])
def test_the_country(load, typed, code):
    reading = load({"país": typed}, items=ITEMS)
    assert (reading.case.settings.country, bool(faults(reading))) == (code, code is None)


@pytest.mark.parametrize(
    ("dates", "warned"),
    [(["2027-01-13"], True), (["2027-01-11"], False), (["2027-W02"], False)],
)
def test_a_capacity_on_one_day_of_a_week(load, dates, warned):
    resources = "resource,period,capacity\noven,,120\n" + "\n".join(f"oven,{d},0" for d in dates)
    assert ("holidays" in said(load(WEEKS, resources=resources), "warning")) == warned


def test_capacities_at_each_months_end_are_the_months(load):
    resources = "resource,date,capacity\noven,2027-01-31,9\noven,2027-02-28,8\noven,2027-03-31,9"
    assert not load(resources=resources).problems


SALES = "fecha,producto,unidad,cantidad\n2026-10-15,flour,kg,10\n2026-10-15,flour,"


def test_invoice_lines_are_converted_before_they_are_summed(load):
    lines = f"{SALES}Sacos,2\n2026-10-17,flour,,5\n2026-10-18,flour,caja,1"
    reading = load(items=ITEMS, units=SACKS, ventas=lines)
    assert rows(reading, "sales_history", "quantity", "unit") == [(115, "kg"), (1, "caja")]


def test_a_history_alone_is_converted_too(write):
    assert rows(read_history(write(ventas=f"{SALES}t,2")), "sales_history", "quantity") == [2010]
    of_a_case = read_history(write(ventas=f"{SALES}saco,2", items=ITEMS, units=SACKS))
    assert rows(of_a_case, "sales_history", "quantity") == [110]
