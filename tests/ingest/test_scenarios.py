import pytest

from tests.ingest.looking import faults, rows

HEADER = "escenario|tabla|dónde|columna|cambio|valor\n"
CELLS = ("table", "where", "column", "value")


@pytest.mark.parametrize(
    ("typed", "canonical"),
    {
        "Proveedores|Artículo = PIÑA; mes=feb-27|Capacidad|fijar|1.234,5": (
            *("suppliers", "item=Piña;period=2027-02-01", "capacity", "1234.5"),
        ),
        "suppliers||capacity|set|Pronóstico": ("suppliers", None, "capacity", "forecast"),
        "demanda|periodo=2|cantidad|fijar|sin límite": (
            *("demand", "period=2027-02-01", "quantity", "unlimited"),
        ),
        "demanda||precio|multiplicar|110%": ("demand", None, "price", "1.1"),
        "items||unidades enteras|set|Sí": ("items", None, "whole_units", "yes"),
        "stock||max_stock|set|": ("stock", None, "max_stock", None),
        "pedidos||hora_limite|fijar|2:30 pm": ("orders", None, "due_time", "14:30"),
        "receta_articulos|rol=Entrada|articulo|fijar|piña": (
            *("recipe_items", "role=input", "item", "Piña"),
        ),
        "proveedores|proveedor=Nuevo;articulo=piña;precio=S/ 2,5||insertar|": (
            *("suppliers", "supplier=Nuevo;item=Piña;price=2.5", None, None),
        ),
        "vehicles|vehicle=v;features=a;b;capacity=3||insert|": (
            *("vehicles", "vehicle=v;features=a;b;capacity=3", None, None),
        ),
        "ajustes|clave=Horizonte|valor|fijar|6": ("settings", "key=horizon", "value", "6"),
        "settings||tax_rate|set|30%": ("settings", "key=tax_rate", "value", "0.3"),
    }.items(),
)
def test_a_change_is_rewritten_in_our_words(load, typed, canonical):
    reading = load(items="item\nPiña", scenarios=f"{HEADER}s|{typed}")
    assert not faults(reading)
    assert rows(reading, "scenarios", *CELLS) == [canonical]


@pytest.mark.parametrize(
    ("typed", "column", "message"),
    [
        ("supliers||price|set|1", "table", "Did you mean suppliers"),
        ("demand||colour|set|1", "column", "Write one of"),
        ("demand|piña|price|set|1", "where", "column=value"),
        ("demand|period=01/02/2027|price|set|1", "where", "date_order"),
        ("demand||price|set|1.234", "value", "decimal"),
        ("demand||price|add|10%", "value", "scale with 1.1"),
        ("demand||price|scale|+10%", "value", "scale with 1.1"),
        ("settings|key=discount_rate|value|set|10", "value", "10%"),
    ],
)
def test_a_change_that_cannot_be_read(load, typed, column, message):
    reading = load(scenarios=f"{HEADER}s|{typed}")
    assert list(reading.unreadable["scenarios"]["column"]) == [column]
    assert message in faults(reading)


def test_scenario_names_have_one_spelling(load):
    reading = load(
        scenarios=f"{HEADER}Más trigo|demand||price|set|1",
        cash_flows="scenario,period,amount\nMÁS TRIGO,0,-5\nBase,0,1\n,1,2",
    )
    assert rows(reading, "cash_flows", "scenario") == ["Más trigo", "base", "base"]
