import pandas as pd
import pytest

from evapolab.analysis.towers.bowen import bowen_tower
from evapolab.errors import InputError

PLACE = {"latitude": -21.7, "longitude": -41.3, "timezone": "UTC-3", "elevation": 0}
MAST = pd.DataFrame(
    {
        "time": ["2024-07-01 12:00", "2024-07-01 12:30"],
        "Rn": 550,
        "G": 50,
        "T_low": [25.5, 23.5],
        "T_high": 25,
    }
)


def test_fluxes_by_hand_and_the_rejected_band():
    tower = bowen_tower(MAST.assign(vapour_pressure_low=2.1, vapour_pressure_high=2.0), **PLACE)
    # β = 0.000665 × 101.3 × 0.5 / 0.1 = 0.3368, then −1.01
    assert tower.table.iloc[0][["h", "le"]].tolist() == pytest.approx([126.0, 374.0], abs=0.05)
    assert tower.table.iloc[1][["h", "le"]].isna().all()
    assert "1 were rejected" in tower.notes[-1]


def test_relative_humidity():
    # FAO-56, table 2.3: saturation is 3.263 kPa at 25.5 °C and 3.168 at 25
    tower = bowen_tower(MAST.assign(RH_low=62, RH_high=60), **PLACE)
    assert tower.table["bowen_ratio"].iloc[0] == pytest.approx(0.03368 / (2.0231 - 1.9008), abs=0.002)


@pytest.mark.parametrize(
    ("given", "message"),
    [({}, "humidity_low"), ({"elevation": None}, "station's elevation in metres"), ({"reject": 1}, "two")],
)
def test_refusals(given, message):
    with pytest.raises(InputError, match=message):
        bowen_tower(MAST, **PLACE | given)
