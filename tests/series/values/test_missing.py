import numpy as np
import pytest

RNG = np.random.default_rng(2)
SERIES = {
    "levels": RNG.normal(20, 2, 200).round(2),
    "anomalies": RNG.normal(0, 0.4, 200).round(2),
    "flows": RNG.lognormal(7, 1, 200).round(),
    "rain": (RNG.exponential(5, 200) * (RNG.random(200) < 0.4)).round(1),
    "counts": RNG.poisson(0.7, 200) * 1.0,
    "pressures": RNG.normal(1013, 8, 200).round(1),
}


def file_of(values):
    return "t,x\n" + "".join(f"{t},{value}\n" for t, value in enumerate(values))


def coded(name, code, count):
    values = SERIES[name].copy()
    values[10 : 10 + count] = code
    return values


@pytest.mark.parametrize("count", [1, 7, 150])
@pytest.mark.parametrize(
    ("name", "code"),
    [
        *(("levels", code) for code in (-999, -99.99, -1, 99.9, 9999, -7999, 32767, 9.96921e36)),
        *(("levels", code) for code in (-99.9000015, -3.4028235e38, 1e20, -888, 99)),
        *(("anomalies", code) for code in (-9.99, -99, 999, -9)),
        *(("flows", code) for code in (-999, -9, -1, 999999)),
        *(("rain", code) for code in (-1, -9.9, 999.9)),
        *(("counts", code) for code in (-1, -99, 99)),
        ("pressures", 9999.0),
    ],
)
def test_a_code_is_refused_until_it_is_settled(read, name, code, count):
    text = file_of(coded(name, code, count))
    with pytest.raises(ValueError, match=r"line 12.*--missing") as refusal:
        read(text)
    advice = str(refusal.value).split("--missing ")[1].strip(", or")
    np.testing.assert_array_equal(read(text, missing=[advice]).series, coded(name, np.nan, count))
    np.testing.assert_array_equal(read(text, missing=["none"]).series, coded(name, code, count))


@pytest.mark.parametrize(("name", "code"), [("levels", -200), ("pressures", 0), ("levels", 85)])
def test_any_number_that_piles_up_far_from_the_rest_is_refused(read, name, code):
    with pytest.raises(ValueError, match=f"--missing {code},"):
        read(file_of(coded(name, code, 5)))


def test_two_codes_are_named_at_once(read):
    values = coded("levels", -999, 3)
    values[50] = -99.9
    with pytest.raises(ValueError, match=r"--missing -999 --missing -99\.9,"):
        read(file_of(values))


def test_a_code_within_the_range_gets_a_warning(read):
    assert "--missing 999.9" in read(file_of(coded("pressures", 999.9, 20))).notes[0]


@pytest.mark.parametrize(
    "values",
    [
        *SERIES.values(),
        np.minimum(RNG.normal(85, 8, 200).round(), 99),
        np.maximum(RNG.normal(0, 0.4, 200).round(2), -1),
        RNG.choice([-1, 0, 1], 200),
        RNG.choice([-1, 1], 200),
        np.r_[-1, 0, 0, RNG.integers(1, 9, 100)],
        np.r_[99.9, RNG.uniform(80, 99.8, 100).round(1)],
        1e25 * SERIES["levels"],
    ],
)
def test_readings_that_only_resemble_a_code_are_read(read, values):
    np.testing.assert_array_equal(read(file_of(values)).series, values)


def test_a_code_is_not_applied_to_the_time(read):
    assert list(read("t,x\n-1,2\n0,-1\n1,3\n", missing=["-1"]).series.dropna().index) == [-1, 1]
