"""The compiled Kalman recursion, on floats or on dual numbers.

It takes one output at a time, so any of them may be missing: Durbin and Koopman (2012), §6.4.
The mean has a column for the data, one for each unknown direction of the start, and one for each
regressor. The columns share their gains, and the products of their innovations give the unknown
coefficients exactly: de Jong (1991).
"""

import math
from typing import NamedTuple

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.compiling.kernels import entry, inlined, inner, spliced
from hiddenstate.core.kalman.general.duals import (
    ZERO,
    Number,
    chain,
    slope_count,
    slope_of,
    slope_size,
    value_of,
)
from hiddenstate.core.kalman.general.matrices import (
    Matrix,
    Store,
    carve,
    copy,
    get,
    put,
    sheet,
    unpack,
    width,
)
from hiddenstate.core.kalman.general.transitions import (
    Motion,
    block_of,
    discretise,
    find_blocks,
    motion_in,
    motion_shapes,
    prepare,
)

# Once the covariance moves by less than this, the gains are kept until a gap or a change.
_SETTLED = 1e-14
_CHECK_EVERY, _FORGET_EVERY = 16, 64
# With less noise than this share of an innovation, the plain update would lose its digits.
_TINY_NOISE = 1e-4
# A logarithm is slow, so the determinant is kept as a product while that is in range.
_HUGE = 1e100


class Packed(NamedTuple):
    """A `StateSpace`, with the matrices of successive steps one below the other."""

    transition: Matrix
    shock_cov: Matrix
    observe: Matrix
    noise_cov: Matrix
    offset: Matrix
    start_mean: Matrix  # (states, columns)
    start_cov: Matrix


class Record(NamedTuple):
    x: Matrix  # (time, outputs); NaN is a gap
    known_var: Matrix  # (time, outputs), or no rows
    regressors: Matrix  # (time × outputs, any number); they are the last columns
    weights: Matrix  # (1, columns): the combination whose information is wanted
    steps: Matrix  # (time, 1); no rows in discrete time, and one if they are all equal
    derivatives: int
    start_at_first: bool
    restart: bool  # whether a new series begins after each stop
    correlated: bool  # whether the noises of two outputs are


class Work(NamedTuple):
    """The first five are reported at each stop."""

    mean: Matrix  # (states, columns)
    cov: Matrix
    products: Matrix  # of the columns' standardised innovations
    sums: Matrix  # the log-determinant, and the number of observations
    information: Matrix  # a row for each parameter, held in the slopes
    moved_mean: Matrix
    moved_cov: Matrix
    earlier_cov: Matrix
    observe: Matrix  # these three are for the present step, with the noises made independent
    noise_cov: Matrix
    innovations: Matrix  # (outputs, columns); first the data
    gains: Matrix  # (outputs, states)
    spreads: Matrix  # for each output, the innovation's variance, its inverse and its log's slopes
    cross: Matrix  # (1, states)


def room_shapes(
    states: int, outputs: int, columns: int, derivatives: int
) -> tuple[tuple[int, int], ...]:
    """Those of a `Motion`, and then of `Work`."""
    square, by_state = (states, states), (outputs, states)
    return (
        *motion_shapes(states),
        *((states, columns), square, (columns, columns), (1, 2), (derivatives, 1)),
        *((states, columns), square, square, by_state, (outputs, outputs)),
        *((outputs, columns), by_state, (outputs, 3), (1, states)),
    )


@entry
def run_batch(
    store: Store,
    layout: Indices,
    room: Store,
    room_layout: Indices,
    sheets: tuple[Array, ...],
    settings: tuple[int, bool, bool, bool],
    pairs: Indices,
    stops: Indices,
    out: Array,
    trace: Array,
) -> None:
    """For each pair of a series and a system, a row of `out` for each stop.

    `sheets` and `settings` are the fields of `Record`. If `trace` has rows, it gets what the
    smoother needs.
    """
    x, known_var, regressors, weights, steps = sheets
    motion = motion_in(room, room_layout)
    work = Work(
        carve(room, 0, room_layout, 7),
        carve(room, 0, room_layout, 8),
        carve(room, 0, room_layout, 9),
        carve(room, 0, room_layout, 10),
        carve(room, 0, room_layout, 11),
        carve(room, 0, room_layout, 12),
        carve(room, 0, room_layout, 13),
        carve(room, 0, room_layout, 14),
        carve(room, 0, room_layout, 15),
        carve(room, 0, room_layout, 16),
        carve(room, 0, room_layout, 17),
        carve(room, 0, room_layout, 18),
        carve(room, 0, room_layout, 19),
        carve(room, 0, room_layout, 20),
    )
    for index in range(len(pairs)):
        series, system = pairs[index, 0], pairs[index, 1]
        model = Packed(
            carve(store, system, layout, 0),
            carve(store, system, layout, 1),
            carve(store, system, layout, 2),
            carve(store, system, layout, 3),
            carve(store, system, layout, 4),
            carve(store, system, layout, 5),
            carve(store, system, layout, 6),
        )
        shared = sheet(known_var, 0), sheet(regressors, 0), sheet(weights, 0), sheet(steps, 0)
        record = Record(
            sheet(x, series),
            shared[0],
            shared[1],
            shared[2],
            shared[3],
            settings[0],
            settings[1],
            settings[2],
            settings[3],
        )
        _run(model, record, stops, motion, work, sheet(out, index), sheet(trace, 0))


@spliced
def _run(
    model: Packed,
    record: Record,
    stops: Indices,
    motion: Motion,
    work: Work,
    out: Matrix,
    trace: Matrix,
) -> None:
    x, steps = record.x, record.steps
    states, outputs = len(work.cov), width(x)
    moves = len(model.transition) > states or len(model.shock_cov) > states
    looks = len(model.observe) > outputs or len(model.noise_cov) > outputs
    find_blocks(model.transition, model.shock_cov, motion.blocks)
    if len(steps):
        prepare(model.transition, model.shock_cov, motion)
    _begin(model, work)
    t, began, last_step, alike, settled = ZERO, ZERO, math.nan, ZERO, False
    for row in range(len(stops)):
        determinant = 1.0
        while t < stops[row]:
            if settled and outputs == 1 and len(steps) <= 1 and not len(trace):
                t = _coast(model.offset, record, motion, work, t, stops[row])
                if t == stops[row]:
                    break
            changed = t == 0 or moves or looks
            if len(steps):
                step = get(steps, t if len(steps) > 1 else 0, 0)
                if step != last_step:
                    discretise(model.transition, model.shock_cov, step, motion)
                    last_step, changed = step, True
            elif t == 0 or moves:
                _at_step(model.transition, t, motion.transition)
                _at_step(model.shock_cov, t, motion.shock_cov)
            if t == 0 or looks or record.correlated:
                _at_step(model.observe, t, work.observe)
                _at_step(model.noise_cov, t, work.noise_cov)
            regular = _read(model, record, t, work)
            alike = alike + 1 if regular and not changed else 0
            settled = settled and alike > 0
            advances = t > began or not record.start_at_first
            if advances:
                _predict_mean(motion, work)
            if advances and not settled:
                _predict_cov(motion, work)
                if alike % _CHECK_EVERY == _CHECK_EVERY - 1:
                    copy(work.cov, ZERO, work.earlier_cov)
            settles = (
                not settled
                and alike > 0
                and alike % _CHECK_EVERY == 0
                and _is_still(work.cov, work.earlier_cov)
            )
            for output in range(outputs):
                if math.isnan(get(x, t, output)):
                    continue
                if not settled:
                    _update_cov(output, _known_var(record, t, output), work)
                _update_mean(output, record, work)
                determinant *= value_of(get(work.spreads, output, 0))
                if not 1 / _HUGE < determinant < _HUGE:
                    put(work.sums, 0, 0, get(work.sums, 0, 0) + math.log(determinant))
                    determinant = 1.0
            settled = settled or settles
            if len(trace):
                _keep(motion, work, trace, t)
            t += 1
            if t % _FORGET_EVERY == 0:
                _forget_the_faded(work.mean)
        put(work.sums, 0, 0, get(work.sums, 0, 0) + math.log(determinant))
        _report(work, record.derivatives, out, row)
        if record.restart:
            _begin(model, work)
            began, alike, settled = t, ZERO, False


@inner
def _begin(model: Packed, work: Work) -> None:
    copy(model.start_mean, ZERO, work.mean)
    copy(model.start_cov, ZERO, work.cov)
    for sums in (work.products, work.sums, work.information):
        for i in range(len(sums)):
            for j in range(width(sums)):
                put(sums, i, j, 0.0)


@inlined
def _at_step(source: Matrix, t: int, target: Matrix) -> None:
    copy(source, t * len(target) if len(source) > len(target) else 0, target)


@inlined
def _known_var(record: Record, t: int, output: int) -> float:
    return get(record.known_var, t, output) if len(record.known_var) else 0.0


@inlined
def _read(model: Packed, record: Record, t: int, work: Work) -> bool:
    """Put the step's data in place. Says whether it is whole, with the last step's error bars."""
    outputs, columns = len(work.innovations), width(work.innovations)
    first_regressor = columns - width(record.regressors)
    regular = True
    for output in range(outputs):
        value = get(record.x, t, output)
        offset = get(model.offset, t if len(model.offset) > 1 else 0, output)
        put(work.innovations, output, 0, value - offset)
        for column in range(1, columns):
            given = 0.0
            if column >= first_regressor:
                given = get(record.regressors, t * outputs + output, column - first_regressor)
            put(work.innovations, output, column, given)
        same = _known_var(record, t, output) == _known_var(record, max(t - 1, 0), output)
        regular = regular and same and not math.isnan(value)
    if record.correlated:
        _decorrelate(record, t, work.observe, work.noise_cov, work.innovations)
    return regular


@inner
def _decorrelate(record: Record, t: int, observe: Matrix, noise: Matrix, data: Matrix) -> None:
    """Gaussian elimination on the noise's covariance, among the outputs that are present."""
    for first in range(len(noise)):
        pivot = get(noise, first, first) + _known_var(record, t, first)
        if math.isnan(get(record.x, t, first)) or value_of(pivot) <= 0:
            continue
        for later in range(first + 1, len(noise)):
            share = get(noise, later, first) / pivot
            for rows in (observe, noise, data):
                for j in range(width(rows)):
                    put(rows, later, j, get(rows, later, j) - share * get(rows, first, j))


@inlined
def _predict_mean(motion: Motion, work: Work) -> None:
    for column in range(width(work.mean)):
        for i in range(len(work.mean)):
            total = 0.0
            first, end = block_of(motion.blocks, i)
            for k in range(first, end):
                total += get(motion.transition, i, k) * get(work.mean, k, column)
            put(work.moved_mean, i, 0, total)
        for i in range(len(work.mean)):
            put(work.mean, i, column, get(work.moved_mean, i, 0))


@inlined
def _predict_cov(motion: Motion, work: Work) -> None:
    """P becomes FPF′ + Q."""
    transition, blocks, cov, moved = motion.transition, motion.blocks, work.cov, work.moved_cov
    for i in range(len(cov)):
        first, end = block_of(blocks, i)
        _row_times_rows(transition, i, first, end, cov, ZERO, end, moved)
    for i in range(len(cov)):
        first, end = block_of(blocks, i)
        _row_times_rows(transition, i, first, end, moved, i, len(cov), cov)
        for j in range(i, len(cov)):
            total = get(cov, i, j) + get(motion.shock_cov, i, j)
            put(cov, i, j, total)
            put(cov, j, i, total)


@inlined
def _row_times_rows(
    left: Matrix, i: int, first: int, end: int, right: Matrix, j: int, stop: int, out: Matrix
) -> None:
    """Part of row i of left·right′, from j to `stop`. Only first..end of that row of `left` count.

    Four sums at once do not wait for each other, which makes a large system twice as fast.
    """
    while j + 4 <= stop:
        a = b = c = d = 0.0
        for k in range(first, end):
            factor = get(left, i, k)
            a, b = a + factor * get(right, j, k), b + factor * get(right, j + 1, k)
            c, d = c + factor * get(right, j + 2, k), d + factor * get(right, j + 3, k)
        put(out, i, j, a)
        put(out, i, j + 1, b)
        put(out, i, j + 2, c)
        put(out, i, j + 3, d)
        j += 4
    for rest in range(j, stop):
        total = 0.0
        for k in range(first, end):
            total += get(left, i, k) * get(right, rest, k)
        put(out, i, rest, total)


@inlined
def _update_cov(output: int, known_var: float, work: Work) -> None:
    """The gain K = Ph/S of one output h, where S = h′Ph + R, and P − KSK′."""
    cov, cross, gains, observe = work.cov, work.cross, work.gains, work.observe
    noise_var = get(work.noise_cov, output, output) + known_var
    spread = noise_var
    for i in range(len(cov)):
        total = 0.0
        for j in range(len(cov)):
            total += get(cov, i, j) * get(observe, output, j)
        put(cross, 0, i, total)
        spread += total * get(observe, output, i)
    if not value_of(spread) > 0:
        spread = spread * math.nan
    precision = 1.0 / spread
    put(work.spreads, output, 0, spread)
    put(work.spreads, output, 1, precision)
    put(work.spreads, output, 2, chain(spread, 0.0, value_of(precision)))
    for i in range(len(cov)):
        gain = get(cross, 0, i) * precision
        put(gains, output, i, gain)
        for j in range(i + 1):
            total = get(cov, i, j) - gain * get(cross, 0, j)
            put(cov, i, j, total)
            put(cov, j, i, total)
    if value_of(noise_var) < _TINY_NOISE * value_of(spread):
        # Joseph's form, as a correction: the new Ph must equal KR, and `cross` is what it lacks.
        excess = 0.0
        for i in range(len(cov)):
            total = 0.0
            for j in range(len(cov)):
                total += get(cov, i, j) * get(observe, output, j)
            total -= get(gains, output, i) * noise_var
            put(cross, 0, i, total)
            excess += total * get(observe, output, i)
        for i in range(len(cov)):
            gain = get(gains, output, i)
            rest = get(cross, 0, i) - gain * excess
            for j in range(i + 1):
                total = get(cov, i, j) - gain * get(cross, 0, j) - rest * get(gains, output, j)
                put(cov, i, j, total)
                put(cov, j, i, total)


@inlined
def _update_mean(output: int, record: Record, work: Work) -> None:
    """Also adds the innovations to the sums, and their slopes to the information."""
    mean, innovations = work.mean, work.innovations
    precision, log_spread = get(work.spreads, output, 1), get(work.spreads, output, 2)
    residual = 0.0
    for column in range(width(mean)):
        innovation = get(innovations, output, column)
        for i in range(len(mean)):
            innovation -= get(work.observe, output, i) * get(mean, i, column)
        for i in range(len(mean)):
            put(mean, i, column, get(mean, i, column) + get(work.gains, output, i) * innovation)
        _add_products(innovation, precision, output, column, innovations, work.products)
        residual += get(record.weights, 0, column) * innovation
    put(work.sums, 0, 0, get(work.sums, 0, 0) + log_spread)
    put(work.sums, 0, 1, get(work.sums, 0, 1) + 1.0)
    _add_information(residual, value_of(precision), record.derivatives, work.information)
    _add_information(log_spread, 1 / 2, record.derivatives, work.information)


@inner
def _coast(
    offset: Matrix, record: Record, motion: Motion, work: Work, first: int, stop: int
) -> int:
    """The steps of one output while its gain is settled, as far as a gap. Returns where it ended.

    This is `_predict_mean` and `_update_mean` in one, with all that is constant taken out.
    """
    transition = motion.transition
    gains = work.gains
    ahead = work.cross
    innovations = work.innovations
    mean, moved = work.mean, work.moved_mean
    states, columns = len(mean), width(mean)
    for j in range(states):
        total = 0.0
        for i in range(states):
            total += get(work.observe, 0, i) * get(transition, i, j)
        put(ahead, 0, j, total)
    precision, log_spread = get(work.spreads, 0, 1), get(work.spreads, 0, 2)
    first_regressor = columns - width(record.regressors)
    known_var, t = _known_var(record, first - 1, ZERO), first
    while (
        t < stop
        and not math.isnan(get(record.x, t, 0))
        and _known_var(record, t, ZERO) == known_var
    ):
        residual = 0.0
        for column in range(columns):
            innovation = 0.0
            if column == 0:
                innovation = get(record.x, t, 0) - get(offset, t if len(offset) > 1 else 0, 0)
            elif column >= first_regressor:
                innovation = get(record.regressors, t, column - first_regressor)
            for i in range(states):
                innovation -= get(ahead, 0, i) * get(mean, i, column)
            for i in range(states):
                total = 0.0
                for k in range(states):
                    total += get(transition, i, k) * get(mean, k, column)
                put(moved, i, column, total + get(gains, 0, i) * innovation)
            _add_products(innovation, precision, ZERO, column, innovations, work.products)
            residual += get(record.weights, 0, column) * innovation
        _add_information(residual, value_of(precision), record.derivatives, work.information)
        mean, moved, t = moved, mean, t + 1
        if t % _FORGET_EVERY == 0:
            _forget_the_faded(mean)
    count = t - first
    copy(mean, ZERO, work.mean)
    log_spread += math.log(value_of(get(work.spreads, 0, 0)))
    put(work.sums, 0, 0, get(work.sums, 0, 0) + count * log_spread)
    put(work.sums, 0, 1, get(work.sums, 0, 1) + count)
    _add_information(log_spread, count / 2, record.derivatives, work.information)
    return t


@inlined
def _add_products(
    innovation: Number,
    precision: Number,
    output: int,
    column: int,
    innovations: Matrix,
    products: Matrix,
) -> None:
    put(innovations, output, column, innovation)
    weighted = innovation * precision
    for other in range(column + 1):
        product = weighted * get(innovations, output, other)
        put(products, column, other, get(products, column, other) + product)


@inlined
def _add_information(number: Number, weight: float, derivatives: int, information: Matrix) -> None:
    """The outer product of the number's slopes, times the weight."""
    for j in range(min(derivatives, slope_count(number))):
        put(information, j, 0, get(information, j, 0) + (slope_of(number, j) * weight) * number)


@inner
def _is_still(cov: Matrix, earlier: Matrix) -> bool:
    """Whether the predicted covariance and its slopes are those of the step before."""
    slopes = slope_changes = 0.0
    for i in range(len(cov)):
        for j in range(i + 1):
            scale = math.sqrt(abs(value_of(get(cov, i, i)) * value_of(get(cov, j, j))))
            change = get(cov, i, j) - get(earlier, i, j)
            if not abs(value_of(change)) <= _SETTLED * scale:
                return False
            if scale > 0:
                slopes += slope_size(get(cov, i, j)) / scale
                slope_changes += slope_size(change) / scale
    return slope_changes <= _SETTLED * slopes


@inner
def _forget_the_faded(mean: Matrix) -> None:
    """The start's columns decay, and arithmetic on the very smallest floats is slow."""
    for i in range(len(mean)):
        for column in range(1, width(mean)):
            number = get(mean, i, column)
            if abs(value_of(number)) + slope_size(number) < 1 / _HUGE:
                put(mean, i, column, 0.0)


@inner
def _keep(motion: Motion, work: Work, trace: Matrix, t: int) -> None:
    position = ZERO
    for matrix in (motion.transition, work.observe, work.gains, work.innovations, work.spreads):
        position = unpack(matrix, ZERO, trace, t, position)


@inner
def _report(work: Work, derivatives: int, out: Matrix, row: int) -> None:
    for i in range(len(work.products)):
        for j in range(i):
            put(work.products, j, i, get(work.products, i, j))
    position = ZERO
    for matrix in (work.mean, work.cov, work.products, work.sums, work.information):
        position = unpack(matrix, derivatives, out, row, position)
