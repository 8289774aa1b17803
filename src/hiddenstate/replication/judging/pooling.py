"""Equal blocks of replicates are judged apart and then pooled, so that memory stays bounded."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hiddenstate.replication.judging.checks import Band, Check, Rung
from hiddenstate.replication.judging.claims import FORMS, Evidence


def pooled_evidence(blocks: Sequence[Evidence]) -> Evidence:
    if len(blocks) == 1:
        return blocks[0]
    return Evidence(
        *(_pooled_each([getattr(evidence, form) for evidence in blocks]) for form in FORMS)
    )


def pooled_table(blocks: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Numbers are averaged, but for standard errors. Words and counts are the first block's."""
    pooled = blocks[0].copy()
    for column in pooled.select_dtypes(float) if len(blocks) > 1 else ():
        merge = _error if str(column).endswith("stderr") else _average
        rows = zip(*(block[column] for block in blocks), strict=True)
        pooled[column] = [merge(row) for row in rows]
    return pooled


def _pooled_each(blocks: Sequence[Sequence[Check]]) -> tuple[Check, ...]:
    return tuple(_pooled(fellows) for fellows in zip(*blocks, strict=True))


def _pooled(checks: Sequence[Check]) -> Check:
    first = checks[0]
    if first.points is not None or first.kind == "proof":
        return max(checks, key=lambda check: check.outcome == "fails")
    if len({(check.measured, check.stderr) for check in checks}) == 1:
        return first  # its experiment went whole into each block
    drawn_again = [math.sqrt(check.stderr**2 - check.fixed_stderr**2) for check in checks]
    unextended = [check.unextended for check in checks if check.unextended]
    return replace(
        first,
        predicted=_average([check.predicted for check in checks]),
        measured=_average([check.measured for check in checks]),
        stderr=math.hypot(_error(drawn_again), first.fixed_stderr),
        band=_pooled_band([check.band for check in checks])
        if first.kind == "predictive"
        else first.band,
        p_value=_average([check.p_value for check in checks]),
        replicates=sum(check.replicates for check in checks),
        ladder=tuple(map(_pooled_rung, zip(*(check.ladder for check in checks), strict=True))),
        quantiles=tuple(np.mean([check.quantiles for check in checks], axis=0)),
        agreement=_pooled_each([check.agreement for check in checks]),
        unextended=_pooled(unextended) if unextended else None,
        falsified={
            size: _pooled([check.falsified[size] for check in checks]) for size in first.falsified
        },
    )


def _pooled_band(bands: Sequence[Band]) -> Band:
    return Band(_average([band.below for band in bands]), _average([band.above for band in bands]))


def _pooled_rung(rungs: Sequence[Rung]) -> Rung:
    return rungs[0]._replace(
        predicted=_average([rung.predicted for rung in rungs]),
        measured=_average([rung.measured for rung in rungs]),
        stderr=_error([rung.stderr for rung in rungs]),
        bias=_average([rung.bias for rung in rungs]),
        coverage=_average([rung.coverage for rung in rungs]),
    )


def _average(values: Sequence[float]) -> float:
    return values[0] if len(set(values)) == 1 else sum(values) / len(values)


def _error(errors: Sequence[float]) -> float:
    """Of the average. Blocks that agree to the last digit saw the same replicates."""
    return errors[0] if len(set(errors)) == 1 else math.hypot(*errors) / len(errors)
