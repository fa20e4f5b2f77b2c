"""The balance that ties everything together."""

from abasto.supply.builder import Builder, rule
from abasto.supply.expressions import total
from abasto.supply.model import Role


@rule()
def balance(model: Builder) -> None:
    """For each item, site and period. What is in hand or on its way stands alone on the right."""
    entering = total(*model.arriving, *model.entering)
    leaving = total(*model.leaving, *model.delivered)
    closing, given = model["stock"], model.network.in_hand()
    opening = closing.on(closing.axis, "previous")
    model.require("balance", leaving + closing - entering - opening == given, role=Role.BALANCE)
