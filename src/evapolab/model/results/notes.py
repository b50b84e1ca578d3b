"""What a careful user should know about a run: small checks, each giving sentences."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from evapolab import steps
from evapolab._messages import Arg, Doubt, Message, joined
from evapolab.inputs.scenes.scene import Scene
from evapolab.inputs.weather.record import Weather
from evapolab.model.engine.graph import Graph
from evapolab.model.method.wiring import MAIN_LAYERS
from evapolab.model.method.wiring.checks import CHECKS
from evapolab.model.method.wiring.models import Model
from evapolab.model.results.result import Result
from evapolab.model.settings.fields import Settings

SIMULATED = Message("The data are simulated: good for learning, and no evidence about the real world.")


def collect(graph: Graph, settings: Settings, model: Model, changes: Iterable[str]) -> tuple[str, ...]:
    used = graph.consulted(name for name in MAIN_LAYERS if name != "share")
    notes = [
        *_inputs(graph, settings),
        *filter(None, (graph.value(check, str) for check in CHECKS)),
        *_modis(graph, settings, used),
        *model.notes(graph, settings),
        *_results(graph),
        *_vegetation(graph, settings),
        *(
            Message("{name} has no effect on this scene with these settings.", name=Arg(name))
            for name in changes
            if name not in used and getattr(settings, name) is not None
        ),
    ]
    return tuple(dict.fromkeys(map(Message, notes)))  # an input may bring plain text


def without_anchors(runs: Sequence[Result]) -> list[str]:
    """For several dates: which had no anchors, if others had them."""
    bare = [str(run.date) for run in runs if isinstance(run, Result) and run.calibration is None]
    if len(bare) in (0, len(runs)):
        return []
    return [
        Message(
            "These dates were made without anchors, and the others with: {dates}.",
            dates=", ".join(dict.fromkeys(bare)),
        )
    ]


def _inputs(graph: Graph, settings: Settings) -> Iterator[str]:
    scene, weather = graph.value("scene", Scene), graph.value("weather", Weather)
    if scene.simulated or weather.simulated:
        yield SIMULATED
    yield from (*scene.notes, *weather.notes, *graph.value("day_notes", tuple))
    if (percent := graph.value("masked_percent", float)) >= 10:
        yield Message(
            "{percent:.0f} % of the scene is masked as cloud, shadow, snow or poor data.", percent=percent
        )
    if distance := graph.value("station_distance", float):
        yield Message(
            "The station lies {distance:.1f} km outside the scene; its weather is used for all of it.",
            distance=distance,
        )
    if settings.sun_on_slopes and not graph.value("has_dem", bool):
        yield Message(
            "{setting} needs a DEM and there is none, so the scene is taken as flat.",
            setting=Arg("sun_on_slopes"),
        )
    if not graph.value("has_shortwave", bool):
        yield Doubt(
            "The day's solar radiation was not measured, so the whole day is taken as clear. Clouds would lower ET."
        )


def _modis(graph: Graph, settings: Settings, used: set[str]) -> Iterator[str]:
    if not graph.value("modis", bool):
        if "albedo_weights" in used and (weights := settings.albedo_weights) in ("goias", "cerrado"):
            yield Message(
                "The {weights} albedo weights are for MODIS, so Tasumi's were used.", weights=weights
            )
        elif settings.albedo_weights in ("goias", "cerrado"):
            yield Message("The regional albedo weights are for MODIS, so albedo follows albedo_method.")
        if settings.emissivity_method == "product":
            yield Message("Product emissivity is for MODIS, so emissivity comes from LAI.")
        if settings.sharpening or settings.max_view_angle is not None:
            yield Message("Sharpening and the view-angle limit are for MODIS, so neither was applied.")
    elif "sharpened" in used:
        fit = graph.value("sharpened", steps.Sharpened)
        if np.isnan(fit.r2):
            yield Message(
                "There was too little clear land to fit Ts on NDVI, so Ts was only smoothed, not sharpened."
            )
        else:
            note = Message(
                "Ts was sharpened with {slope:.1f} K per unit of NDVI (R² {r2:.2f}).",
                slope=fit.slope,
                r2=fit.r2,
            )
            doubt = Doubt("That is too weak a relation for its detail to be trusted.")
            yield joined([note, doubt]) if fit.r2 < 0.3 or fit.slope > 0 else note


def _results(graph: Graph) -> Iterator[str]:
    clear = graph.array("mask") == 0
    le, et = (np.broadcast_to(graph.array(name), clear.shape)[clear] for name in ("le", "et_daily"))
    if (percent := 100 * np.mean((le < 0) & (et <= 0))) >= 5:
        yield Message(
            "{percent:.0f} % of clear pixels have negative LE; their ET is set to 0 and flagged.",
            percent=percent,
        )
    if (percent := 100 * np.mean((le > 0) & (et <= 0))) >= 5:
        yield Doubt(
            "{percent:.0f} % of clear pixels evaporate at the overpass but get no daily ET, because the day's net "
            "radiation is negative, as in winter. They are flagged. Try {cure}.",
            percent=percent,
            cure=Arg("preset", "blend")
            if graph.value("model", str) == "auto"
            else Arg("daily_method", "reference_fraction"),
        )
    if (percent := 100 * np.mean(~np.isfinite(et))) > 0:
        yield Message(
            "{percent:.2g} % of clear pixels have no ET: an input is missing there, or no solution exists.",
            percent=percent,
        )


def _vegetation(graph: Graph, settings: Settings) -> Iterator[str]:
    if (weight := settings.vegetation_weight) and settings.model != "auto":
        yield Message(
            "On land, {weight:.0%} of daily ET comes from greenness, which sees no water stress. H, LE, ETrF and "
            "et_balance are the energy balance's alone.",
            weight=weight,
        )
    if (limit := settings.disagreement_limit) is None:
        return
    difference = graph.array("et_disagreement")
    land = difference[np.isfinite(difference) & np.logical_not(graph.array("water"))]
    drier, wetter = (100 * np.count_nonzero(side * land > limit) / max(land.size, 1) for side in (-1, 1))
    if drier + wetter >= 5:
        yield Message(
            "The energy balance is over {limit:g} mm below the vegetation's ET on {drier:.0f} % of the land (water "
            "stress), and as far above it on {wetter:.0f} % (wet soil). A bad anchor can cause either. These "
            "pixels are flagged DISAGREEMENT.",
            limit=limit,
            drier=drier,
            wetter=wetter,
        )
