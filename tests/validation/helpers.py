"""A sound bakery to spoil, one fault at a time."""

from abasto.case.reading import Reading
from expectations import validate
from tests.cases import make_case

BAKERY = {
    "items": "item\nflour\nbread",
    "suppliers": "supplier,item\nmill,flour",
    "recipes": "recipe\nbake",
    "recipe_items": "recipe,item,role,quantity\nbake,flour,input,1\nbake,bread,output,1",
    "demand": "item,quantity\nbread,10",
}
# Most rules need less, and each table costs a tenth of a second.
SHOP = {
    "items": "item\nbread",
    "suppliers": "supplier,item\nmill,bread",
    "demand": "item,quantity\nbread,10",
}


def case_of(base=SHOP, horizon=3, **tables):
    given = {name: text for name, text in {**base, **tables}.items() if text is not None}
    return make_case({"horizon": horizon}, **given)


def problems_of(base=SHOP, **tables):
    return validate(Reading(case_of(base, **tables))).problems


def places(problems):
    return [(p.severity, p.file and p.file.removesuffix(".csv"), p.row, p.column) for p in problems]
