"""Rain gauges."""

import csv

import numpy as np
import pandas as pd
import pytest

from evapolab.errors import InputError
from evapolab.inputs.weather.gauges import read_gauge


@pytest.mark.parametrize(
    ("file", "code"), [("CHUVA_00835030.csv", "00835030"), ("437013_Chuvas.csv", "00437013")]
)
def test_months_add_up_to_the_totals_that_ana_prints(data, file, code):
    path = data / "stations" / file
    gauge = read_gauge(path)
    lines = path.read_text(encoding="latin-1").splitlines()
    start = next(n for n, line in enumerate(lines) if line.startswith("EstacaoCodigo"))
    rows = sorted(csv.DictReader(lines[start:], delimiter=";"), key=lambda row: row["NivelConsistencia"])
    totals = {pd.to_datetime(row["Data"], dayfirst="/" in row["Data"]): row["Total"] for row in rows}
    totals = pd.Series({month: float(total.replace(",", ".")) for month, total in totals.items() if total})
    assert gauge.name == code and gauge.latitude is None and len(totals) > 100
    np.testing.assert_allclose(gauge.rain.resample("MS").sum()[totals.index], totals, atol=0.11)


def test_a_station_without_a_record(data):
    with pytest.raises(InputError, match="station without a record"):
        read_gauge(data / "stations" / "CHUVA_00835123.csv")


def test_a_checked_month_replaces_the_raw_one(tmp_path):
    header = "EstacaoCodigo;NivelConsistencia;Data;" + ";".join(f"Chuva{day:02}" for day in range(1, 32))
    rows = ["1;2;01/02/2001;2,5;" + ";0" * 26 + ";;;", "1;1;01/02/2001;25,0;7,0" + ";0" * 26 + ";;;"]
    (tmp_path / "a.csv").write_text("\n".join([*["Status: 0 = Branco, 1 = Real"] * 12, header, *rows]))
    np.testing.assert_array_equal(read_gauge(tmp_path / "a.csv").rain, [2.5, np.nan, *[0] * 26])


def test_a_plain_table(tmp_path):
    facts = "# Simulated\n# name: Fazenda\n# latitude: -17.8\n# longitude: -50.9\n"
    (tmp_path / "a.csv").write_text(facts + "data;chuva\n30/01/2020;1,5\n31/01/2020;0\n02/02/2020;12\n")
    gauge = read_gauge(tmp_path / "a.csv", longitude=-51)
    assert (gauge.name, gauge.latitude, gauge.longitude, gauge.simulated) == ("Fazenda", -17.8, -51, True)
    np.testing.assert_array_equal(gauge.rain["2020-01-30":], [1.5, 0, np.nan, 12])


@pytest.mark.parametrize(
    ("dates", "cause"),
    [
        (["2020-01-01 10:00", "2020-01-01 11:00"], "not daily"),
        (["2020-01-01", "2020-02-01"], "not daily"),
        (["2020-01-01 01:00", "2020-01-01 23:00"], "not daily"),
        (["2020-01-01", "2020-01-01"], "more than once"),
    ],
)
def test_refusals(dates, cause):
    with pytest.raises(InputError, match=cause):
        read_gauge(pd.DataFrame({"date": dates, "rain": [3, 1]}))
