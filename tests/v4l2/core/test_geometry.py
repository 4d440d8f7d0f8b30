from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from v4lkit import FormatError
from v4lkit.v4l2 import IntervalRange, Size, SizeRange
from v4lkit.v4l2._core.geometry import as_rect, as_size, interval_for


@given(st.integers(1, 50), st.integers(0, 200), st.integers(1, 17), st.integers(0, 400))
def test_nearest_size_is_the_nearest_of_all(low, span, step, wanted):
    sizes = SizeRange(Size(low, low), Size(low + span, low + span), Size(step, step))
    every = range(low, low + span + 1, step)
    found = sizes.nearest((wanted, wanted)).width
    assert found in every
    assert abs(found - wanted) == min(abs(each - wanted) for each in every)
    assert ((wanted, wanted) in sizes) == (wanted in every)


def test_nearest_interval():
    stepped = IntervalRange(Fraction(1, 60), Fraction(1, 10), Fraction(1, 60))
    assert stepped.nearest(Fraction(1, 25)) == Fraction(1, 30)
    assert stepped.nearest(Fraction(1)) == Fraction(1, 10)
    assert Fraction(1, 25) not in stepped
    assert Fraction(1, 25) in IntervalRange(Fraction(1, 60), Fraction(1, 10), None)


@pytest.mark.parametrize(
    ("fps", "interval"),
    [(30, (1, 30)), (0.5, (2, 1)), (12.5, (2, 25)), (Fraction(30000, 1001), (1001, 30000))],
)
def test_a_rate_becomes_its_interval(fps, interval):
    assert tuple(interval_for(fps).values()) == interval


@pytest.mark.parametrize("fps", [0, -1, float("nan"), float("inf"), "30", None, 1e12])
def test_impossible_rates_are_refused(fps):
    with pytest.raises(FormatError, match="fps must be"):
        interval_for(fps)


@pytest.mark.parametrize(
    "value", [(1,), (-1, 2), (1.5, 2), "640x480", 7, (2**40, 1), (0, 0, -1, 1)]
)
def test_impossible_sizes_and_rectangles_are_refused(value):
    for check in (as_size, as_rect):
        with pytest.raises(FormatError, match="is not a"):
            check(value)
