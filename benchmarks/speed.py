"""Speed and memory, as ratios within one run: `python benchmarks/speed.py [FOLDER] [PART...]`.

The scenes are the simulated sample mirrored to size; FOLDER keeps them for next time. The parts are `memory`,
`scene` and `setting`.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import psutil
import rasterio
from mirrored import mirror

import evapolab as ev
from evapolab import steps
from evapolab.inputs.geo.rasters import ArraySource
from evapolab.inputs.scenes.scene import REFLECTIVE_BANDS
from evapolab.model.store.geotiffs import profile
from evapolab.steps.albedo import OLI_TOP_OF_ATMOSPHERE_WEIGHTS

WHOLE, TENTH, IN_MEMORY = 7800, 2467, 4000
SAMPLE = ev.samples.load("cerrado")


def seconds(work: Callable[[], Any], repeats: int = 1) -> float:
    """The best of some tries."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def plain_chain(bands: dict[str, np.ndarray], run: Any) -> np.ndarray:
    """SEBAL as scripts have it: whole float64 arrays and ten passes. Its anchors are given to it."""
    at = run.explain(run.calibration.cold.x, run.calibration.cold.y)
    top = steps.broadband_albedo([bands[name] for name in REFLECTIVE_BANDS], OLI_TOP_OF_ATMOSPHERE_WEIGHTS)
    albedo = steps.surface_albedo(top, at["transmissivity"])
    ndvi, savi = steps.ndvi(bands["red"], bands["nir"]), steps.savi(bands["red"], bands["nir"])
    lai = steps.lai_logarithmic(savi)
    water = steps.is_water(ndvi, albedo, bands["nir"], bands["swir1"], run.scene.image.arrays["water_flag"])
    emissivity, constants = steps.emissivity_broadband(lai, water), run.scene.constants
    narrow = steps.emissivity_narrow_band(lai, water)
    ts = steps.surface_temperature(bands["thermal_radiance"], narrow, constants["k1"], constants["k2"])
    sun, emitted = at["shortwave_in"], steps.longwave_out(emissivity, ts)
    rn = steps.net_radiation(sun, steps.shortwave_out(albedo, sun), at["longwave_in"], emitted, emissivity)
    g = steps.soil_heat_with_water(steps.soil_heat_bastiaanssen(rn, ts, albedo, ndvi), rn, water)
    z0m, density, wind = (
        steps.roughness_from_savi(savi),
        steps.air_density(at["pressure"], ts),
        at["blending_wind"],
    )
    anchors = (
        steps.AnchorState(a.ts, a.h, a.z0m, a.air_density)
        for a in (run.calibration.cold, run.calibration.hot)
    )
    lines = steps.iterate_anchors(*anchors, wind, decimals=15, max_passes=10).lines
    _, rah = steps.iterate_pixels(ts, ts, z0m, density, wind, lines)
    h = steps.sensible_heat(steps.temperature_difference(ts, *lines[-1]), rah, density)
    ef = steps.evaporative_fraction(steps.latent_heat_flux(rn, g, h), rn, g)
    daily = steps.daily_net_radiation_de_bruin(albedo, at["shortwave_daily"], at["extraterrestrial_daily"])
    return steps.daily_et_from_ef(ef, daily, steps.latent_heat(ts))


def in_memory(folder: Path) -> None:
    scene = ev.open_scene(mirror(SAMPLE.scene, IN_MEMORY, folder / str(IN_MEMORY)))
    scene = replace(scene, image=ArraySource(scene.image.read(scene.grid.window)))
    run = ev.run(scene, SAMPLE.weather, "sebal")
    bands = {name: run[name].values.astype(float) for name in (*REFLECTIVE_BANDS, "thermal_radiance")}
    found: list[np.ndarray] = []
    plain = seconds(lambda: found.append(plain_chain(bands, run)), 2)
    # Ours starts a step earlier, from digital numbers, and finds its own anchors.
    ours = seconds(lambda: ev.run(scene, SAMPLE.weather, "sebal")["et_daily"].values, 3)
    apart, pixels = np.nanmax(np.abs(found[0] - run["et_daily"].values)), scene.grid.size / 1e6
    print(
        f"In memory: {pixels / ours:.1f} million pixels a second against {pixels / plain:.2f}; ET within {apart:.4f} mm"
    )
    print(f"  {plain / ours:.1f} times as fast (target 15)")


def read_and_write(scene: Path, layer: Path) -> float:
    """The floor: read every band once and write one such layer, with GDAL on all cores."""
    with rasterio.open(layer) as file:
        values = file.read()
    opened = ev.open_scene(scene)

    def work() -> None:
        for path in opened.files[1:]:
            with rasterio.open(path, num_threads="all_cpus") as file:
                file.read(1)
        with rasterio.open(
            layer.with_name("floor.tif"), "w", **profile(opened.grid), num_threads="all_cpus"
        ) as file:
            file.write(values)

    return seconds(work)


def saved(scene: Path, out: Path, layers: str, preset: str) -> tuple[float, float]:
    """Seconds from files to files after start-up, and peak memory in MB, of a process of its own."""
    code = """import json, sys, time, evapolab as ev
ev.run, ev.open_scene
scene, weather, out, layers, preset = sys.argv[1:]
weather = ev.read_weather(weather)
start = time.perf_counter()
ev.run(ev.open_scene(scene), weather, preset).save(out, layers, overwrite=True)
print(json.dumps(time.perf_counter() - start))"""
    process = psutil.Popen(
        [sys.executable, "-c", code, scene, SAMPLE.weather.files[0], out, layers, preset],
        stdout=subprocess.PIPE,
    )
    peak = 0
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.02)
    return json.loads(process.stdout.read()), peak / 1e6


def whole_scene(folder: Path) -> None:
    scene, tenth = (mirror(SAMPLE.scene, size, folder / str(size)) for size in (WHOLE, TENTH))
    out = folder / "out"
    for preset, target in (("sebal", 2.5), ("auto", 3.5)):
        pairs = [
            (*saved(scene, out, "et_daily", preset), read_and_write(scene, out / "et_daily.tif"))
            for _ in range(5)
        ]
        ours, peak, floor = np.array(pairs).T
        print(
            f"{preset}, {WHOLE} × {WHOLE}, files to et_daily.tif: {np.median(ours):.1f} s, peak {peak.max():.0f} MB"
        )
        print(
            f"  {np.median(ours / floor):.2f} times reading and writing, median of five pairs (target {target})"
        )
    small = min(saved(tenth, out, "et_daily", "auto")[0] for _ in range(2))
    print(f"Ten times the pixels: {ours.min() / small:.1f} times the time (target 11)")
    every, peak = saved(scene, out, "all", "auto")
    print(f"All {len(ev.load_run(out).layers)} layers: {every:.0f} s, peak {peak:.0f} MB (target 1000)")


def changed_setting(folder: Path) -> None:
    run = ev.run(ev.open_scene(mirror(SAMPLE.scene, 500, folder / "500")), SAMPLE.weather, "sebal")
    run["et_daily"]
    changes = {
        "path_albedo": (0.026, 0.039),
        "savi_l": (0.2, 0.9),
        "cold_ndvi_percentile": (80, 94),
        "blending_height": (110, 290),
    }
    for name, span in changes.items():
        times = [
            seconds(lambda n=name, v=value: run.with_settings(**{n: v})["et_daily"])
            for value in np.linspace(*span, 15)
        ]
        print(f"500 × 500, a new {name}: {1000 * statistics.median(times):.0f} ms (target 50)")
    command = [sys.executable, "-m", "evapolab", "--help"]
    times = [seconds(lambda: subprocess.run(command, check=True, capture_output=True)) for _ in range(7)]
    print(f"evapolab --help: {statistics.median(times):.2f} s (target 0.5)")


if __name__ == "__main__":
    parts = {"memory": in_memory, "scene": whole_scene, "setting": changed_setting}
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[2:] or parts:
            parts[part](Path(sys.argv[1] if sys.argv[1:] else scratch))
