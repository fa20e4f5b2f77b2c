"""Waste, and goods that must be used before they expire."""

from abasto.supply.builder import Builder, rule
from abasto.supply.expressions import total
from abasto.supply.model import Role


@rule()
def waste(model: Builder) -> None:
    """What can expire, or has a waste_cost, may be thrown away in any period."""
    slots, discardable = model.network.slots, model.network.lives.discardable
    if discardable.any():
        thrown = model.variables("waste", Role.MOVE, slots, discardable[slots["i"]])
        model.leaving.append((thrown, "slots"))
        model.charge("waste", model.parameter("items.waste_cost"), thrown)


@rule()
def shelf_life(model: Builder) -> None:
    """Stock, shipments and deliveries are made up of cohorts, and no cohort gives more than it has.

    The rest of a cohort goes to recipes or to waste, as the item's balance says.
    """
    network, lives = model.network, model.network.lives
    if not lives.expiring.any():
        return
    cohorts, slots, ships = network.cohorts.axis, network.slots, network.ships
    left, required = (cohorts["e"] - cohorts["t"]).to_numpy(), lives.required[cohorts["i"]]
    delivered = total(*model.delivered)
    demanding = (lives.expiring & (lives.required > 0))[slots["i"]] & delivered.present
    kept = model.variables("kept", Role.PART, cohorts, left > 0)
    sent = model.variables("sent", Role.PART, network.cohorts.shipments)
    sellable = demanding[cohorts.to("slots")[1]] & (left >= required)
    sold = model.variables("sold", Role.PART, cohorts, sellable)
    model.require("kept", model["stock"] == kept.sum("slots"), where=lives.expiring[slots["i"]])
    model.require("sent", model["ship"] == sent.sum("ships"), where=lives.expiring[ships["i"]])
    model.require("sold", delivered == sold.sum("slots"), where=demanding)

    fresh = total(*((goods, f"{link}.fresh") for goods, link in model.arriving))
    had = kept.on(cohorts, "previous") + sent.sum("arrival") + fresh
    gone = kept + sold + sent.sum("departure")
    in_hand = network.in_hand("slots.fresh", "cohorts")
    model.require("cohort", gone - had <= in_hand, where=gone.present)
