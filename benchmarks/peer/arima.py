"""Fit statsforecast's ARIMA(1,0,1) to each line of series on standard input, and time it."""

import json
import sys
import time
import warnings

import numpy as np
from statsforecast.models import ARIMA

warnings.simplefilter("ignore")
for line in sys.stdin:
    rows = np.array(json.loads(line))
    start = time.process_time()
    fits = [ARIMA(order=(1, 0, 1), include_mean=True).fit(x) for x in rows]
    seconds = time.process_time() - start
    found = [float(fit.model_["loglik"]) for fit in fits]
    print(json.dumps({"seconds": seconds, "loglikelihoods": found}), flush=True)
