"""Many dates."""

import shutil

import pytest

import evapolab as ev

from made_up import command


@pytest.fixture
def scenes(cerrado, tmp_path):
    """Four simulated dates, of which the second has lost a band."""
    for scene in cerrado.scenes[3:7]:
        shutil.copytree(scene.files[0].parent, tmp_path / "scenes" / scene.name)
    next((tmp_path / "scenes" / cerrado.scenes[4].name).glob("*B10*")).unlink()
    return tmp_path / "scenes"


def test_a_bad_date_is_skipped_and_a_stopped_series_resumes(cerrado, scenes, tmp_path, monkeypatch):
    saved, save = [], ev.Run._save

    def stop_at_the_second(run, *arguments):
        saved.append(str(run.date))
        if len(saved) == 2:
            raise KeyboardInterrupt
        return save(run, *arguments)

    monkeypatch.setattr(ev.Run, "_save", stop_at_the_second)
    options = {"out": tmp_path / "out", "layers": "et_daily"}
    with pytest.raises(KeyboardInterrupt):
        ev.run_series(scenes, cerrado.weather, "sebal", **options)
    assert len(ev.load_series(tmp_path / "out")) == 1

    progress = []
    with ev.execution(progress=lambda *state: progress.append(state)):
        series = ev.run_series(scenes, cerrado.weather, "sebal", **options)
    assert saved == ["2021-05-26", "2021-07-13", "2021-07-13", "2021-07-29"]
    assert progress[-1] == ("Running the dates", 4, 4) and repr(series) == repr(
        ev.load_series(tmp_path / "out")
    )
    assert len(series) == 3 and "20210627" in series.skipped["scene"].item()
    with pytest.raises(ev.InputError, match="other settings"):
        ev.run_series(scenes, cerrado.weather, "sebal", savi_l=0.5, **options)
    assert ev.load_series(tmp_path / "out")[0].settings.savi_l == 0.1


def test_the_command_writes_months_and_seasons(cerrado, scenes, tmp_path, capsys):
    arguments = ["--weather", cerrado.weather.files[0], "--monthly", "--season", "2021-06-15,2021-07-15"]
    assert command("series", scenes, *arguments, "--layers", "et_daily", "--out", tmp_path / "out") == 0
    assert "3 runs (simulated), 1 skipped" in capsys.readouterr().out
    written = {path.parent.name for path in (tmp_path / "out" / "totals").glob("*/et_total.tif")}
    assert written == {"2021-06", "2021-06-15_2021-07-15"}


def test_no_good_date_is_an_error(marburg, scenes):
    with pytest.raises(ev.InputError, match=r"None of the 4 scenes.*km from the scene"):
        ev.run_series(scenes, marburg.weather, "sebal")
