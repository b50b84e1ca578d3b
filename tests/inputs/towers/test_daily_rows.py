"""Daily towers and lysimeters."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evapolab as ev

PLACE = {"latitude": 41.1651, "longitude": -96.4766}
DATES = ["2024-07-13", "2024-07-14"]
MM = 86400 / 2.4538e6  # for 1 W/m² over a day at 20 °C


def et_of(tower, **settings):
    return ev.analysis.close_balance(tower, **settings).days["et"].rename(str)


def read(dates=DATES, given=None, **columns):
    return ev.read_tower(pd.DataFrame({"date": dates, **columns}), **PLACE | (given or {}))


def fluxnet(stamps=(20240713, 20240714, 20240715), **columns):
    table = {"TIMESTAMP": stamps, "TA_F": 30, "LE_F_MDS": 100, "LE_F_MDS_QC": [1, 0.9, 0.2], "LE_CORR": 125}
    return pd.DataFrame(table | columns)


@pytest.mark.parametrize(
    "header",
    [
        "date;ETo;ET",
        "Data;ET0 (mm);Evapotranspiração (mm/dia)",
        "fecha;ETr;ETa",
        "Date;PET;ET_mm",
        "date;ET (reference);ET (mm/day)",
        "data;Evapotranspiração de referência;ET real (mm d-1)",
        "day;ET_0;Actual ET",
    ],
)
def test_plain_tables_with_gaps_in_any_order(tmp_path, header):
    path = tmp_path / "field.csv"
    path.write_text(f"{header}\n16/07/2024;9;4,25\n13/07/2024;9;3,5\n14/07/2024;9;NA\n", encoding="cp1252")
    tower = ev.read_tower(path, **PLACE)
    days = et_of(tower)
    assert days.dropna().to_dict() == {"2024-07-13": 3.5, "2024-07-16": 4.25} and len(days) == 4
    assert (tower.closed, tower.timezone) == (None, "UTC-6")
    assert (
        "2024-07-13 to 2024-07-16, closure not stated" in repr(tower) and "one a day" in tower._repr_html_()
    )


@pytest.mark.parametrize(
    ("columns", "given", "mm"),
    [
        ({"LE": 5}, {"units": {"le": "mm"}}, 5),
        ({"LE": 5}, {"columns": {"et": "LE"}}, 5),
        ({"LE": 5}, {"units": {"le": "MJ/m²/day"}}, 5 / 2.4538),
        ({"LE": 5}, {"units": {"le": "W/m2"}}, 5 * MM),
        ({"LE (MJ m-2 d-1)": 5}, {}, 5 / 2.4538),
        ({"LE": 90}, {}, 90 * MM),
        ({"LE": 90, "ET": 3}, {}, 3),
        ({"ET (in)": 0.2}, {}, 5.08),
        ({"ETr": 4}, {"columns": {"et": "ETr"}}, 4),
    ],
)
def test_units(columns, given, mm):
    assert et_of(read(given=given, **columns)).tolist() == approx([mm, mm], rel=1e-4)


@pytest.mark.parametrize("timezone", [None, "UTC", "America/Chicago", "Pacific/Apia"])
def test_a_date_stays_its_date_on_any_clock(timezone):
    dates = ["2024-03-09", "2024-03-10", "2024-03-11"]
    assert et_of(read(dates, {"timezone": timezone}, ET=[1, 2, 3])).to_dict() == dict(
        zip(dates, [1, 2, 3], strict=True)
    )


def test_a_midnight_that_ends_a_day():
    assert list(et_of(read([f"{date} 24:00" for date in DATES], ET=3)).index) == DATES
    assert et_of(read(given={"stamp": "end"}, ET=3)).index[0] == "2024-07-12"


def test_a_series_by_date_and_a_single_day():
    table = pd.DataFrame({"ET": [3.0, 4.0]}, pd.to_datetime(DATES))
    assert et_of(ev.read_tower(table, **PLACE)).to_dict() == {DATES[0]: 3, DATES[1]: 4}
    assert et_of(read(DATES[:1], ET=3)).to_dict() == {DATES[0]: 3}


def test_fluxnet_gives_closed_or_unclosed_values_of_its_good_days():
    closed, unclosed = ([le * 86400 / 2.4302e6] * 2 + [np.nan] for le in (125, 100))  # at 30 °C
    tower = ev.read_tower(fluxnet(), **PLACE)
    assert tower.closed is True and et_of(tower).tolist() == approx(closed, rel=1e-4, nan_ok=True)
    assert et_of(tower, correct=False).tolist() == approx(unclosed, rel=1e-4, nan_ok=True)
    for other in (
        ev.read_tower(fluxnet(), **PLACE, closed=False),
        ev.read_tower(fluxnet().rename(columns=str.lower), **PLACE, closed=False),
        ev.read_tower(fluxnet(), **PLACE, columns={"le": "LE_F_MDS"}),
        ev.read_tower(fluxnet(LE_CORR=-9999), **PLACE),
    ):
        assert other.closed is False and et_of(other).tolist() == approx(unclosed, rel=1e-4, nan_ok=True)


def test_what_says_that_a_table_is_closed(tmp_path):
    assert read(ET=3, ET_corr=4).closed is True and read(ET_lysimeter=3).closed is True
    assert read(given={"closed": False}, ET=3).closed is False
    (path := tmp_path / "a.csv").write_text("# closed: no\ndate,ET\n2024-07-13,3\n2024-07-14,4\n")
    assert ev.read_tower(path, **PLACE).closed is False


@pytest.mark.parametrize(
    ("table", "given", "message"),
    [
        ({"date": DATES, "LE": 5}, {}, "mm, or latent heat"),
        ({"date": DATES, "LE": 5}, {"columns": {"le": "LE"}}, "no unit"),
        ({"date": DATES, "ET": 0.2}, {}, "unit in doubt"),
        ({"date": DATES, "ET": 120}, {}, "unit in doubt"),
        ({"date": DATES, "ETo": 5, "ET0": 5, "ETr": 6, "PET": 7}, {}, "not measured"),
        ({"date": DATES, "ET": 3, "ETa": 4}, {}, "several columns"),
        ({"date": DATES, "ET": -9999}, {}, "no usable value"),
        ({"date": [*DATES, DATES[0]], "ET": [3, 4, 5]}, {}, "2024-07-13 twice"),
        ({"date": [f"{date} 10:30" for date in DATES], "LE": 350}, {}, "flux of that moment"),
        ({"date": ["2024-06-01", "2024-07-01"], "ET": 4}, {}, "monthly"),
        ({"date": DATES, "ET": 3}, {"closed": "no"}, "True, False"),
        ({"date": DATES, "ET": 3}, {"longitude": None}, "longitude: degrees"),
        (fluxnet((202401, 202402, 202403)), {}, "monthly rows"),
        (fluxnet((2022, 2023, 2024)), {}, "yearly rows"),
        (
            {"TIMESTAMP_START": [20240101, 20240108], "TIMESTAMP_END": [20240107, 20240114], "LE_F_MDS": 9},
            {},
            "weekly",
        ),
        (fluxnet(LE_CORR=-9999), {"closed": True}, "is not closed"),
    ],
)
def test_refusals(table, given, message):
    with pytest.raises(ev.InputError, match=message):
        ev.read_tower(pd.DataFrame(table), **PLACE | given)


def test_the_real_records_of_mead(data):
    tower = ev.read_tower(next(data.glob("towers/FLX_US-Ne1*_DD_*.csv")), **PLACE)
    plain = ev.read_tower(data / "landsat/mead-etm-2001/mead1.csv", **PLACE, units={"le": "mm"})
    # From a separate calculation on the files: three days, and 10 June to 30 September.
    for days, values, total in (
        (et_of(tower), [3.88, 6.22, 2.14], 608),
        (et_of(tower, correct=False), [3.48, 5.39, 1.95], 496),
        (et_of(plain), [3.51, 5.70, 2.05], 514),
    ):
        assert days[["2001-06-10", "2001-08-13", "2001-09-30"]].tolist() == approx(values, rel=0.01)
        assert days["2001-06-10":"2001-09-30"].sum() == approx(total, rel=0.01)


def test_a_lysimeters_loss_of_weight_is_not_scored_as_negative_et():
    dates = [f"2024-07-{day}" for day in (13, 14, 15, 16)]
    with pytest.raises(ev.InputError, match="negative"):
        read(dates, **{"ET (mm)": [-2.0, -2.8, -2.4, -2.2]})
    assert et_of(read(dates, **{"ET (mm)": [2.0, -0.1, -9999, -9999]})).min() == approx(-0.1)
