"""Statistics of many fields, as ratios within one run: `python benchmarks/fields.py [FOLDER] [PART...]`.

The parts are `speed`, `scene` and `season`. The scene is the simulated sample mirrored to size; FOLDER keeps it for
next time.
"""

import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path

import geopandas
import numpy as np
import psutil
import shapely
from exactextract import exact_extract
from exactextract.raster import NumPyRasterSource
from mirrored import mirror

import evapolab as ev
from evapolab.inputs.geo.grid import Grid

WHOLE = 7800
SAMPLE = ev.samples.load("cerrado")


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """Of processor time, the best of some tries."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def lattice(grid: Grid, side: int, radius: float, corners: int) -> geopandas.GeoDataFrame:
    """`side` × `side` fields spread over the grid."""
    left, bottom, right, top = grid.bounds
    x, y = np.meshgrid(*(np.linspace(*ends, side + 2)[1:-1] for ends in ((left, right), (bottom, top))))
    shapes = shapely.buffer(shapely.points(x.ravel(), y.ravel()), radius, quad_segs=corners // 4)
    return geopandas.GeoDataFrame(geometry=shapes, crs=grid.crs)


def speed(folder: Path) -> None:
    run = ev.run(SAMPLE.scene, SAMPLE.weather, "sebal")
    raster = NumPyRasterSource(run["et_daily"].values, *run.grid.bounds)
    for kind, corners in (("plots", 4), ("pivots", 64)):
        fields = lattice(run.grid, 59, 70, corners)
        ours = seconds(partial(ev.analysis.by_polygon, run, fields))
        theirs = seconds(partial(exact_extract, raster, fields, "mean", output="pandas"))
        print(f"{len(fields)} {kind}: {ours:.2f} s, {ours / theirs:.1f} times exactextract's mean (goal: 3)")


def scene(folder: Path) -> None:
    if not (saved := folder / "fields-run").exists():
        whole = ev.open_scene(mirror(SAMPLE.scene, WHOLE, folder / str(WHOLE)))
        ev.run(whole, SAMPLE.weather, "sebal").save(saved, "ndvi")
    run, times = ev.load_run(saved), []
    for fields in (
        *(lattice(run.grid, side, 500, 64) for side in (22, 71)),
        geopandas.GeoSeries([shapely.box(*run.grid.bounds)], crs=run.grid.crs),
    ):
        work = partial(ev.analysis.by_polygon, run, fields, "ndvi")
        times.append(seconds(work, 1))
        tracemalloc.start()
        work()
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(
            f"{len(fields)} fields on a whole scene: {times[-1]:.1f} s, {megabytes:.0f} MB of arrays at most"
        )
    print(f"Ten times the fields: {times[1] / times[0]:.1f} times the time (goal: 10)")


def season(folder: Path) -> None:
    """The account of ten dates, which are one image ten days apart, in a process of its own."""
    whole = ev.open_scene(mirror(SAMPLE.scene, WHOLE, folder / str(WHOLE)))
    for number in range(10):
        if not (saved := folder / "season" / str(number)).exists():
            dated = replace(whole, time=whole.time + timedelta(days=10 * number - 50), name=str(number))
            ev.run(dated, SAMPLE.weather).save(saved, "et_daily,share")
    code = """import sys, time, evapolab as ev
runs, weather = [ev.load_run(f"{sys.argv[1]}/{n}") for n in range(10)], ev.samples.load("cerrado").weather
start = time.process_time()
assert ev.analysis.water_account(runs, sys.argv[2], weather=weather)["et_mm"].notna().all()
print(time.process_time() - start)"""
    times = []
    for side in (22, 71):
        lattice(whole.grid, side, 500, 64).to_file(fields := folder / f"fields-{side}.gpkg")
        process = psutil.Popen(
            [sys.executable, "-c", code, folder / "season", fields], stdout=subprocess.PIPE
        )
        peak = 0
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        times.append(float(process.stdout.read()))
        print(
            f"Account of {side**2} fields, ten scenes: {times[-1]:.0f} s, peak {peak / 1e6:.0f} MB (goal: 2000)"
        )
    print(f"Ten times the fields: {times[1] / times[0]:.1f} times the time (goal: 10)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[2:] or ("speed", "scene", "season"):
            {"speed": speed, "scene": scene, "season": season}[part](
                Path(sys.argv[1] if sys.argv[1:] else scratch)
            )
