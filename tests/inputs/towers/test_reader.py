import numpy as np
import pandas as pd
import pytest

from evapolab import samples
from evapolab.errors import InputError
from evapolab.inputs.towers.reader import read_tower

PLACE = {"latitude": -15.9, "longitude": -47.9, "timezone": "UTC-3"}


def network(**columns):
    stamps = {"TIMESTAMP_START": [202407011200, 202407011230], "TIMESTAMP_END": [202407011230, 202407011300]}
    return pd.DataFrame(stamps | columns)


def test_twitchell_keeps_the_values_of_its_file_on_the_utc_clock():
    sample = samples.load("twitchell")
    (tower,) = sample.towers
    raw = pd.read_csv(tower.files[0], comment="#", index_col="TIMESTAMP_END").loc[201707011200]
    row = tower.table.loc["2017-07-01 20:00Z"]
    assert (
        row[["rn", "g", "h", "le", "wind_direction"]].tolist()
        == raw[["NETRAD", "G", "H", "LE", "WD"]].tolist()
    )
    assert (len(tower.table), tower.height, tower.elevation, tower.simulated) == (92 * 48, 2.8, -9, False)
    assert sample.weather.table.loc["2017-07-01 20:00Z", "shortwave"] == raw["SW_IN"]
    assert not any("noon" in note or "sign" in note for note in tower.notes)
    assert any("before solar noon" in note for note in read_tower(tower.files[0], timezone="UTC").notes)


def test_ameriflux_positions_plates_and_gap_filling():
    table = network(
        NETRAD_1_2_1=400, NETRAD_1_1_1=500, G_1_1_1=40, G_2_1_1=[60, -9999], G_1_2_1=5,
        H=-9999, H_PI_F=100, LE_1_1_1=300, LE_PI_F=333,
    )  # fmt: skip
    tower = read_tower(table, **PLACE)
    assert tower.table.to_numpy().tolist() == [[500, 50, 100, 300], [500, 40, 100, 300]]
    assert tower.table.index[0] == pd.Timestamp("2024-07-01 15:30Z")
    assert "H was taken from H_PI_F." in tower.notes
    assert read_tower(table, **PLACE, columns={"le": "LE_PI_F"}).table["le"].iloc[0] == 333


def test_fluxnet_flags_are_obeyed_and_closed_fluxes_left():
    tower = read_tower(network(LE_CORR=400, LE_F_MDS=300, LE_F_MDS_QC=[1, 2], TA_F=20), **PLACE)
    np.testing.assert_equal(tower.table["le"].to_numpy(), [300, np.nan])
    assert tower.table["air_temperature"].iloc[0] == 293.15
    assert tower.table["rn"].isna().all()


@pytest.mark.parametrize(
    "header",
    [
        "Data;Hora;Saldo de radiação (W/m²);Fluxo de calor no solo;Calor sensível;Calor latente;u*;Dir vento (°)",
        "Fecha;Hora;Radiación neta;Flujo de calor del suelo;Calor sensible;Calor latente;u* (m/s);Dirección viento",
        "date;time;Rn_Avg;G (W m-2);H;LE;friction velocity;WD",
    ],
)
def test_plain_tables(tmp_path, header):
    path = tmp_path / "cana.csv"
    rows = "".join(f"25/07/2024;{time};500,5;50;100;300;0,4;350\n" for time in ("12:00", "12:30"))
    title = (
        "# Simulated tower\n# latitude: -15.9\n# longitude: -47.9\n# timezone: UTC-3\n# canopy_height: 2\n"
    )
    path.write_text(f"{title}{header}\n{rows}", encoding="cp1252")
    tower = read_tower(path)
    assert tower.table.iloc[0].to_dict() == {
        "rn": 500.5, "g": 50, "h": 100, "le": 300, "u_star": 0.4, "wind_direction": 350,
    }  # fmt: skip
    assert (tower.name, tower.simulated, tower.canopy_height, tower.height) == ("cana", True, 2, None)


def test_plain_plates_are_averaged():
    table = pd.DataFrame({"time": ["2024-07-01 12:00", "2024-07-01 12:30"], "G1": 40, "G2": 60})
    assert read_tower(table, **PLACE).table["g"].tolist() == [50, 50]


@pytest.mark.parametrize(
    ("table", "given", "message"),
    [
        (network(LE=300), {"timezone": None}, "timezone: the clock"),
        (network(LE=300), {"timezone": "America/Los_Angeles"}, "UTC-08:00"),
        (network(LE=300), {"height": -2}, "height"),
        (network(LE_CORR=300), {}, "no values recognised"),
        (
            pd.DataFrame({"time": ["2024-07-01 12:00", "2024-07-01 15:00"], "LE": 90}),
            {},
            "over an hour apart",
        ),
        (network(LE=300), {"columns": {"et": "LE"}}, "several rows a day"),
        (pd.DataFrame({"time": ["2024-07-01 12:00", "2024-07-01 12:30"], "Rn": 0.9}), {}, "unit"),
    ],
)
def test_refusals(table, given, message):
    with pytest.raises(InputError, match=message):
        read_tower(table, **PLACE | given)
