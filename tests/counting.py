"""Random tests that count what they really tested, so that none can pass by testing nothing."""

import os
from collections import Counter

SOAK = int(os.environ.get("ABASTO_SOAK", "1"))  # multiplies every count, for a long run


def sample(check, tries, **wanted):
    """Runs `check(seed)` on seeds from 0 until it has yielded each wanted word that many times.

    `check` asserts, and yields a word for each thing that the case put to the test. It is a
    failure if `tries` seeds are not enough. `pytest -rP` shows the counts.
    """
    counts, needed = Counter(), Counter({word: count * SOAK for word, count in wanted.items()})
    for seed in range(tries * SOAK):
        try:
            counts.update(["drawn", *check(seed)])
        except Exception as error:
            raise AssertionError(f"seed {seed}: {error!r}") from error
        if counts >= needed:
            break
    print(dict(counts))
    assert counts >= needed, f"too few cases tested it: {dict(counts)}, short by {needed - counts}"
