import pytest

from abasto.messages.amounts import amount


@pytest.mark.parametrize(
    ("unit", "several"),
    [
        ("saco", "sacos"),
        ("SACO", "SACOS"),
        ("sheet", "sheets"),
        ("batch", "batches"),
        ("battery", "batteries"),
        ("unidad", "unidades"),
        ("barril", "barriles"),
        ("barrel", "barrels"),
        ("cartón", "cartones"),
        ("carton", "cartons"),
        ("galón 4 kg", "galones 4 kg"),
        ("caja 10 sobres", "cajas 10 sobres"),
        ("saco de 50 kg", "sacos de 50 kg"),
        ("box of 12", "boxes of 12"),
        ("metro cúbico", "metros cúbicos"),
        ("hora-hombre", "horas-hombre"),
        ("machine hour", "machine hours"),
        ("board foot", "board feet"),
    ],
)
def test_a_unit_takes_the_plural_of_its_own_language(unit, several):
    said = amount(3, unit)
    assert (said.en, said.es) == (f"3 {several}", f"3 {several}")
    assert amount(1.0000001, unit).es == f"1 {unit}"


@pytest.mark.parametrize(
    "unit", ["kg", "L", "m3", "m²", "und", "unid", "pza.", "PEN", "S/", "kWh", "sq ft", "cajas"]
)
def test_symbols_and_plurals_stay_as_typed(unit):
    assert amount(3, unit).es == f"3 {unit}"


def test_only_abastos_own_words_are_translated():
    said = amount(12.5, "hour")
    assert (said.en, said.es) == ("12.5 hours", "12,5 horas")
    assert amount(2, "hora").en == "2 horas"


def test_a_unit_that_is_blank_or_begins_with_a_number():
    assert [amount(2, unit).en for unit in (None, float("nan"), " ")] == ["2"] * 3
    assert amount(968, "1000 board ft").en == "968 × 1000 board ft"
