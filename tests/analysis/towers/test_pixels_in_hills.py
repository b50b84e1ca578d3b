"""In a table of pixels, an anchor has the air of its own elevation."""

import pandas as pd
from pytest import approx

from evapolab.analysis import model_pixels

BANDS = {"blue": 0.08, "green": 0.12, "red": 0.16, "nir": 0.22, "swir1": 0.3, "swir2": 0.25}
AIR = {"air_temperature": 300, "vapour_pressure": 1.2, "wind_speed": 3, "shortwave_daily": 320}


def test_a_pixel_under_a_high_hot_anchor_has_denser_air():
    """The two are alike but for their height, so they share dT and rah, and H goes with the pressure.

    That is 101.3 kPa at sea level and 81.8 at 1,800 m (FAO-56, example 2). At the anchor, H is Rn − G.
    """
    row = {"time": "2020-07-15T17:00:00Z", "latitude": 41.2, "longitude": -96.5, **AIR, **BANDS}
    row |= {f"hot_{band}": value for band, value in BANDS.items()}
    row |= {"ts": 319, "hot_ts": 319, "hot_elevation": 1800, "cold_ts": 299, "cold_ndvi": 0.85}
    found = model_pixels(pd.DataFrame([row | {"elevation": z} for z in (1800, 0)]), "sebal")
    high, low = found.itertuples()
    assert (high.h, low.h) == approx((high.rn - high.g, (high.rn - high.g) * 101.3 / 81.8), rel=2e-3)
