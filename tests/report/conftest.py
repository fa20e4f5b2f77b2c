import pytest

from tests.cases import example
from tests.report.editions import MARKUP, bakery, edition_of

HISTORY = "item,site,period,quantity\n" + "".join(
    f"flour,plant,2026-{month:02d}-01,{40 + month}\n" for month in range(1, 13)
)


@pytest.fixture(scope="session")
def first():
    return edition_of(bakery())


@pytest.fixture(scope="session")
def second(first):
    return edition_of(bakery(flour_price=2.5), after=first)


@pytest.fixture(scope="session")
def impossible(first):
    return edition_of(bakery(oven=80), after=first)


@pytest.fixture(scope="session")
def day():
    return edition_of(example("chemical_dispatch"))


@pytest.fixture(scope="session")
def investment():
    return edition_of(example("dispatch_investment", start=bakery().settings.start))


@pytest.fixture(scope="session")
def everything():
    """Every section at once, with markup or a formula wherever the user's text can go."""
    tables = {
        "bread": MARKUP,
        "mill": "=1+1",
        "shop": "<r>&<b>shop</b></r>",
        "sales_history": HISTORY,
        "scenarios": f"scenario,table,column,change,value\n{MARKUP},resources,capacity,set,125",
        "cash_flows": f"scenario,period,amount\n{MARKUP},0,-50",
        "orders": "order_id,product,quantity,bay,load_minutes,travel_minutes,benefit\n"
        f"{MARKUP},{MARKUP},5,{MARKUP},60,120,10\nheavy,salt,50,{MARKUP},20,20,10",
        "vehicles": f"vehicle,capacity\n{MARKUP},10",
        "bays": f"bay,capacity\n{MARKUP},1",
        "settings": {"name": MARKUP, "currency": "<i>", "discount_rate": 0.1},
    }
    before = edition_of(bakery(oven=101, **tables))
    return edition_of(bakery(**tables), after=before, note=MARKUP)
