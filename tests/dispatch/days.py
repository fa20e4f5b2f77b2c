"""Tiny days, and an exhaustive search that knows nothing of the product's model."""

import math
import random
from itertools import combinations

from abasto.dispatch import schedule
from tests.cases import make_case

ORDER = {"bay": "dock", "load_minutes": 20, "travel_minutes": 10, "benefit": 10, "quantity": 1}


def table(rows):
    names = list(dict.fromkeys(name for row in rows for name in row))
    cells = [["" if row.get(n) is None else str(row[n]) for n in names] for row in rows]
    return "\n".join(",".join(line) for line in [names, *cells])


def day(orders, vehicles=({},), bays=None, tables=None, **settings):
    """Orders are a, b, c…, vehicles v1, v2…. By default an order is an hour's round trip."""
    given = {
        "orders": table([{"order_id": chr(97 + n), **ORDER, **o} for n, o in enumerate(orders)]),
        "bays": table([{"bay": b, "capacity": c} for b, c in (bays or {"dock": 1}).items()]),
        **(tables or {}),
    }
    if vehicles:
        given["vehicles"] = table([{"vehicle": f"v{n}", **v} for n, v in enumerate(vehicles, 1)])
    return make_case(settings, **given)


def outcome(case):
    """For each order, when its loading starts, or the code of its reason."""
    rows = schedule(case)["dispatches"].itertuples()
    return {r.order_id: f"{r.starts_at:%H:%M}" if r.served else r.reason_code for r in rows}


def score(case):
    return schedule(case)["dispatch_plans"]["score"][0]


def random_day(seed, count=5):
    """Orders, vehicles, bays and settings that mix every rule. Times are minutes from 08:00."""
    r = random.Random(seed)

    def maybe(chance, *values):
        return r.choice(values) if r.random() < chance else None

    orders = [
        {
            "product": r.choice(["salt", "soda", None]),
            "quantity": r.choice([5, 10, 20]),
            "bay": r.choice(["east", "west"]),
            "load_minutes": r.choice([0, 10, 20, 25, 40]),
            "travel_minutes": r.choice([0, 5, 10, 30]),
            "benefit": r.choice([0, 1, 5, 5, 8.5, 13]),
            "requires": maybe(0.25, "tank", "tank;cold"),
            "pickup_time": maybe(0.15, -10, 0, 15, 40),
            "ready_time": maybe(0.25, -30, 10, 40),
            "due_time": maybe(0.25, 45, 60, 500),
            "released": maybe(0.1, "no"),
        }
        for _ in range(count)
    ]
    vehicles = [
        {
            "capacity": r.choice([10, 20, 20, None]),
            "features": maybe(0.7, "tank", "tank;cold"),
            "available_from": maybe(0.3, 15, 40),
            "single_product": maybe(0.5, "yes"),
        }
        for _ in range(r.choice([1, 2, 2, 3]))
    ]
    bays = {"east": r.choice([1, 1, 2]), "west": r.choice([0, 1, 1, 1, None])}
    settings = {
        "day_minutes": r.choice([80, 100, 110]),
        "slot_minutes": r.choice([20, 20, 25]),
        "earliness_weight": r.choice([0, 0.001, 0.1]),
    }
    for vehicle in vehicles:
        vehicle["available_until"] = maybe(0.35, 50, 60, 75, 90, 130)
    return orders, vehicles, bays, settings


def as_case(orders, vehicles, bays, settings):
    def timed(row):
        times = (n for n in row if n.endswith(("_time", "_from", "_until")) and row[n] is not None)
        return row | {n: "{}:{:02d}".format(*divmod(480 + row[n], 60)) for n in times}

    return day([*map(timed, orders)], [*map(timed, vehicles)], bays, gap=0, **settings)


def brute_force(orders, vehicles, bays, settings):
    """The best score, by trying every vehicle and start for every order, minute by minute."""
    length, slot = settings["day_minutes"], settings["slot_minutes"]
    orders = [o for o in orders if o["released"] != "no"]

    def holds(order, start):
        return {(order["bay"], m // slot) for m in range(start, start + order["load_minutes"])}

    def lead(order):
        return order["load_minutes"] + order["travel_minutes"]

    pickups = [holds(o, o["pickup_time"]) for o in orders if o["pickup_time"] is not None]

    def allowed(trips):
        order, v, _ = trips[-1]
        held = pickups + [holds(o, s) for o, _, s in trips]
        for place in held[-1]:
            if bays[order["bay"]] is not None and sum(place in h for h in held) > bays[place[0]]:
                return False
        return all(
            (s + 2 * lead(a) <= t or t + 2 * lead(b) <= s)
            and (a["product"] == b["product"] or not vehicles[v]["single_product"])
            for (a, _, s), (b, _, t) in combinations([t for t in trips if t[1] == v], 2)
        )

    def best(waiting, trips):
        if not waiting:
            return 0
        order, scores = waiting[0], [best(waiting[1:], trips)]
        needs = set((order["requires"] or "").split(";")) - {""}
        for v, vehicle in enumerate(vehicles):
            fits = order["quantity"] <= (vehicle["capacity"] or math.inf)
            if not (fits and needs <= set((vehicle["features"] or "").split(";"))):
                continue
            for start in range(0, min(length, order["due_time"] or length) - lead(order) + 1, slot):
                ready = start >= max(order["ready_time"] or 0, vehicle["available_from"] or 0)
                back = start + 2 * lead(order) <= (vehicle["available_until"] or math.inf)
                if ready and back and allowed(more := [*trips, (order, v, start)]):
                    early = settings["earliness_weight"] * (length - start - lead(order))
                    scores.append(order["benefit"] + early + best(waiting[1:], more))
        return max(scores)

    return best([o for o in orders if o["pickup_time"] is None], [])
