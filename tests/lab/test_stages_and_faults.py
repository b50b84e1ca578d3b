"""What lessons 15 and 17 call. tests/course/test_checks.py has the hints, and test_whole.py the cases."""

import numpy as np
import pytest

import evapolab as ev
from evapolab.lab import stages


def soil_heat(rn, ts, albedo, ndvi, water):
    ts -= 273.15  # in place, as a student may
    return rn * np.where(water, 0.3, ts * (0.0038 + 0.0074 * albedo) * (1 - 0.98 * ndvi**4))


def temperature(thermal, thermal_gain, thermal_offset, k1, k2, e_nb):
    return thermal


def test_a_stage_that_changes_its_inputs_spoils_no_later_check():
    assert ev.lab.check("15.6", soil_heat).correct and ev.lab.check("15.6", soil_heat).correct


def test_a_stage_with_a_gap_is_untried():
    assert ev.lab.check("15.9", lambda s: ([... for _ in s], s, s)).correct is None


@pytest.mark.parametrize(
    ("answer", "text"),
    [
        (3.0, "function itself"),
        (lambda path: np.ones((1, 300, 300)), "shape (1, 300, 300)"),
        (lambda: 1, "must be `path`"),
    ],
)
def test_an_answer_of_the_wrong_form_is_told_so(answer, text):
    assert text in ev.lab.check("15.1", answer).text


def test_only_right_stages_are_assembled(capsys):
    mine = ev.lab.assemble(soil_heat, temperature)
    assert mine.soil_heat is soil_heat and mine.temperature is stages.temperature
    assert "1 of 11" in (printed := capsys.readouterr().out) and "temperature" in printed
    with pytest.raises(ev.InputError, match="no stage 'mean'"):
        ev.lab.assemble(np.mean)


def test_an_unknown_case_and_an_absent_sample_are_refused():
    with pytest.raises(ev.InputError, match="A, B, C, D, E, F"):
        ev.lab.mystery("G")
    with pytest.raises(ev.InputError, match=r'ev\.samples\.load\("mead"\)'):
        ev.lab.mystery("f")
