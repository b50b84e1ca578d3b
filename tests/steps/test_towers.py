import numpy as np
import pytest

from evapolab import steps


@pytest.mark.parametrize(
    ("ts", "air", "percent"), [(19.01, 17.54, 5.69), (23.9, 20.34, 11.38), (18.5, 18.34, 0.61)]
)
def test_pair_variation_gives_the_figures_of_leite_and_brito(ts, air, percent):
    assert steps.pair_variation(ts, air) == pytest.approx(percent, abs=0.005)


def test_the_footprint_grows_fastest_at_its_peak():
    distance = np.arange(0, 300, 0.1)
    growth = np.gradient(steps.footprint_share(distance, 80))
    assert distance[growth.argmax()] == pytest.approx(steps.footprint_peak(80), abs=0.1)


def test_equal_vapour_pressures_give_no_bowen_ratio():
    assert np.isnan(steps.bowen_ratio(0.5, 0.0, 100))
