"""Forecasts in the units of the rows that they fill, and for items with no history."""

import pytest

from abasto.case.terms import plain
from abasto.forecast import fill
from abasto.messages.problems import InvalidCase
from abasto.runtime.context import Context
from tests.cases import make_case

MONTHS = [f"2026-{month:02d}-01" for month in range(1, 13)]


def history(*lines, header="item,quantity,unit"):
    return "\n".join([f"period,{header}", *(f"{m},{line}" for m in MONTHS for line in lines)])


def filled(**tables):
    given = {"items": "item,unit\na,kg", "units": "item,unit,size\na,saco,50", **tables}
    return fill(make_case({"horizon": 2, "forecast_method": "naive"}, **given), Context())


def test_a_history_is_converted_before_it_is_summed():
    case, findings = filled(sales_history=history("a,2,saco", "a,0.5,t", "a,7,"))
    assert findings["forecasts"]["quantity"].tolist() == [607, 607]
    assert plain(case, "demand")["quantity"].tolist() == [607, 607]


def test_a_history_that_cannot_be_converted_is_refused():
    with pytest.raises(InvalidCase, match="caja"):
        filled(sales_history=history("a,2,caja"))


def test_a_forecast_is_written_in_its_rows_unit():
    demand = "item,period,unit,confirmed\na,,saco,3\na,2,t,"
    case, findings = filled(sales_history=history("a,100,"), demand=demand)
    assert case["demand"].sort_values("period")["quantity"].tolist()[:2] == pytest.approx([3, 0.15])
    assert findings["forecasts"]["planned"].tolist() == pytest.approx([150, 150])


def test_so_is_a_suppliers_capacity():
    case, _ = filled(
        suppliers="supplier,item,unit,capacity\nmill,a,saco,forecast",
        supply_history=history("mill,a,400", header="supplier,item,quantity"),
    )
    assert case["suppliers"]["capacity"].dropna().tolist() == [8, 8]


def test_a_service_stock_is_in_the_items_own_unit():
    sales = "item,period,quantity\n" + "\n".join(
        f"a,{m},{90 + 7 * (n % 4)}" for n, m in enumerate(MONTHS)
    )
    stocks = [
        plain(filled(sales_history=sales, stock=stock)[0], "stock")["service_stock"].tolist()
        for stock in ("item,service_level\na,0.95", "item,service_level,unit\na,0.95,saco")
    ]
    assert stocks[0] == stocks[1]
    assert min(stocks[0]) > 0


def test_a_new_item_follows_its_like():
    items = "item,like,like_share\na,,\nb,a,0.5\nc,b,0.5\nold,a,9\nd,a,\ne,f,\nf,e,"
    demand = "item,period,quantity\na,,1\nd,1,3"
    sales = history("a,100,", "old,8,", "b,0,")
    case, findings = filled(items=items, sales_history=sales, demand=demand)
    planned = plain(case, "demand").groupby("item")["quantity"].apply(list).to_dict()
    assert planned == {"a": [1, 1], "b": [50, 50], "c": [25, 25], "old": [8, 8], "d": [3, 100]}
    assert "“c” (25% of “a”)" in findings.problems[-1].message.en


def test_it_follows_only_at_the_sites_that_its_demand_names():
    case, _ = filled(
        items="item,like\na,\nb,a\nc,a",
        sites="site\nx\ny",
        sales_history=history("a,x,10", "a,y,20", header="item,site,quantity"),
        demand="item,site,price\nb,y,2",
    )
    planned = plain(case, "demand").groupby(["item", "site"])["quantity"].max().drop("a")
    assert planned.to_dict() == {("b", "y"): 20, ("c", "x"): 10, ("c", "y"): 20}
