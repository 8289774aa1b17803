"""The table of one path, for the two stationary papers."""

import numpy as np
import pandas as pd

from hiddenstate.replication.experiment import Arrays


def sample_table(sample: Arrays, truth: float, information: float, step: float = 1) -> pd.DataFrame:
    """One path with its filters: the first steps after learning in full, and the rest thinned."""
    total, length = sample["x"].shape[1], sample["batch"].shape[1]
    k = np.arange(total - length + 1, total + 1)
    table = pd.DataFrame(
        {
            "t": k * step,
            "state": sample["y"][0, k],
            "filter": sample["true"][0, k],
            "adaptive": sample["adaptive"][0],
            "estimate": sample["batch"][0],
            "truth": truth,
            "bound_sd": (np.maximum(k - k[0], 1) * step * information) ** -0.5,
        }
    )
    return table[(table.index < 200) | (table.index % max(length // 400, 1) == 0)]
