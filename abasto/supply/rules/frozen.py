"""Leading periods that keep the previous version's decisions."""

from abasto.supply.builder import Builder


def frozen_periods(model: Builder) -> None:
    """run = what was planned, and buy = what was planned, in each frozen period."""
    for family, decisions in (("run", model.network.runs), ("buy", model.network.buys)):
        frozen = decisions["committed"].notna().to_numpy()
        keys = decisions[frozen]
        itself = (range(len(keys)), model[family][frozen], 1)
        model.require(f"frozen_{family}", keys, [itself], "==", keys["committed"].to_numpy())
