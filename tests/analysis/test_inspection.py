"""`inspect` on simulated towers that cannot be read as they are."""

from pathlib import Path

import pandas as pd
import pytest

import evapolab as ev

from made_up import command

CASES = Path(__file__).parents[1] / "inputs" / "layouts" / "cases"
DOWNWARD = CASES / "tower_downward_sign.txt"


@pytest.mark.parametrize(
    ("path", "message"),
    [
        (DOWNWARD, r'H and LE seem to have the other sign.*flip=\["h", "le"\]'),
        (CASES / "fluxnet_all_poorly_filled.csv", "every value.*QC 3"),
    ],
)
def test_a_towers_own_fault_is_shown(path, message):
    with pytest.raises(ev.InputError, match=f"^As a flux tower: .*{message}"):
        ev.inspect(path)


def test_it_is_shown_beside_weather_that_can_be_read(tmp_path):
    pd.read_csv(CASES / "control_weather.csv").assign(**{"LE (cups)": range(24)}).to_csv(
        tmp_path / "a.csv", index=False
    )
    text = str(ev.inspect(tmp_path / "a.csv"))
    assert "Weather station" in text
    assert "not yet a flux tower. a.csv: 'cups' is not a known unit" in text


def test_a_stations_fault_says_nothing_of_towers():
    with pytest.raises(ev.InputError, match=r'^(?!.*tower).*"time": "MST"'):
        ev.inspect(CASES / "time_column_named_mst.csv")


@pytest.mark.parametrize("options", [["--flip", "h,le"], ["--flip", "H", "--flip", "LE"]])
def test_the_command_flips_signs(capsys, options):
    assert command("inspect", DOWNWARD, *options) == 0
    text = capsys.readouterr().out
    assert "Flux tower" in text
    assert text.count("was flipped") == 2


def test_an_unknown_flux_cannot_be_flipped():
    with pytest.raises(ev.InputError, match="flip cannot be"):
        ev.inspect(DOWNWARD, flip="wind")
