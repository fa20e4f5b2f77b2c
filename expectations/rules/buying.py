"""Suppliers and lanes."""

from collections.abc import Iterator

from abasto.messages.language import Text
from expectations.check import Check, among, filled, true
from expectations.survey import Survey, figure, found_in

_SHARED_NAME = Text(
    "“{name}” is the name of a supplier and of a site, so a lane from it could mean either. "
    "Rename one of them.",
    "«{name}» es el nombre de un proveedor y de una sede, así que una ruta desde allí podría ser "
    "de cualquiera de los dos. Cambie uno de los nombres.",
)
_TO_ITSELF = Text(
    "This lane goes from “{name}” to itself. Correct one end, or delete the row.",
    "Esta ruta va de «{name}» al mismo lugar. Corrija un extremo o elimine la fila.",
)
_BOTTOMLESS_TRUCK = Text(
    "A truck costs {cost}, but has no capacity, so one truck carries any load. Give its "
    "truck_capacity.",
    "Un camión cuesta {cost}, pero no tiene capacidad, así que uno solo lleva cualquier carga. "
    "Indique su capacidad_camion.",
)
_FREE_FREIGHT = Text(
    "“{name}” has no lanes, though other suppliers do, so it delivers to every site for free. "
    "If it does not, add its rows to {lanes}.",
    "«{name}» no tiene rutas, aunque otros proveedores sí, así que entrega gratis en todas las "
    "sedes. Si no es así, agregue sus filas a {lanes}.",
)
_NO_LANE = Text(
    "None of the lanes from “{name}” carries “{item}”, so it cannot be bought there. Add a lane "
    "for it to {lanes}, or one with the item left blank.",
    "Ninguna ruta desde «{name}» lleva «{item}», así que no se le puede comprar. Agregue a "
    "{lanes} una ruta para ese artículo, o una con el artículo en blanco.",
)
_NO_PRICE = Text(
    "“{item}” from “{name}” has no price{when}, so the plan gets it for free. Type its price, or "
    "0 if it is free.",
    "«{item}» de «{name}» no tiene precio{when}, así que el plan lo obtiene gratis. Escriba su "
    "precio, o 0 si es gratuito.",
)
_NO_HISTORY = Text(
    "This capacity is to be forecast, but {history} has no rows for “{item}” from “{name}”. Add "
    "its past deliveries there, or type a number.",
    "Esta capacidad debe pronosticarse, pero {history} no tiene filas de «{item}» de «{name}». "
    "Agregue allí sus entregas pasadas o escriba un número.",
)


def names_apart(survey: Survey) -> Iterator[Check]:
    if survey.case.has("suppliers"):
        names = survey.case["suppliers"]["supplier"].dropna().drop_duplicates()
        apart = ~names.str.casefold().isin(survey.case["sites"]["site"].str.casefold())
        yield Check(
            "not a site's name",
            "suppliers",
            "supplier",
            true(apart),
            lambda i: _SHARED_NAME(name=names[i]),
        )


def lanes_lead_elsewhere(survey: Survey) -> Iterator[Check]:
    if survey.case.has("lanes"):
        lanes = survey.rows("lanes")
        lanes = lanes[~lanes["origin"].isin(survey.case["suppliers"]["supplier"])]
        yield Check(
            "leads elsewhere",
            "lanes",
            "destination",
            true(lanes["origin"] != lanes["destination"]),
            lambda i: _TO_ITSELF(name=lanes["origin"][i]),
        )


def trucks_have_a_size(survey: Survey) -> Iterator[Check]:
    if survey.gives("lanes", "truck_cost"):
        lanes = survey.in_force("lanes", "truck_cost", "truck_capacity")
        yield Check(
            "truck has a capacity",
            "lanes",
            "truck_cost",
            filled(lanes.loc[lanes["truck_cost"] > 0, "truck_capacity"]),
            lambda i: _BOTTOMLESS_TRUCK(cost=figure(lanes["truck_cost"][i])),
            "warning",
        )


def suppliers_have_lanes(survey: Survey) -> Iterator[Check]:
    case = survey.case
    if not (case.has("lanes") and case.has("suppliers") and survey.keyed("lanes")):
        return
    lanes = case["lanes"].rename(columns={"origin": "supplier"})
    offers = survey.rows("suppliers").drop_duplicates(["supplier", "item"])
    offers = offers[~offers["supplier"].isin(case["sites"]["site"])]
    routed = offers[offers["supplier"].isin(lanes["supplier"])]
    if routed.empty:
        return
    names, title = offers["supplier"].drop_duplicates(), survey.title("lanes")
    yield Check(
        "has lanes",
        "suppliers",
        "supplier",
        among(names, routed["supplier"]),
        lambda i: _FREE_FREIGHT(name=names[i], lanes=title),
        "warning",
    )
    routed = routed[~found_in(routed, lanes[lanes["item"].isna()], "supplier")]
    yield Check(
        "a lane carries it",
        "suppliers",
        "item",
        true(found_in(routed, lanes, "supplier", "item")),
        lambda i: _NO_LANE(name=routed["supplier"][i], item=routed["item"][i], lanes=title),
        "warning",
    )


def offers_have_prices(survey: Survey) -> Iterator[Check]:
    """Where no offer has a price, the case is not about purchase costs."""
    if survey.gives("suppliers", "price") and survey.keyed("suppliers"):
        offers = survey.in_force("suppliers", "price")
        yield Check(
            "has a price",
            "suppliers",
            "price",
            filled(offers.loc[offers["capacity"] != 0, "price"]),
            lambda i: _NO_PRICE(
                item=offers["item"][i], name=offers["supplier"][i], when=survey.when("suppliers", i)
            ),
            "warning",
        )


def forecast_capacity_has_history(survey: Survey) -> Iterator[Check]:
    if survey.gives("suppliers", "capacity_forecast") and survey.keyed("supply_history"):
        offers = survey.in_force("suppliers", "capacity_forecast")
        offers = offers[offers["capacity_forecast"].fillna(False)]
        history = survey.title("supply_history")
        yield Check(
            "forecast has a history",
            "suppliers",
            "capacity",
            true(found_in(offers, survey.case["supply_history"], "supplier", "item")),
            lambda i: _NO_HISTORY(
                history=history, item=offers["item"][i], name=offers["supplier"][i]
            ),
        )


RULES = (
    names_apart,
    lanes_lead_elsewhere,
    trucks_have_a_size,
    suppliers_have_lanes,
    offers_have_prices,
    forecast_capacity_has_history,
)
