"""Every experiment of the paper."""

from hiddenstate.replication.papers.zakai.cases import family
from hiddenstate.replication.papers.zakai.table_stages import (
    Densities,
    Exact,
    Paths,
    Shortcut,
    TableRow,
)

from hiddenstate.replication.engine.experiment import Experiment
from hiddenstate.replication.papers.zakai import property_stages as properties
from hiddenstate.replication.papers.zakai.settings import Settings

SHORTCUT_CASES = ("drift_zero", "gbm_a", "sine_a", "sine_b")


def experiments(settings: Settings) -> list[Experiment]:
    found: list[Experiment] = []
    for name, case in settings.cases:
        sine = family(name) == "sine"
        for shifted in (False, True)[: 1 + sine]:
            found += [
                TableRow(settings, name, index, settings.reading, shifted)
                for index in range(len(case.rows))
            ]
        others = [reading for reading in settings.readings if reading != settings.reading]
        found += [TableRow(settings, name, 0, reading) for reading in others]
        found += [
            Exact(settings, name, kind)
            for kind in ("exact", "absorbed", "shifted")[: 3 if sine else 1]
        ]
    found += [Shortcut(settings, name) for name in SHORTCUT_CASES]
    most = max(row.paths for row in settings.cases.drift_zero.rows)
    found += [Paths(settings, "drift_zero", 2), Paths(settings, "drift_half", 2, most)]
    found += [Paths(settings, name, 3) for name in ("gbm_a", "gbm_b")]
    found += [Paths(settings, name, 2) for name in ("sine_a", "sine_b")]
    found += [
        Densities(settings, *figure)
        for figure in (("drift_zero", 120), ("gbm_a", 80), ("sine_a", 50))
    ]
    kinds = (
        properties.Continuity,
        properties.MonteCarloError,
        properties.Convergence,
        properties.Boundary,
        properties.Exponent,
        properties.Mass,
    )
    return found + [kind(settings) for kind in kinds]
