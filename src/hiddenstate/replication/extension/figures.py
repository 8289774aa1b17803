"""The figures, drawn from the tables."""

import numpy as np
from matplotlib.figure import Figure

from hiddenstate.replication.outputs import Results
from hiddenstate.replication.panels import log_scale
from hiddenstate.replication.style import COLOURS, GREY, MARKERS, panels

_LABELS = {"one-step": "the paper's one-step process", "online": "online", "mle": "MLE"}


def online(results: Results) -> Figure:
    table = results.table("online").query("of == 'joint'")
    figure, axes = panels(1, table["T"].nunique(), height=2.9, sharey=True)
    for panel, (length, rows) in zip(axes, table.groupby("T"), strict=True):
        panel.axhline(1, color=GREY, lw=0.6)
        for index, (method, runs) in enumerate(rows.groupby("method", sort=False)):
            panel.errorbar(
                runs.model + 0.2 * (index - 1),
                runs.ratio,
                2 * runs.stderr,
                fmt=MARKERS[index],
                color=COLOURS[index],
                lw=0.7,
                label=_LABELS[str(method)],
            )
        labels = [f"{a:g}\n{s:g}" for a, s in zip(runs.persistence, runs.noise_var, strict=True)]
        panel.set_xticks(np.arange(len(runs)), labels)
        panel.set(title=f"$T$ = {length:,}", xlabel="persistence, and below it the noise variance")
    log_scale(axes[0])
    axes[0].set_ylabel("joint risk ÷ its bound")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


FIGURES = {"online": online}
