"""Which items have no sales of their own, and whose they follow."""

import pandas as pd

from abasto.case import Case

_COLUMNS = ["item", "site", "leader", "share"]


def followers(case: Case) -> pd.DataFrame:
    """Each item and site that follows a `leader`, with its `share` of the leader's forecast.

    An item follows at the sites where its leader has sold and, if it has rows of demand, that
    those name. If its `like` is new too, it follows that one's.
    """
    items = case["items"].dropna(subset=["item", "like"]).drop_duplicates("item").set_index("item")
    if items.empty:
        return pd.DataFrame(columns=_COLUMNS)
    history = case["sales_history"]
    sold = history[
        (history["quantity"] > 0) & (history["period"] < case.settings.calendar.dates[0])
    ]
    sites = sold.groupby("item")["site"].unique().to_dict()
    wanted = case["demand"].groupby("item")["site"].unique().to_dict()
    like, shares = items["like"].to_dict(), items["like_share"].fillna(1).to_dict()
    rows = []
    for item in items.index.difference(pd.Index(sites), sort=False):
        leader, share, passed = item, 1.0, set()
        while leader in like and leader not in sites and leader not in passed:
            passed.add(leader)
            leader, share = like[leader], share * shares[leader]
        places = [site for site in sites.get(leader, ()) if site in wanted.get(item, [site])]
        rows += [(item, site, leader, share) for site in places]
    return pd.DataFrame(rows, columns=_COLUMNS)
