"""A text file, whose plain lines pandas reads, must read as it does line by line."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evapolab import read_weather
from evapolab.errors import InputError
from evapolab.inputs.tables import cells, table

STATION = {"latitude": -15.9, "longitude": -47.9, "elevation": 1000, "wind_height": 2, "timezone": "UTC-3"}
TIMES = pd.date_range("2020-07-14", periods=450, freq="5min")
HEADER = "time,temp (C),RH (%),wind (m/s),remark"
LINES = [f'"{time}",{15 + n % 70 / 10},{40 + n % 50}, {n % 9}.5,"São, {n}"' for n, time in enumerate(TIMES)]


def outcome(path):
    try:
        weather = read_weather(path, **STATION)
    except InputError as error:
        return str(error)
    return weather.table.to_csv(), weather.notes


def test_plain_lines_are_not_split_one_by_one(tmp_path, monkeypatch):
    split = []
    monkeypatch.setattr(
        table, "split_lines", lambda lines, *rest: split.extend(lines) or cells.split_lines(lines, *rest)
    )
    (tmp_path / "long.csv").write_text(
        "\r\n".join([HEADER, *LINES[:420], HEADER, *LINES[420:], "# end"]), "utf-8"
    )
    rows = read_weather(tmp_path / "long.csv", **STATION).table
    assert split == [HEADER, "# end"]
    assert rows.index.tolist() == (TIMES + pd.Timedelta(hours=3)).tz_localize("UTC").tolist()
    np.testing.assert_allclose(rows["wind_speed"], np.arange(450) % 9 + 0.5)


PIECES = st.sampled_from(
    [",", ",,", "\n", '"', '""', "#", " ", "\xa0", "NA", "-9999", "9" * 200, "x", f"\n{HEADER}\n", ""]
)


@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(0, 449), st.integers(0, 50), st.integers(0, 60), PIECES), max_size=3))
def test_a_damaged_file_gives_the_same_values_and_messages(tmp_path_factory, edits):
    lines = list(LINES)
    for line, start, length, piece in edits:
        lines[line] = lines[line][:start] + piece + lines[line][start + length :]
    path = tmp_path_factory.getbasetemp() / "long.csv"
    path.write_text("\n".join([HEADER, *lines]), "utf-8")
    quick = outcome(path)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(table, "open_sheets", cells.read_sheets)
        assert outcome(path) == quick


def test_too_many_rows_are_refused_before_the_file_is_decoded(tmp_path, monkeypatch):
    assert len(pd.date_range("2011-01-01", "2021-01-01", freq="5min")) + 100 < cells.MAX_ROWS
    monkeypatch.setattr(cells, "decode_text", None)
    (tmp_path / "long.csv").write_bytes(b"1,2\n" * (cells.MAX_ROWS + 1))
    with pytest.raises(InputError, match="over the limit"):
        read_weather(tmp_path / "long.csv", **STATION)


def test_a_table_of_several_parts_keeps_its_rows_and_line_numbers(tmp_path):
    times = pd.date_range("2020-01-01", periods=100_000, freq="5min")
    lines = [f"{time},20,50,{n % 997 / 100},x" for n, time in enumerate(times)]
    lines[50_000] += ' "quoted" by hand'
    (tmp_path / "long.csv").write_text("\n".join([HEADER, *lines]), "utf-8")
    wind = read_weather(tmp_path / "long.csv", **STATION).table["wind_speed"]
    np.testing.assert_allclose(wind, np.arange(100_000) % 997 / 100)
    lines[90_000] = f"{times[90_000]},20,50,1..2,x"
    (tmp_path / "long.csv").write_text("\n".join([HEADER, *lines]), "utf-8")
    assert "line 90002: '1..2'" in outcome(tmp_path / "long.csv")
