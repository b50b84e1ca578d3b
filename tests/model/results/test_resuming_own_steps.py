"""A date that was made with a student's own step is not a finished date of the plain method."""

import pytest

import evapolab as ev


def test_a_series_does_not_resume_from_a_run_with_an_own_step(marburg, tmp_path):
    marburg.with_step("g", lambda: 0).save(tmp_path / "2013-07-07", "g")
    with pytest.raises(ev.InputError, match="other settings"):
        ev.run_series(marburg.scene, marburg.weather, "sebal", out=tmp_path, layers="g")
