"""The plant's own terms (units, currencies and days) as plain figures.

A case keeps its cells as they were typed. Whatever needs them in the item's unit, the case's
currency and whole periods asks here.
"""

from abasto.case.terms.rows import plain, spelt_out

__all__ = ["plain", "spelt_out"]
