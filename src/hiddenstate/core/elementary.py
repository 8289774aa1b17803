"""Elementary functions that the compiler can apply to several numbers at once.

Without AVX-512, NumPy takes double precision one number at a time, which is five times slower.
"""

import math

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.compiling.kernels import entry, inlined

# Adding this rounds to a whole number n, and leaves n + 1023, the exponent of 2ⁿ, in the last bits.
_ROUNDER = 1.5 * 2.0**52 + 1023
# log 2 in two parts. The first has so few digits that its multiples are exact: Cody and Waite.
_LOG_2_HIGH, _LOG_2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_TAYLOR = tuple(1 / math.factorial(power) for power in range(16))
_FRACTION_BITS = 52
_BITS_OF_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_BITS_OF_ROUNDER = int(np.float64(_ROUNDER).view(np.int64))


@entry
def exponentiate(values: Array) -> None:
    """In place, to the last digit or two, for a flat array with values between −700 and 700."""
    for i in range(len(values)):
        rounded = values[i] * (1 / math.log(2)) + _ROUNDER
        doublings = rounded - _ROUNDER
        rest = values[i] - doublings * _LOG_2_HIGH - doublings * _LOG_2_LOW
        square = rest * rest
        # The even and the odd powers do not wait for each other.
        even = odd = 0.0
        for power in range(12, -1, -2):
            even = even * square + _TAYLOR[power]
            odd = odd * square + _TAYLOR[power + 1]
        power_of_two = np.int64(np.float64(rounded).view(np.int64) << _FRACTION_BITS).view(
            np.float64
        )
        values[i] = (even + odd * rest) * power_of_two


@inlined
def logarithm(value: float) -> float:
    """To the last digit or two, for a value between 1e-307 and 1e307. NaN stays NaN.

    The value is 2ⁿm, with m between √½ and √2, and log m = 2 atanh((m − 1)/(m + 1)).
    """
    bits = np.float64(value).view(np.int64)
    # With the bias added, the shift and the conversion need no instructions for signed numbers.
    shifted = np.uint64(bits - _BITS_OF_ROOT_HALF + (1023 << _FRACTION_BITS))
    exponent = np.int64(shifted >> np.uint64(_FRACTION_BITS)) - 1023
    doublings = np.int64(_BITS_OF_ROUNDER + exponent).view(np.float64) - _ROUNDER
    rest = np.int64(bits - (exponent << _FRACTION_BITS)).view(np.float64)
    ratio = (rest - 1) / (rest + 1)
    square, series = ratio * ratio, 0.0
    for power in range(19, 0, -2):
        series = series * square + 2 / power
    return doublings * _LOG_2_HIGH + (doublings * _LOG_2_LOW + ratio * series) + 0 * value


@entry
def take_logarithms(rows: Array, count: int) -> None:
    """In place, of the first `count` values in each row."""
    for row in range(len(rows)):
        values = rows[row]
        for i in range(count):
            values[i] = logarithm(values[i])


@inlined
def on_circle(turns: float) -> tuple[float, float]:
    """The cosine and the sine of 2π × turns, to 1e-9, for turns between 0 and 1."""
    half_angle = math.pi * (turns - 0.5)
    square = half_angle * half_angle
    cosine = sine = 0.0
    for power in range(14, -1, -2):
        cosine = _TAYLOR[power] - cosine * square
        sine = _TAYLOR[power + 1] - sine * square
    sine *= half_angle
    return sine * sine - cosine * cosine, -2 * sine * cosine
