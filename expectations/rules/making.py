"""Recipes and resources."""

from collections.abc import Iterator

import pandas as pd

from abasto.messages.language import Message, Text, join
from expectations.check import Check, among, between, filled, true
from expectations.survey import Survey, figure, found_in

_NO_OUTPUT = Text(
    "The recipe “{recipe}” has no output. Add a row to {table} with the item that it makes and "
    "the role output.",
    "La receta «{recipe}» no tiene salida. Agregue a {table} una fila con el artículo que "
    "produce y el rol salida.",
)
_GIVES_NOTHING = Text(
    "The recipe “{recipe}” gives none of any item. Type the quantity that one unit run gives.",
    "La receta «{recipe}» no produce nada de ningún artículo. Escriba la cantidad que rinde cada "
    "unidad procesada.",
)
_NOT_AT_SITE = Text(
    "The recipe “{recipe}” runs at {sites}, which has no resource “{resource}”. Add it to "
    "{resources} for that site, or take the recipe away from there in {recipes}.",
    "La receta «{recipe}» se usa en {sites}, donde no existe el recurso «{resource}». Agréguelo a "
    "{resources} para esa sede o quite de allí la receta en {recipes}.",
)
_NO_USE = Text(
    "This row does not say how much of “{resource}” the recipe “{recipe}” uses, so it uses none. "
    "Type the use per unit run.",
    "Esta fila no dice cuánto de «{resource}» usa la receta «{recipe}», así que no usa nada. "
    "Escriba el uso por unidad procesada.",
)
_UNUSED = Text(
    "No recipe uses “{resource}”, so its capacity limits nothing. Say in {table} which recipes "
    "use it.",
    "Ninguna receta usa «{resource}», así que su capacidad no limita nada. Indique en {table} "
    "qué recetas lo usan.",
)
_PART_TIME = Text(
    "“{resource}” has rows for only {given} of the {horizon} periods, so it does not exist in the "
    "others. Add a row with a blank period for its usual capacity.",
    "«{resource}» tiene filas solo para {given} de los {horizon} periodos, así que no existe en "
    "los demás. Agregue una fila con el periodo en blanco para su capacidad habitual.",
)
_ALL_LOST = Text(
    "A loss of 100% leaves nothing of “{item}”. Type the share that is lost, below 100%: one per "
    "cent is 1% or {0.01}.",
    "Una merma de 100 % no deja nada de «{item}». Escriba la parte que se pierde, menor que 100 %: "
    "uno por ciento es 1% o {0.01}.",
)
_NEVER_SET_UP = Text(
    "No recipe of the family “{family}” uses “{resource}”, so this setup is never paid. Say in "
    "{table} which of them use it.",
    "Ninguna receta de la familia «{family}» usa «{resource}», así que esta preparación nunca se "
    "paga. Indique en {table} cuáles lo usan.",
)
_NO_OVERTIME = Text(
    "Overtime costs {cost}, but a blank overtime_max allows none. Type the most that may be "
    "worked, or 0.",
    "El tiempo extra cuesta {cost}, pero con horas_extra_max en blanco no se permite ninguno. "
    "Escriba el máximo que se puede trabajar, o 0.",
)


def recipes_have_outputs(survey: Survey) -> Iterator[Check]:
    if not survey.case.has("recipes") or "recipe_items" in survey.reading.unread:
        return
    lines = survey.case["recipe_items"]
    outputs = lines[lines["role"] != "input"]  # a faulty role may have been meant as output
    if outputs["recipe"].isna().any():
        return
    recipes = survey.case["recipes"]["recipe"].dropna().drop_duplicates()
    table = survey.title("recipe_items")
    yield Check(
        "has an output",
        "recipes",
        "recipe",
        among(recipes, outputs["recipe"]),
        lambda i: _NO_OUTPUT(recipe=recipes[i], table=table),
    )
    given = outputs["quantity"].fillna(1) + outputs["setup_quantity"].fillna(0)
    most = given.groupby(outputs["recipe"]).transform("max")
    yield Check(
        "gives something",
        "recipe_items",
        "quantity",
        between(most[outputs["quantity"] == 0], low=0, above=True),
        lambda i: _GIVES_NOTHING(recipe=outputs["recipe"][i]),
        "warning",
    )


def resources_are_where_recipes_run(survey: Survey) -> Iterator[Check]:
    case = survey.case
    if len(case["sites"]) < 2 or not all(map(case.has, ("recipe_resources", "resources"))):
        return
    resources, uses = case["resources"], survey.rows("recipe_resources")
    if resources["resource"].isna().any():
        return
    uses = uses[~uses["resource"].isin(resources.loc[resources["site"].isna(), "resource"])]
    places = survey.rows("recipes")[["recipe", "site"]].drop_duplicates()
    needs = uses[["recipe", "resource"]].reset_index(names="row").merge(places)
    lacking = needs[~found_in(needs, resources, "resource", "site")]

    def say(index: int) -> Message:
        return _NOT_AT_SITE(
            recipe=uses["recipe"][index],
            sites=join(lacking.loc[lacking["row"] == index, "site"]),
            resource=uses["resource"][index],
            resources=survey.title("resources"),
            recipes=survey.title("recipes"),
        )

    missing = lacking["row"].value_counts().reindex(uses.index, fill_value=0)
    yield Check(
        "exists where the recipe runs",
        "recipe_resources",
        "resource",
        between(missing, high=0),
        say,
    )


def resources_are_used(survey: Survey) -> Iterator[Check]:
    if not (survey.case.has("resources") and survey.keyed("recipe_resources")):
        return
    names = survey.case["resources"]["resource"].dropna().drop_duplicates()
    table = survey.title("recipe_resources")
    yield Check(
        "is used",
        "resources",
        "resource",
        among(names, survey.case["recipe_resources"]["resource"]),
        lambda i: _UNUSED(resource=names[i], table=table),
        "warning",
    )
    uses = survey.rows("recipe_resources", "quantity", "setup_quantity")
    yield Check(
        "says how much",
        "recipe_resources",
        "quantity",
        filled(uses["quantity"].fillna(uses["setup_quantity"])),
        lambda i: _NO_USE(resource=uses["resource"][i], recipe=uses["recipe"][i]),
        "warning",
    )


def resources_last_the_horizon(survey: Survey) -> Iterator[Check]:
    if not (survey.dates_known and survey.gives("resources", "period")):
        return
    if not (survey.keyed("resources") and survey.intact("resources", "period")):
        return
    rows, horizon = survey.case["resources"], survey.calendar.horizon
    inside = survey.positions("resources").between(0, horizon - 1)
    covers = pd.Series(inside.astype("int64").reindex(rows.index, fill_value=horizon))
    given = covers.groupby([rows["resource"], rows["site"]]).transform("sum")
    yield Check(
        "exists in every period",
        "resources",
        "period",
        between(given[~rows.duplicated(["resource", "site"])], low=horizon),
        lambda i: _PART_TIME(resource=rows["resource"][i], given=given[i], horizon=horizon),
        "warning",
    )


def priced_overtime_is_allowed(survey: Survey) -> Iterator[Check]:
    if survey.gives("resources", "overtime_cost") and survey.keyed("resources"):
        rows = survey.rows("resources")
        allowed = rows[
            rows["overtime_max"].notna() | ~survey.sound("resources", "overtime_max")[rows.index]
        ]
        priced = rows[rows["overtime_cost"] > 0].drop_duplicates(["resource", "site"])
        yield Check(
            "priced overtime is allowed",
            "resources",
            "overtime_cost",
            true(found_in(priced, allowed, "resource", "site")),
            lambda i: _NO_OVERTIME(cost=figure(priced["overtime_cost"][i])),
            "warning",
        )


def something_is_left(survey: Survey) -> Iterator[Check]:
    if survey.gives("recipe_items", "loss"):
        rows = survey.case["recipe_items"]
        yield Check(
            "leaves something",
            "recipe_items",
            "loss",
            between(1 - rows["loss"], low=0, above=True),
            lambda i: _ALL_LOST(item=rows["item"][i]),
        )


def family_setups_apply(survey: Survey) -> Iterator[Check]:
    is_sound = survey.keyed("recipes", "recipe_resources") and survey.intact("recipes", "family")
    if survey.case.has("family_setups") and is_sound:
        rows = survey.rows("family_setups")
        members = survey.case["recipes"][["recipe", "family"]].dropna().drop_duplicates()
        uses = members.merge(survey.case["recipe_resources"][["recipe", "resource"]])
        title = survey.title("recipe_resources")
        yield Check(
            "is used by the family",
            "family_setups",
            "resource",
            true(found_in(rows, uses, "family", "resource")),
            lambda i: _NEVER_SET_UP(
                family=rows["family"][i], resource=rows["resource"][i], table=title
            ),
            "warning",
        )


RULES = (
    something_is_left,
    family_setups_apply,
    recipes_have_outputs,
    resources_are_where_recipes_run,
    resources_are_used,
    resources_last_the_horizon,
    priced_overtime_is_allowed,
)
