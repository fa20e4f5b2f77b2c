"""statsforecast on monthly series, JSON in and out. `benchmarks.forecast --race` runs this."""

import json
import os
import sys
import time


def main() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # read when NumPy is imported
    import numpy as np
    from statsforecast.models import AutoARIMA, AutoETS, AutoTheta

    asked = json.load(sys.stdin)
    histories, horizon = [np.array(values) for values in asked["series"]], asked["horizon"]
    results = {}
    for kind in (AutoARIMA, AutoETS, AutoTheta):
        model = kind(season_length=12)
        model.forecast(histories[0], horizon)  # any compiling is not timed
        started = time.process_time()
        forecasts = [model.forecast(past, horizon)["mean"].tolist() for past in histories]
        results[kind.__name__] = {"seconds": time.process_time() - started, "forecasts": forecasts}
    json.dump(results, sys.stdout)


if __name__ == "__main__":
    main()
