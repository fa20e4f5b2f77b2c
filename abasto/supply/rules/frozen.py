"""Leading periods that keep the previous version's decisions."""

from abasto.supply.builder import Builder, rule
from abasto.supply.model import Role
from abasto.supply.parameters import Parameter


@rule()
def frozen_periods(model: Builder) -> None:
    """A decision that is not frozen has no number to equal, and so gets no row."""
    for family in ("run", "buy"):
        decision = model[family]
        planned = Parameter(decision.axis, decision.axis["committed"].to_numpy())
        model.require(f"frozen_{family}", decision == planned, role=Role.FROZEN)
