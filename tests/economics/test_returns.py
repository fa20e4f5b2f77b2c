import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from abasto.economics.returns import rates_of_return


def flows_with(rates):
    """The cash flow whose NPV is the product of (1 + r) - (1 + rate)."""
    return np.poly([1 + rate for rate in rates])


def annuity(rate, periods):
    return [-(1 - (1 + rate) ** -periods) / rate, *[1.0] * periods]


@pytest.mark.parametrize("flows", [[], [0, 0], [5], [1, 2, 3], [-1, 0, -3], [10, -20, 11]])
def test_no_rate(flows):
    assert rates_of_return(flows) == []


def test_leading_and_trailing_zeros_do_not_move_the_rate():
    assert rates_of_return([0, 0, -100, 0, 121, 0]) == pytest.approx([0.1])


def test_a_flow_that_only_returns_its_outlay_has_a_rate_of_exactly_zero():
    assert rates_of_return([-0.3, 0.1, 0.2]) == [0.0]


@pytest.mark.parametrize("left", [1e-3, 1e-6, 1e-12])
def test_a_rate_near_minus_one(left):
    (rate,) = rates_of_return([-1, left])
    assert 1 + rate == pytest.approx(left, rel=1e-3)


def test_a_huge_rate():
    assert rates_of_return([-1, 1e9]) == pytest.approx([1e9 - 1])


@pytest.mark.parametrize("rate", [-0.5, 0, 0.05, 0.1, 3])
@pytest.mark.parametrize("times", [2, 3, 4])
def test_a_repeated_rate_is_found_once(rate, times):
    assert rates_of_return(flows_with([rate] * times)) == pytest.approx([rate], abs=1e-4)


def test_two_rates_a_hair_apart_are_both_found():
    assert rates_of_return(flows_with([0.1, 0.10001])) == pytest.approx([0.1, 0.10001], abs=1e-9)


def test_a_near_miss_is_not_a_rate():
    assert rates_of_return([-100, 220, -121.000001]) == []


@pytest.mark.parametrize("periods", [480, 20000])
@pytest.mark.parametrize("rate", [-0.0002, 0.004])
def test_long_annuities(rate, periods):
    assert rates_of_return(annuity(rate, periods)) == pytest.approx([rate])


def test_thousands_of_changes_of_sign():
    # A factor with positive coefficients has no positive root, so it adds no rate.
    noise = np.random.default_rng(1).uniform(0.1, 1, 3000)
    rates = [-0.3, 0.001, 0.02, 0.8]
    assert rates_of_return(np.convolve(flows_with(rates), noise)) == pytest.approx(rates)


@given(st.lists(st.integers(-95, 300), min_size=1, max_size=5, unique=True))
def test_every_planted_rate_is_found(percents):
    rates = sorted(percent / 100 for percent in percents)
    assert rates_of_return(flows_with(rates)) == pytest.approx(rates, abs=1e-5)
