"""Recursive Fisher scoring, which starts again whenever the bank shows a likelier point.

The filter and its derivatives run at a point that moves to the latest estimate each time the
series has grown by a small share. Between moves, the estimate is that point plus a scoring step.
A step is linear, so it cannot leave a poor start or follow a curved ridge. The bank can.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.scalar.bank import COUNT, Bank
from hiddenstate.core.kalman.scalar.following import follow, stationary_start
from hiddenstate.core.kalman.scalar.information import expected_information
from hiddenstate.core.kalman.scalar.laws import AUTOREGRESSION
from hiddenstate.fitting.online import scoring
from hiddenstate.fitting.online.grid import Grid
from hiddenstate.fitting.online.surface import Survey, survey

WARM_UP = 400
GROWTH = 0.1
# Information that was gathered at a poor point misleads. At each move this share of it is kept,
# and the latest stretch stands in for the rest.
_KEPT = 0.87
# The bank must lead by this much log-likelihood, and by its error of interpolation in each value.
_LEAD, _INTERPOLATION_ERROR = 0.1, 1e-5
# If it saw only part of the series, it leads by chance too: by a multiple of χ²/2, seldom this.
_CHANCE_LEAD = 20.0
_FEWEST_TO_JUDGE = 50
# Once the memory is known to this share, the bank sees only the end of each stretch, to save time.
_WELL_KNOWN, WATCHED = 0.05, 1024
_QUEUE = 256


@dataclass
class Tracker:
    """For standardised series with the same gaps, one a row. Its arrays change in place."""

    grid: Grid
    pinned: Array
    bank: Bank
    point: Array
    filter: Array  # its mean and variance, and their derivatives
    score: Array  # not yet spent on a move
    information: Array  # up to the last move
    recent: Array  # the information since then
    evidence: Array  # the best log-likelihood less that of white noise, at the last move
    surprise: Array  # χ² of the last whole stretch, against the estimate before it
    taken: int  # observations
    last_move: int
    unseen: int = 0  # observations from before the bank began
    thinned: bool = False

    def __post_init__(self) -> None:
        self.free: Indices = np.flatnonzero(np.isnan(self.pinned[0]))
        self.limits = _limits(self.grid)
        self._queued: list[tuple[float, float]] = []  # values and steps that the bank still lacks
        self._value, self._step = np.empty((1, 1)), np.empty(1)

    @classmethod
    def at(cls, point: Array, grid: Grid, pinned: Array, bank: Bank) -> "Tracker":
        """With a bank that holds the series so far, and as yet no filter of its own."""
        rows, free = len(point), np.flatnonzero(np.isnan(pinned[0]))
        start = stationary_start(grid.kind, point, free)
        count = int(bank.tally[COUNT])
        score = np.zeros((rows, len(free)))
        nothing = np.zeros((rows, len(free), len(free)))
        evidence, surprise = np.full(rows, np.inf), np.zeros(rows)
        arrays = point.copy(), start, score, nothing, nothing.copy(), evidence, surprise
        return cls(grid, pinned, bank, *arrays, taken=count, last_move=count)

    @classmethod
    def after(cls, x: Array, steps: Array, point: Array, grid: Grid, pinned: Array) -> "Tracker":
        """From the first observations, and their fit."""
        bank = Bank.empty(grid, len(x))
        bank.take(grid, x, steps, 0, x.shape[1])
        bank.close()
        new = cls.at(point, grid, pinned, bank)
        arrays = new.point, new.filter, new.score, new.information
        follow(grid.kind, x, steps, 0, x.shape[1], new.free, *arrays)
        new.evidence = survey(grid, bank, point, pinned).evidence
        return new

    @classmethod
    def from_bank(cls, grid: Grid, pinned: Array, bank: Bank) -> "Tracker":
        """At the bank's best point, for one series that has only now begun to vary."""
        bank.close()
        anywhere = np.column_stack([grid.points(np.zeros((1, 2))), [0.0]])
        new = cls.at(anywhere, grid, pinned, bank)
        new._restart(survey(grid, bank, anywhere, pinned), np.ones(1, dtype=bool))
        new.surprise[:] = np.inf
        return new

    def take(self, x: Array, steps: Array) -> None:
        """Further observations. Both arrays are contiguous, and one step may stand for all."""
        self.flush()
        first, grid = 0, self.grid
        while first < x.shape[1]:
            stretch = math.ceil(GROWTH * self.last_move)
            left = self.last_move + stretch - self.taken
            unwatched = left - WATCHED if self.thinned else 0
            last, seen = scoring.position_after(x, first, unwatched if unwatched > 0 else left)
            arrays = self.point, self.filter, self.score, self.recent
            follow(grid.kind, x, steps, first, last, self.free, *arrays)
            if unwatched > 0:
                self.bank.skip(steps, first, last)
            else:
                self.bank.take(grid, x, steps, first, last, self._weight())
            self.taken += seen
            if seen == left:
                self.bank.close(self._weight())
                self._move(stretch)
            first = last

    def take_one(self, value: float, step: float) -> None:
        """`take` for one value of one series. The bank is quicker on many, so they queue."""
        self._value[0, 0], self._step[0] = value, step
        left = self.last_move + math.ceil(GROWTH * self.last_move) - self.taken
        if left == 1 or len(self._queued) == _QUEUE:
            return self.take(self._value, self._step)
        arrays = self.point, self.filter, self.score, self.recent
        follow(self.grid.kind, self._value, self._step, 0, 1, self.free, *arrays)
        self._queued.append((math.nan if self.thinned and left > WATCHED else value, step))
        self.taken += not math.isnan(value)

    def flush(self) -> None:
        """Bring the bank up to date."""
        if self._queued:
            x, steps = np.array(self._queued).T.copy()
            self.bank.take(self.grid, x[None], steps, 0, len(x), self._weight())
            self._queued = []

    def _weight(self) -> float:
        """How many observations of this stretch each one that the bank sees stands for."""
        return math.ceil(GROWTH * self.last_move) / WATCHED if self.thinned else 1.0

    def outlook(self) -> Array:
        """The estimate now, with the columns that `scoring` names."""
        arrays = self.point, self.filter, self.score, self.information, self.recent
        return scoring.look_ahead(self.free, self.limits, *arrays)

    def _move(self, stretch: int) -> None:
        """To the current estimate, with the filter carried there to first order."""
        self.information *= _KEPT
        self.information += (1 + (1 - _KEPT) * self.last_move / stretch) * self.recent
        self.recent[:] = 0
        outlook = self.outlook()
        estimate = outlook[:, : scoring.ERRORS].copy()
        self.score -= np.matvec(self.information, (estimate - self.point)[:, self.free])
        self.filter[:, 0] = outlook[:, scoring.STATE : scoring.DISTANCE]
        self.point = estimate
        self.surprise = outlook[:, scoring.DISTANCE] / GROWTH
        self.last_move = self.taken
        restarted = self._consult_bank()
        long = GROWTH * self.last_move > WATCHED
        self.thinned = long and not restarted and self._memory_is_known(outlook)

    def _consult_bank(self) -> bool:
        count, weight, squared_weight, _ = self.bank.tally.tolist()
        if count < _FEWEST_TO_JUDGE:
            return False
        surveyed = survey(self.grid, self.bank, self.point, self.pinned)
        missed = squared_weight / weight - weight / (weight + self.unseen)
        wrong = surveyed.lead > _LEAD + _INTERPOLATION_ERROR * weight + _CHANCE_LEAD * missed
        # A bank that began late may lack the evidence that the whole series holds.
        if weight > self.unseen:
            self.evidence = surveyed.evidence
        if not wrong.any():
            return False
        self._restart(surveyed, wrong)
        return True

    def _restart(self, surveyed: Survey, rows: NDArray[np.bool_]) -> None:
        """At the bank's best point, as if the filter had run there all along."""
        kind, point, free = self.grid.kind, surveyed.best[rows], self.free
        _, weight, _, _ = self.bank.tally.tolist()
        latest, spans = self.bank.recalled()
        filters = stationary_start(kind, point, free)
        steps = spans[:1] if (spans == spans[0]).all() else spans
        spent = self.score[rows], self.recent[rows]
        follow(kind, latest[rows], steps, 0, len(spans), free, point, filters, *spent)
        information = expected_information(kind, spans, point, weight)
        self.point[rows], self.filter[rows], self.score[rows] = point, filters, 0
        self.information[rows] = information[:, free[:, None], free]
        self.evidence = surveyed.evidence
        self.taken = self.last_move = self.taken - self.unseen
        self.unseen = 0

    def _memory_is_known(self, outlook: Array) -> bool:
        memory, error = outlook[:, 0], outlook[:, scoring.ERRORS]
        room = (1 - memory**2) / 2 if self.grid.kind == AUTOREGRESSION else memory
        return bool((error < _WELL_KNOWN * room).all())


def _limits(grid: Grid) -> Array:
    """The lowest and the highest value of each coordinate."""
    lowest, highest = (
        (1e-9 - 1, 1 - 1e-9)
        if grid.kind == AUTOREGRESSION
        else (1e-9 / grid.typical, 100 / grid.shortest)
    )
    return np.array([[lowest, 0, 0, -np.inf], [highest, np.inf, np.inf, np.inf]])
