import numpy as np
import pytest

from abasto.case.findings import Findings
from abasto.runtime.context import Context
from abasto.schema.results.explanation import INDICATOR_NAMES
from abasto.solver import solve
from abasto.supply import build_model
from abasto.supply.indicators import indicators
from abasto.supply.outcome import checked_plan
from abasto.supply.results import result_tables
from tests.cases import example, make_case
from tests.explain.test_check import CASE


def figures(findings):
    return findings["indicators"].set_index("indicator")["value"]


def items(case):
    findings = checked_plan(case, Context()).findings
    return findings["item_indicators"].set_index("item"), figures(findings)


def test_the_indicators_of_a_plan_worked_out_by_hand():
    model = build_model(CASE)
    decided = {"buy": [20, 10, 0], "run": [40, 20, 0], "ship": [0, 0, 40, 20], "sell": [25, 25, 19]}
    columns = np.concatenate([model.columns[family].index for family in decided])
    solution = solve(model.matrix.fixed(columns, np.concatenate(list(decided.values()))))
    assert solution.objective == pytest.approx(-420.5)
    found = indicators(model, solution.values, Findings(result_tables(model, solution, 3)))
    flour = (147 + 3 * 147 / 30 + 0.8) / 33  # bought, in hand at the landed cost, and held
    baked = (30 * flour + 15 + 18 + 8) / 60
    bread = (60 * baked + 60 + 10 * baked + 0.2) / 70
    expected = {
        "units_sold": 69,
        "unmet_demand": 6,
        "fill_rate": 69 / 75,
        "revenue_forgone": 60,
        "profit_forgone": 6 * (10 - bread),
        "cost_per_unit": 269.5 / 69,
        "margin_per_unit": 420.5 / 69,
        "productivity": 690 / 269.5,
        "cost_of_sales": 69 * bread,
        "stock_change": 3 * flour + bread - 3 * 147 / 30 - 10 * baked,
        "penalties": 20.5,
        "unallocated_cost": 0,
        "trucks": 3,
        "truck_fill": 0.8,
        "resource_use": 8 / 12,
        "peak_resource_use": 5 / 4,
        "overtime": 1,
        "resource_productivity": 60 / 8,
        "storage_use": 16 / 300,
        "peak_storage_use": 6 / 100,
    }
    assert figures(found).to_dict() == pytest.approx(expected)
    assert set(expected) == set(INDICATOR_NAMES)
    assert found["item_indicators"]["unit_margin"].tolist() == pytest.approx([10 - bread])
    assert found["storage_use"]["used"].tolist() == [4, 6, 6, 0, 0, 1]


def test_the_rice_mill_margins_per_sack():
    rice, _ = items(example("rice_mill"))
    assert 50 * rice["unit_margin"]["arroz grano popular"] == pytest.approx(19.52)
    assert rice["unmet"]["arroz ribe"] == pytest.approx(292_340 - 166_008)


@pytest.mark.parametrize(
    ("prices", "expected"), [((9, 1), (160 * 9 / 560, 160 * 1 / 560)), (("", ""), (2, 2))]
)
def test_co_products_share_by_sales_value_or_else_by_volume(prices, expected):
    case = make_case(
        items="item\npaddy\nrice\nbran\nhusk",
        suppliers="supplier,item,price\nfarm,paddy,1.6",
        recipes="recipe\nmill",
        recipe_items="""recipe,item,role,quantity
mill,paddy,input,1\nmill,rice,output,0.6\nmill,bran,output,0.2\nmill,husk,output,0.2""",
        demand="item,quantity,price\nrice,60,{}\nbran,20,{}".format(*prices),
    )
    rows, overall = items(case)
    assert rows["unit_cost"][["rice", "bran"]].tolist() == pytest.approx(expected)
    assert overall["stock_change"] == 0  # the husk bears nothing


def test_an_item_never_sold_still_has_a_profit_forgone():
    case = make_case(
        items="item,unit\ntea,kg\ncups,box",
        suppliers="supplier,item,price,capacity\nfarm,tea,2,0\nkiln,cups,1,",
        demand="item,quantity,minimum,price\ntea,10,0,5\ncups,1000,0,2",
    )
    rows, overall = items(case)
    assert rows["profit_forgone"].to_dict() == {"cups": 0, "tea": 30}
    assert overall["fill_rate"] == 0.5
    assert "units_sold" not in overall  # kilograms and boxes do not add up


def test_abc_classes():
    revenue = {"a": 70, "b": 14, "c": 6, "d": 6, "e": 3, "f": 1}
    case = make_case(
        items="item\n" + "\n".join(revenue),
        stock="item,initial\n" + "\n".join(f"{item},1" for item in revenue),
        demand="item,quantity,price\n" + "\n".join(f"{i},1,{r}" for i, r in revenue.items()),
    )
    assert "".join(items(case)[0]["abc_class"]) == "AABBCC"


def test_the_cost_of_a_disposal_is_left_unallocated():
    case = make_case(
        items="item\nwaste",
        recipes="recipe,unit_cost\nburn,3",
        recipe_items="recipe,item,role,quantity\nburn,waste,input,1",
        stock="item,initial,max_stock\nwaste,5,0",
    )
    assert items(case)[1]["unallocated_cost"] == pytest.approx(15)
