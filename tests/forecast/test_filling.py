import numpy as np
import pandas as pd
import pytest
from scipy import stats

from abasto.case.routes import Routes
from abasto.case.timeline import by_period
from abasto.forecast import fill
from abasto.forecast.engine import forecast_series
from abasto.forecast.outcome import Request
from abasto.messages.problems import InvalidCase
from abasto.runtime.context import Context
from tests.cases import example, make_case
from tests.forecast.histories import CHRISTMAS, noisy, said, with_history


def filled(history, horizon=4, method="auto", **tables):
    tables.setdefault("items", "item\n" + "\n".join(history))
    case = make_case({"horizon": horizon, "forecast_method": method}, **tables)
    return fill(with_history(case, history), Context())


def column(case, table, name):
    assert (
        not case[table]
        .duplicated(["item", "period", "supplier" if table == "suppliers" else "site"])
        .any()
    )
    return by_period(case, table)[name].tolist()


def test_a_case_with_every_figure_is_untouched():
    case = example("cereal_plant")
    same, found = fill(case, Context())
    assert same is case
    assert not found.tables


def test_given_figures_win_and_firm_orders_are_a_floor():
    case, found = filled(
        {"a": [50] * 6},
        horizon=5,
        demand="""
            item,period,quantity,confirmed,minimum,price
            a,,,,,9
            a,1,0,,,
            a,2,,70,,
            a,3,,10,60,
            a,4,,10,,""",
    )
    assert column(case, "demand", "quantity") == [0, 70, 60, 50, 50]
    assert column(case, "demand", "price") == [9] * 5
    assert case["demand"]["made_by"].notna().tolist() == [False, False, True, True, True, True]
    assert found["forecasts"]["quantity"].tolist() == [50] * 5
    assert found["forecasts"]["planned"].fillna(-1).tolist() == [-1, 70, 60, 50, 50]


def test_an_undated_figure_wins_and_an_item_without_rows_gets_them():
    case, found = filled({"a": [50] * 6, "b": [8] * 6}, demand="item,quantity\na,unlimited")
    assert column(case, "demand", "quantity") == [np.inf] * 4 + [8] * 4
    assert set(found["forecasts"]["item"]) == {"b"}
    assert fill(case, Context())[0] is case


def test_whole_units_are_rounded_and_a_slow_seller_is_still_supplied():
    items = "item,whole_units\nfast,yes\nslow,yes\nloose,no"
    case, _ = filled({"fast": [20.6] * 6, "slow": [0.4] * 6, "loose": [0.4] * 6}, 5, items=items)
    assert column(case, "demand", "quantity") == [21] * 5 + [0, 1, 0, 1, 0] + [0.4] * 5


def test_an_item_may_name_its_method():
    items = "item,forecast_method\na,Regresión lineal\nb,"
    case, found = filled({"a": [1, 2, 3], "b": [1, 2, 3]}, 1, "naive", items=items)
    assert found["forecasts"]["method"].tolist() == ["linear", "naive"]
    assert column(case, "demand", "quantity") == pytest.approx([4, 3])


def test_a_history_that_begins_with_the_plan_is_reported():
    case = make_case(items="item\na", sales_history="item,period,quantity\na,1,5")
    same, found = fill(case, Context())
    assert same["demand"].empty
    assert "nothing to forecast from" in said(found)


SUPPLY = "supplier,item,period,quantity\ns,a,2026-09-01,30\ns,a,2026-12-01,30\nt,a,2026-12-01,9"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("s,a,,forecast\ns,a,2,7", [30, 7, 30]),
        ("s,a,,7\ns,a,2,forecast", [7, 30, 7]),
        ("s,a,,forecast\ns,a,2,", [30, 30, 30]),
        ("s,a,3,forecast", [30]),
    ],
)
def test_capacity_is_forecast_only_where_the_cell_says_so(rows, expected):
    suppliers = f"supplier,item,period,capacity\n{rows}\nt,a,,"
    case = make_case({"horizon": 3}, items="item\na", suppliers=suppliers, supply_history=SUPPLY)
    case, found = fill(case, Context())
    capacity = column(case, "suppliers", "capacity")
    assert capacity[:-3] == pytest.approx(expected)
    assert np.isnan(capacity[-3:]).all()
    assert set(found["backtests"]["supplier"]) == {"s"}
    assert fill(case, Context())[0] is case


def test_a_capacity_that_cannot_be_forecast_is_not_left_unlimited():
    case = make_case(
        items="item\na",
        suppliers="supplier,item,capacity\ns,a,forecast",
        supply_history="supplier,item,period,quantity\ns,a,1,30",
    )
    with pytest.raises(InvalidCase, match="“a” from s"):
        fill(case, Context())


def service_stock(values, level, lead_time, horizon=4):
    case, _ = filled(
        {"a": values},
        horizon,
        demand="item,quantity\na,100",
        stock=f"item,initial,service_level\na,12,{level}",
        suppliers=f"supplier,item,lead_time\ns,a,{lead_time}",
    )
    assert column(case, "demand", "quantity") == [100] * horizon
    assert column(case, "stock", "initial")[0] == 12
    return np.array(column(case, "stock", "service_stock"))


def outcome_of(values, horizon=4):
    return forecast_series(Request(values, "month", "auto", horizon))


@pytest.mark.parametrize(("level", "lead_time"), [(0.95, 0), (0.95, 3), (0.8, 1)])
@pytest.mark.parametrize("wanders", [False, True])
def test_service_stock_is_the_documented_formula(level, lead_time, wanders):
    values = 1000 + np.cumsum(noisy(120, 10) - 100) if wanders else noisy(120, 10, seed=3)
    outcome = outcome_of(values)
    assert round(outcome.persistence) == wanders
    growth = sum((1 + k * outcome.persistence) ** 2 for k in range(lead_time + 1))
    expected = stats.norm.ppf(level) * outcome.noise[0] * np.sqrt(growth)
    assert service_stock(values, level, lead_time)[0] == pytest.approx(expected)


def test_service_stock_follows_the_season():
    values = noisy(36, 10) * np.resize(CHRISTMAS, 36)
    stock, expected = service_stock(values, 0.95, 0, horizon=12), outcome_of(values, 12).quantity
    assert expected[11] > 4 * expected[3]
    assert stock / stock[3] == pytest.approx(expected / expected[3])


def assert_covered(histories, level, lead_time, chance_of_at_most):
    """One history gives a rough stock, so the true chance of running out is averaged over many."""
    series = {f"i{n:02}": values for n, values in enumerate(histories)}
    case, _ = filled(
        series,
        lead_time + 1,
        stock="item,service_level" + "".join(f"\n{item},{level}" for item in series),
        suppliers="supplier,item,lead_time" + "".join(f"\ns,{item},{lead_time}" for item in series),
    )
    expected = by_period(case, "demand").groupby("item")["quantity"].sum()
    spare = by_period(case, "stock").groupby("item")["service_stock"].last()
    chances = chance_of_at_most((expected + spare).to_numpy())
    assert stats.sem(chances) < (1 - level) / 5
    assert chances.mean() == pytest.approx(level, abs=3 * stats.sem(chances))


@pytest.mark.parametrize(("level", "lead_time"), [(0.95, 0), (0.8, 3)])
def test_steady_demand_is_covered_as_often_as_promised(level, lead_time):
    periods = lead_time + 1
    total = stats.norm(100 * periods, 10 * np.sqrt(periods))
    assert_covered([noisy(120, 10, seed) for seed in range(24)], level, lead_time, total.cdf)


def test_wandering_demand_is_covered_as_often_as_promised():
    walks = 1000 + np.random.default_rng(0).normal(0, 10, (24, 120)).cumsum(axis=1)
    # Over four periods a random walk's errors add up as √(1 + 4 + 9 + 16), not as √4.
    assert_covered(walks, 0.95, 3, stats.norm(4 * walks[:, -1], 10 * np.sqrt(30)).cdf)


def test_lumpy_demand_is_covered_as_often_as_promised():
    rng = np.random.default_rng(0)
    sales = (rng.random((100, 180)) < 0.3) * rng.exponential(20, (100, 180))

    def two_periods(amount):
        one, two = (stats.gamma(count, scale=20).cdf(amount) for count in (1, 2))
        return 0.7**2 + 2 * 0.7 * 0.3 * one + 0.3**2 * two

    assert_covered(sales, 0.98, 1, two_periods)


def test_certain_demand_needs_no_stock():
    assert service_stock([40] * 12, 0.99, 2) == pytest.approx([0] * 4, abs=1e-6)


def test_lead_times():
    case = make_case(
        items="item\nflour\nbread",
        sites="site\nplant\ndepot\nshop",
        suppliers="supplier,item,lead_time\nnear,flour,1\nfar,flour,3",
        lanes="""
            origin,destination,item,lead_time
            near,plant,,0
            far,plant,,2
            plant,depot,,1
            plant,depot,bread,2
            depot,shop,,1
            shop,depot,,1""",
        recipes="recipe,site,lead_time\nbake,plant,1",
        recipe_items="recipe,item,role,quantity\nbake,flour,input,1\nbake,bread,output,1",
    )
    places = [("flour", "plant"), ("flour", "shop"), ("bread", "plant"), ("bread", "shop")]
    routes = Routes(case)
    leads = pd.DataFrame(routes.lead_times(), routes.items, routes.sites)
    assert [leads.loc[place] for place in places] == [3 + 2, 5 + 1 + 1, 1, 1 + 2 + 1]
