"""Real worker processes, signals and a full disk."""

import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from distributed import Client, LocalCluster

import evapolab as ev

from made_up import command

LARGE = {"survey_pixels": 10_000}  # makes a small scene take the path of a whole one


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(**options, processes=True, silence_logs=100) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def killer(client, doing, after):
    """A progress callback that kills a worker's process once, midway. `killed` records that it did."""

    def progress(what, done, total):
        if what == doing and done == after < total and not progress.killed:
            progress.killed = min(client.run(os.getpid).values())
            os.kill(progress.killed, getattr(signal, "SIGKILL", signal.SIGTERM))

    progress.killed = None
    return progress


def same(first, second):
    assert first.calibration.cold_anchors == second.calibration.cold_anchors and first.notes == second.notes
    assert first.calibration.hot_anchors == second.calibration.hot_anchors
    for name in first.layers:
        np.testing.assert_array_equal(first[name], second[name], err_msg=name)


@pytest.mark.parametrize(
    ("sample", "preset"), [("cerrado", "sebal-vieira"), ("cerrado-modis", "metric-cerrado")]
)
def test_a_scene_on_a_cluster_survives_a_killed_worker(client, tmp_path, sample, preset):
    sample = ev.samples.load(sample)
    here = ev.load_run(ev.run(sample.scene, sample.weather, preset, **LARGE).save(tmp_path / "here"))
    client.wait_for_workers(2, timeout=60)
    progress = killer(client, "Writing the maps", after=2)
    with ev.execution(scheduler=client, block_size=64, progress=progress):
        there = ev.load_run(ev.run(sample.scene, sample.weather, preset, **LARGE).save(tmp_path / "there"))
    assert progress.killed and progress.killed != os.getpid()
    same(here, there)


def test_a_series_on_a_cluster_survives_a_killed_worker(client, cerrado, season, tmp_path):
    client.wait_for_workers(2, timeout=60)
    progress = killer(client, "Running the dates", after=1)
    with ev.execution(scheduler=client, progress=progress):
        series = ev.run_series(cerrado.scenes, cerrado.weather, "sebal", out=tmp_path, layers="et_daily")
    assert progress.killed and series.skipped.empty
    for saved, live in zip(series, season, strict=True):
        same(saved, live)


def test_the_scheduler_flag(client, marburg, tmp_path, capsys):
    def tasks_done(dask_scheduler):
        return dask_scheduler.n_tasks

    before = client.run_on_scheduler(tasks_done)
    assert (
        command(
            "run", "--sample", "marburg", "--scheduler", client.scheduler.address, "--out", tmp_path / "a"
        )
        == 0
    )
    assert client.run_on_scheduler(tasks_done) > before
    same(ev.load_run(tmp_path / "a"), marburg.with_settings(preset="auto"))
    assert (
        command(
            "run", "--sample", "marburg", "--scheduler", "nonsense://127.0.0.1:9", "--out", tmp_path / "b"
        )
        == 2
    )
    assert "No dask scheduler" in capsys.readouterr().err


def test_threads_can_share_a_run(cerrado):
    run, found = ev.run(cerrado.scene, cerrado.weather, "sebal"), []
    threads = [
        threading.Thread(target=lambda: found.append(run.with_settings(savi_l=0.3)["et_daily"]))
        for _ in range(4)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    np.testing.assert_array_equal(
        found, [ev.run(cerrado.scene, cerrado.weather, "sebal", savi_l=0.3)["et_daily"]] * 4
    )


# `evapolab run`, which meets a fault when the second block of maps has been written.
FAULTY = """
import os, resource, signal, sys
from evapolab import cli
from evapolab.model.engine import execution

def progress(doing, done, total):
    if doing == "Writing the maps" and done == 2 and sys.argv[1].startswith("SIG"):
        os.kill(os.getpid(), getattr(signal, sys.argv[1]))

signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background jobs ignore it
execution.report = progress
options = ["--out", sys.argv[2], "--layers", sys.argv[3]]
if sys.argv[1].isdigit():
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(sys.argv[1]),) * 2)
with execution.execution(block_size=128):
    cli.main(["run", "--sample", "cerrado", "--set", "savi_l=0.9", "--overwrite", *options])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")
@pytest.mark.parametrize(
    ("fault", "layers", "code"),
    [("SIGINT", "h,le", 130), ("SIGKILL", "h,le", -9), ("20000", "h,le", 2), ("3500", "air_temperature", 2)],
)
def test_no_half_written_run_and_no_harm_to_the_earlier_one(marburg, tmp_path, fault, layers, code):
    folder = marburg.save(tmp_path / "run")
    ended = subprocess.run(
        [sys.executable, "-c", FAULTY, fault, folder, layers], capture_output=True, text=True, check=False
    )
    assert ended.returncode == code and "Traceback" not in ended.stderr
    assert code != 2 or "Free some disk space" in ended.stderr
    same(ev.load_run(folder), marburg)
    left = [path.name for path in tmp_path.iterdir() if path != folder]
    assert all(name.startswith(".run.partial") for name in left) and len(left) == (fault == "SIGKILL")


def test_a_kill_between_the_two_renames_is_undone(marburg, tmp_path):
    marburg.save(tmp_path / "run").rename(tmp_path / ".run.earlier-1")
    same(ev.load_run(tmp_path / "run"), marburg)
