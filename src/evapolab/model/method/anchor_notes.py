"""What a careful user should know about a run's anchors, and the H that they give."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from evapolab import steps
from evapolab._messages import Arg, Doubt, Message
from evapolab.errors import CalibrationError
from evapolab.inputs.weather.record import Weather
from evapolab.model.engine.graph import Graph
from evapolab.model.engine.lattice import Lattice
from evapolab.model.method.calibration import DOUBTFUL_CONTRAST, DOUBTFUL_HOT_NDVI, Calibration
from evapolab.model.method.station_weather import WATER_BALANCE_DAYS
from evapolab.model.settings.fields import Settings

ALFALFA_OVER_GRASS = 1.2  # their reference ET in humid, calm weather; more in dry wind
DOUBTFUL_ETRF = 1.3  # of alfalfa
DOUBTFUL_SHARE = 20  # % of the land. Automatic anchors leave up to 14 % on the samples.
DOUBTFUL_COLD_NDVI = 0.5


def anchor_notes(graph: Graph, settings: Settings) -> list[str]:
    calibration = graph.value("calibration", Calibration)
    return [
        *_survey(graph.value("lattice", Lattice)),
        *_wind(graph, settings),
        *_anchors(calibration, settings),
        *_by_cover(graph, settings, calibration),
        *_beyond_anchors(graph, calibration),
        *reference_crop(settings),
        *_cold_fraction(graph, settings, calibration),
        *_unsettled(graph, settings),
        *_soil(graph, settings),
    ]


def auto_notes(graph: Graph, settings: Settings) -> Iterator[str]:
    """What `auto` did with a scene: which models it could use, and how it weighed them."""
    if not graph.value("has_daily_reference", bool):
        yield Doubt(
            "The day's reference ET is not known, so the share is 0 and all ET is PT-JPL's, which is too low on "
            "crops. Type alfalfa_et_daily too."
        )
        return
    clear, anchored = graph.array("mask") == 0, graph.value("anchored", bool)
    shares = graph.array("share") if anchored else np.where(graph.array("water"), 0, graph.array("share"))
    share = float(np.nanmean(np.broadcast_to(shares, clear.shape)[clear]))
    if anchored:
        yield Message(
            "On average {share:.0%} of the weight goes to {moist}, and the rest to PT-JPL. H, LE and ETrF are the "
            "anchors' alone; for a crop coefficient, use kc.",
            share=share,
            moist=Message("the anchors and greenness")
            if settings.vegetation_weight
            else Message("the anchors"),
        )
        yield from anchor_notes(graph, settings)
        return
    try:
        graph.value("usable_calibration", Calibration)
    except CalibrationError as error:
        yield Message(
            "The scene has no usable anchors. So on average {share:.0%} of the weight goes to greenness alone, which "
            "sees no water stress, and the rest to PT-JPL, which also gives H and LE. {error}",
            share=share,
            error=error,
        )


def _survey(lattice: Lattice) -> Iterator[str]:
    if lattice.stride > 1:
        yield Message(
            "The scene is large, so automatic anchors are sought in one pixel of every {stride} × {stride}; the "
            "maps have every pixel. {setting} widens the search.",
            stride=lattice.stride,
            setting=Arg("survey_pixels"),
        )


def _soil(graph: Graph, settings: Settings) -> Iterator[str]:
    if "ke" not in graph.consulted(["h"]):
        return
    ke, dry = graph.array("ke"), settings.least_ke if settings.anchor_et_method == "cover" else 0
    if np.isnan(ke).all():
        yield Message(
            "Rain is not known for the {days} days before, so bare soil is taken as dry (Ke = {dry:g}). After "
            "recent rain, set {setting}.",
            days=WATER_BALANCE_DAYS,
            dry=dry,
            setting=Arg("hot_etrf"),
        )
    elif (mean := np.nanmean(ke)) >= 0.05:
        yield Message(
            "Bare soil is still drying after rain: the water balance gives Ke = {mean:.2f}.", mean=mean
        )
        if not graph.value("weather_is_gridded", bool):
            days = graph.value("weather", Weather).history(graph.value("date", date), WATER_BALANCE_DAYS)
            if days is not None and (count := days.loc[days["estimated"], "date"].nunique()):
                yield Message(
                    "For that balance, sunshine on {count} days was estimated from the range of temperature.",
                    count=count,
                )


def _wind(graph: Graph, settings: Settings) -> Iterator[str]:
    measured, aloft, used = (
        np.nanmean(graph.array(n)) for n in ("wind_speed", "wind_aloft", "blending_wind")
    )
    if np.any(np.abs(graph.array("blending_wind") - graph.array("wind_aloft")) > 0):
        yield Message(
            "The air was calm ({measured:.2f} m/s at the overpass), so the wind at the blending height was "
            "changed from {aloft:.2f} to {used:.2f} m/s ({rule}).",
            measured=measured,
            aloft=aloft,
            used=used,
            rule=Arg("calm_wind", settings.calm_wind),
        )


def _unsettled(graph: Graph, settings: Settings) -> Iterator[str]:
    if settings.solver == "iteration":
        unsettled = (
            np.abs(graph.array("rah") / graph.array("solved_rah") - 1)[graph.array("mask") == 0] > 0.05
        )
        if (percent := 100 * np.mean(unsettled)) >= 0.1:
            yield Doubt(
                "The plain iteration stopped before {percent:.1f} % of pixels had settled. Use {root}.",
                percent=percent,
                root=Arg("solver", "root"),
            )


def _anchors(calibration: Calibration, settings: Settings) -> Iterator[str]:
    cold, hot = calibration.cold, calibration.hot
    if (contrast := hot.ts_datum - cold.ts_datum) < DOUBTFUL_CONTRAST and calibration.method != "station":
        yield Doubt(
            "Doubtful anchors: they are only {contrast:.1f} K apart, so small errors in Ts move ET a lot.",
            contrast=contrast,
        )
    elif contrast < DOUBTFUL_CONTRAST:
        yield Doubt(
            "Doubtful anchors: the station's pixel is only {contrast:.1f} K warmer than the water.",
            contrast=contrast,
        )
    if hot.ndvi > DOUBTFUL_HOT_NDVI and calibration.method != "station":
        yield Doubt(
            "Doubtful hot anchor: with NDVI {ndvi:.2f} it is not dry bare soil, so ET may be too low. If the "
            "scene has nothing dry, try {station}.",
            ndvi=hot.ndvi,
            station=Arg("anchors", "station"),
        )
    if cold.ndvi < DOUBTFUL_COLD_NDVI and not cold.water and not _cold_follows_cover(settings):
        yield Doubt(
            "Doubtful cold anchor: with NDVI {ndvi:.2f} it is not a full crop, so ET may be too high.",
            ndvi=cold.ndvi,
        )
    if cold.water and cold.h:
        yield Doubt(
            "Doubtful cold anchor: it is open water, but cold_etrf treats it as a crop. Set {cure} to give it H = "
            "0.",
            cure=Arg("cold_etrf", None),
        )
    elif cold.dt < -DOUBTFUL_CONTRAST:
        yield Doubt(
            "Doubtful cold anchor: it must draw {h:.0f} W/m² from stable air, which takes a dT of {dt:.0f} K. Try "
            "{tasumi} or a lower {cold_etrf}.",
            h=-cold.h,
            dt=cold.dt,
            tasumi=Arg("calm_wind", "tasumi"),
            cold_etrf=Arg("cold_etrf"),
        )


def _cold_follows_cover(settings: Settings) -> bool:
    return settings.anchor_et_method == "cover" and settings.cold_etrf is not None


def _by_cover(graph: Graph, settings: Settings, calibration: Calibration) -> Iterator[str]:
    if not _cold_follows_cover(settings):
        return
    cold, at = calibration.cold, graph.value("at_anchors", dict)
    implied, full = (
        at[name][len(calibration.cold_anchors) // 2] for name in ("cold_anchor_et", "full_cover_et")
    )
    if steps.hourly_et(cold.le, steps.latent_heat(cold.ts)) > 1.001 * implied:
        yield Doubt(
            "Doubtful cold anchor: with the ET of its sparse cover, hotter land would seem wetter, so it was taken "
            "as a full crop. ET may be too high. Widen the area to take in irrigated land."
        )
    elif implied < 0.8 * full:
        yield Message(
            "The cold anchor is not a full crop, so it was given {share:.0%} of a full crop's ET.",
            share=implied / full,
        )


def _beyond_anchors(graph: Graph, calibration: Calibration) -> Iterator[str]:
    """Anchors stand for the two ends of the scene, so little land should lie beyond them."""
    land = (graph.array("mask") == 0) & np.logical_not(graph.array("water"))
    ts, le, h, h_of_line = (
        np.broadcast_to(graph.array(name), land.shape)[land] for name in ("ts_datum", "le", "h", "h_of_line")
    )
    le = le + (h - h_of_line)  # limits on H hide what the anchors did
    known = np.count_nonzero(np.isfinite(le)) or 1
    negative, hotter, colder = (
        float(100 * np.count_nonzero(beyond) / known)
        for beyond in (le < 0, ts > calibration.hot.ts_datum, ts < calibration.cold.ts_datum)
    )
    if calibration.method == "station":  # its warm anchor is not meant to be the dry end
        if negative >= DOUBTFUL_SHARE:
            yield Doubt(
                "Doubtful anchors: {negative:.0f} % of the land has negative LE, so ET is probably too low. The "
                "station suits only scenes with no dry ground.",
                negative=negative,
            )
    elif max(negative, hotter) >= DOUBTFUL_SHARE:
        yield Doubt(
            "Doubtful anchors: {negative:.0f} % of the land has negative LE, and {hotter:.0f} % is hotter than the "
            "hot anchor, so ET is probably too low. The hot anchor should be dry, bare farmland as hot as any, not "
            "a roof, a rock or unusually dark ground.",
            negative=negative,
            hotter=hotter,
        )
    if colder >= DOUBTFUL_SHARE:
        yield Doubt(
            "Doubtful anchors: {colder:.0f} % of the land is colder than the cold anchor, so ET is probably too "
            "high. The cold anchor should be a full, well-watered crop as cool as any.",
            colder=colder,
        )


def reference_crop(settings: Settings) -> Iterator[str]:
    if settings.reference != "grass" or settings.cold_etrf is None:
        return
    if settings.anchor_reference == "alfalfa":
        yield Message(
            "ETrF is given as a fraction of grass, but the anchors' are fractions of alfalfa, as in METRIC "
            "(cold_etrf = {cold_etrf:g}). A full crop then has well over 1.",
            cold_etrf=settings.cold_etrf,
        )
    elif settings.cold_etrf < ALFALFA_OVER_GRASS:
        yield Doubt(
            "cold_etrf = {cold_etrf:g} is taken as a fraction of grass. A tall, wet crop uses 1.2 to 1.4 times as "
            "much as grass, so ET may be too low. If it is meant for alfalfa, set {alfalfa}.",
            cold_etrf=settings.cold_etrf,
            alfalfa=Arg("anchor_reference", "alfalfa"),
        )


def _cold_fraction(graph: Graph, settings: Settings, calibration: Calibration) -> Iterator[str]:
    if settings.daily_method == "reference_fraction" and settings.cold_etrf is None:
        cold, reference = calibration.cold, np.nanmean(graph.array("reference_et_hourly"))
        doubtful = DOUBTFUL_ETRF * (ALFALFA_OVER_GRASS if settings.reference == "grass" else 1)
        if (etrf := steps.hourly_et(cold.le, steps.latent_heat(cold.ts)) / reference) > doubtful:
            yield Doubt(
                "With H = 0 the cold anchor has ETrF {etrf:.2f} ({reference}), and the reference fraction keeps that "
                "all day, so ET may be too high. Consider setting {cold_etrf}.",
                etrf=etrf,
                reference=Message(settings.reference),
                cold_etrf=Arg("cold_etrf"),
            )
