"""Why a cure is needed, where the changed cell does not say so itself."""

from functools import cached_property

import numpy as np
import pandas as pd

from abasto.messages.language import Message, Text
from abasto.supply.check.facts import NONE, Floats, total
from abasto.supply.elastic import levers
from abasto.supply.elastic.levers import Change
from abasto.supply.elastic.network import Network

_TOO_SOON = Text(
    "Beyond the stock in hand, the first {item} that can be bought, made or sent is there in "
    "{period}. Check the lead times, and that receipts lists what is already on its way.",
    "Aparte de las existencias, lo primero de {item} que se puede comprar, fabricar o enviar llega "
    "en {period}. Revise los plazos y que recepciones incluya lo que ya está en camino.",
)
_NO_SOURCE = Text(
    "No supplier sells {item} and no recipe makes it: add one if it is missing.",
    "Ningún proveedor vende {item} y ninguna receta lo produce: agregue lo que falte.",
)
_NO_INPUT = Text(
    "Making it takes {item}, which no supplier sells and no recipe makes: add one if it is "
    "missing.",
    "Fabricarlo requiere {item}, que ningún proveedor vende y ninguna receta produce: agregue lo "
    "que falte.",
)
_NO_WAY = Text(
    "Nothing can bring more {item} to {site} within the horizon: check the lanes and lead times.",
    "Nada puede llevar más {item} a {site} dentro del horizonte: revise las rutas y los plazos.",
)
_IN_HAND = Text(
    "Opening stock and receipts alone bring {quantity} by then.",
    "Solo las existencias iniciales y las recepciones suman {quantity} hasta entonces.",
)
_CO_PRODUCT = Text(
    "The recipe {recipe} gives {item} along with other items, and nothing is thrown away: a demand "
    "for it, or a recipe that uses it, would be an outlet.",
    "La receta {recipe} produce {item} junto con otros artículos y nada se desecha: una demanda o "
    "una receta que lo consuma le daría salida.",
)
_FROZEN = Text(
    "What the previous version makes and buys in those periods no longer fits the case.",
    "Lo que la versión anterior fabrica y compra en esos periodos ya no encaja en el caso.",
)


class Causes:
    def __init__(self, network: Network) -> None:
        self.network, self.facts = network, network.facts

    def of(self, change: Change) -> Message | None:
        if change.figure is levers.FROZEN:
            return _FROZEN()
        if change.figure.table not in ("demand", "stock"):
            return None
        item, site = (
            self.facts.names[name].get_indexer(pd.Index([change.names[name]]))
            for name in ("item", "site")
        )
        holding = int(self.network.holdings.find(item, site)[0])
        if change.figure is levers.MAX_STOCK:
            return self._surplus(change, int(item[0]), int(site[0]))
        return self._shortage(change, int(item[0]), holding)

    def _surplus(self, change: Change, item: int, site: int) -> Message | None:
        items, sites, t, quantity = self.facts.in_hand
        in_hand = quantity[(items == item) & (sites == site) & (t <= change.t)].sum()
        if in_hand >= change.needed:
            return _IN_HAND(quantity=in_hand)
        outputs = self.facts.outputs
        joint = (outputs.what == item) & (np.bincount(outputs.recipe)[outputs.recipe] > 1)
        if not joint.any():
            return None
        recipe = self.facts.names["recipe"][outputs.recipe[joint][0]]
        return _CO_PRODUCT(recipe=recipe, item=change.names["item"])

    def _shortage(self, change: Change, item: int, holding: int) -> Message | None:
        for arrivals in self._first_arrivals:
            if change.t < arrivals[holding] < np.inf:
                calendar = self.facts.calendar
                period = calendar.label(calendar.dates[int(arrivals[holding])])
                return _TOO_SOON(item=change.names["item"], period=period)
        if np.isfinite(self._first_arrivals[-1][holding]):
            return None
        missing = self._without_source(item)
        if missing == NONE:
            return _NO_WAY(**change.names)
        return (_NO_SOURCE if missing == item else _NO_INPUT)(
            item=self.facts.names["item"][missing]
        )

    def _without_source(self, item: int) -> int:
        """The item, or one that it is made from, that nobody sells or makes."""
        facts, queue = self.facts, [item]
        for wanted in queue:
            if wanted in facts.suppliers.keys.parts[1]:
                continue
            recipes = facts.outputs.recipe[facts.outputs.what == wanted]
            if not recipes.size:
                return wanted
            inputs = facts.inputs.what[np.isin(facts.inputs.recipe, recipes)]
            queue += [int(each) for each in np.unique(inputs) if each not in queue]
        return NONE

    @cached_property
    def _first_arrivals(self) -> tuple[Floats, Floats]:
        """When more can first reach each holding: drawing on stock in hand, and without it."""
        item, site, t, _ = self.facts.in_hand
        nothing = np.full(len(self.network.holdings), np.inf)
        in_hand = nothing.copy()
        np.minimum.at(in_hand, self.network.holdings.find(item, site), t)
        return self._spread(in_hand), self._spread(nothing)

    def _spread(self, there: Floats) -> Floats:
        network = self.network
        moves, runs, inputs, outputs = network.moves, network.runs, network.inputs, network.outputs
        find = network.holdings.find
        source, destination = find(moves.item, moves.origin), find(moves.item, moves.site)
        taken, given = find(inputs.what, inputs.site), find(outputs.what, outputs.site)
        while True:
            arrives = np.full(len(there), np.inf)
            can = (moves.offer != NONE) | (there[source] <= moves.t)
            np.minimum.at(arrives, destination[can], moves.arrives[can])
            lacking = total(inputs.run, there[taken] > runs.t[inputs.run], len(runs.t))
            can = lacking[outputs.run] == 0
            np.minimum.at(arrives, given[can], runs.arrives[outputs.run[can]])
            if not (arrives < there).any():
                return arrives
            there = np.minimum(there, arrives)
