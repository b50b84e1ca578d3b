"""One made-up day, as each program writes it. In the hour to 15:00 UTC: Rn 540, G 54, H 162 and LE 324 W/m²."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from evapolab import read_tower
from evapolab.errors import InputError

CASES = Path(__file__).parent / "cases"
PLACE = {"latitude": -35.4, "longitude": -71.4, "timezone": "UTC-3"}
NOON = "2013-02-15 15:00Z"
TURBULENT = {"h": 162, "le": 324}
ROW = {"rn": 540, "g": 54, **TURBULENT}


def assert_row(tower, expected=ROW, time=NOON):
    assert tower.table.loc[time, list(expected)].to_dict() == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("control_tower.csv", {}, ROW),
        ("stamp_middle.csv", {}, ROW),
        ("ozflux_names.csv", {}, ROW),
        ("header_twice.csv", {}, {"rn": 540, **TURBULENT}),
        ("fluxnet_no_netrad.csv", {}, {"rn": 750 - 150 + 350 - 410}),
        ("eddypro_full_output.csv", {}, {**TURBULENT, "u_star": 0.3, "wind_speed": 2.5}),
        ("eddypro_fluxnet_as_weather.csv", {}, {**TURBULENT, "air_temperature": 298.15}),
        ("reddyproc_output.csv", {}, {**TURBULENT, "air_temperature": 298.15}),
        ("tower_downward_sign.txt", {"stamp": "middle", "flip": ["h", "le"]}, ROW),
        ("tower_downward_sign.txt", {"stamp": "middle", "flip": "H, LE"}, ROW),
    ],
)
def test_each_layout_gives_the_same_hour(name, options, expected):
    assert_row(read_tower(CASES / name, **PLACE, **options), expected)


def test_a_networks_headers_may_be_in_small_letters(tmp_path):
    (tmp_path / "tidied.csv").write_text((CASES / "fluxnet_no_netrad.csv").read_text().lower())
    assert_row(read_tower(tmp_path / "tidied.csv", **PLACE), ROW | {"h": 129.6, "le": 259.2})  # 80 % closed


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("tower_downward_sign.txt", {}, r"H and LE seem to have the other sign.*flip=\[.h., .le.\]"),
        ("fluxnet_all_poorly_filled.csv", {}, "every value.*QC 3"),
        ("control_tower.csv", {"flip": ["wind_speed"]}, "flip cannot be"),
        ("control_tower.csv", {"flip": True}, "flip cannot be"),
    ],
)
def test_refusals_name_the_cause(name, options, message):
    with pytest.raises(InputError, match=message):
        read_tower(CASES / name, **PLACE, **options)


@pytest.mark.parametrize("units", [None, {"le": "W/m²"}])
def test_eddypro_drops_its_worst_grade(units):
    tower = read_tower(CASES / "eddypro_full_output.csv", **PLACE, units=units)
    assert tower.table.index[tower.table["le"].isna()].tolist() == [pd.Timestamp("2013-02-15 17:00Z")]


@pytest.mark.parametrize(
    ("name", "flag", "kept", "dropped"),
    [
        ("eddypro_fluxnet_as_weather.csv", "LE_SSITC_TEST", 1, 2),
        ("eddypro_fluxnet_as_weather.csv", "LE_SSITC_TEST", 6, 7),
        ("reddyproc_output.csv", "LE_fqc", 1, 2),
        ("ozflux_names.csv", "Fe_QCFlag", 30, 2),
    ],
)
def test_quality_flags(name, flag, kept, dropped):
    day = pd.read_csv(CASES / name).assign(**{flag: [kept] * 11 + [dropped] + [kept] * 12})
    tower = read_tower(day, **PLACE)
    assert_row(tower, {"h": 162, "le": np.nan})
    assert tower.table["le"].count() == 23


@pytest.mark.parametrize(
    ("of_h", "of_le", "kept"),
    [
        ([0, 1], [0, 3, 6, 7], 18),
        ([1, 8], [1, 2, 2, 1], 24),
        ([0, 1], [0, 2, 4, 5], 18),
        ([0, 9], [0, 1, 2, 9], 12),
    ],
)
def test_eddypro_has_one_scale_for_all_fluxes(of_h, of_le, kept):
    day = pd.read_csv(CASES / "eddypro_fluxnet_as_weather.csv")
    day = day.assign(H_SSITC_TEST=of_h * 12, LE_SSITC_TEST=of_le * 6)
    assert read_tower(day, **PLACE).table["le"].count() == kept


def test_the_midnight_that_ends_a_year():
    tower = read_tower(CASES / "reddyproc_year_end.txt", **PLACE)
    assert_row(tower, TURBULENT, "2013-12-31 15:00Z")
    assert_row(tower, {"le": -36}, "2014-01-01 03:00Z")
    day = pd.read_csv(CASES / "reddyproc_year_end.txt", sep="\t", skiprows=[1])
    with pytest.raises(InputError, match="2013-doy-366 1:00"):
        read_tower(day.assign(DoY=366), **PLACE)


@pytest.mark.parametrize("names", [("Fsd", "Fsu", "Fld", "Flu"), ("SW_down", "SW_up", "LW_down", "LW_up")])
def test_net_radiation_from_its_parts(names):
    day = pd.read_csv(CASES / "ozflux_names.csv")
    parts = dict(zip(names, (day["Fn"] + 260, 200, 350, 410), strict=True))
    assert_row(read_tower(day.drop(columns="Fn").assign(**parts), **PLACE))
    assert_row(read_tower(day.assign(**parts | {names[1]: 100}), **PLACE))  # a measured Rn comes first
