"""The table `actions`."""

import numpy as np
import pandas as pd

from abasto.pegging import lots, receipts, starts
from abasto.pegging.outlook import Outlook
from abasto.pegging.terms import Terms

_PRESSING = ("expedite", "order", "make", "ship", "use_first", "cancel", "postpone")
_AS_GIVEN = ("action", "name", "quantity", "by_date", "amount", "order_quantity", "order_unit")


def actions(outlook: Outlook, purchases: pd.DataFrame) -> pd.DataFrame:
    """By kind, then by date, and then the largest amount first."""
    flows, tables = outlook.flows, outlook.tables
    terms = Terms(tables, purchases)
    todo = [
        *starts.orders(outlook, terms, purchases),
        *starts.runs(outlook, terms),
        *starts.disposals(outlook),
        *starts.shipments(outlook),
        *receipts.changes(outlook),
        *lots.first_to_use(outlook),
    ]
    todo.sort(key=lambda a: (_PRESSING.index(a.action), a.by_date, -np.nan_to_num(a.amount)))
    slots = np.array([each.slot for each in todo], dtype=np.int64)
    return pd.DataFrame(
        {name: [getattr(each, name) for each in todo] for name in _AS_GIVEN}
    ).assign(
        item=tables.items.take(flows.item[slots]),
        site=tables.sites.take(flows.site[slots]),
        reason=[each.reason.en for each in todo],
        reason_es=[each.reason.es for each in todo],
    )
