"""How far ET moves over choices that are all defensible. It is a floor under the real uncertainty."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd
from rasterio.windows import Window

from evapolab import steps
from evapolab._messages import Message, joined
from evapolab.analysis.uncertainty.attribution import effect, marked, ranked
from evapolab.errors import CalibrationError, InputError
from evapolab.model.engine.execution import report
from evapolab.model.engine.rules import Quantity
from evapolab.model.results.derived_layers import DerivedMaps
from evapolab.model.results.doubts import dated_doubts
from evapolab.model.results.live_runs import Run
from evapolab.model.results.saved_runs import AnyRun
from evapolab.model.settings.fields import DECLARATIONS
from evapolab.model.settings.presets import resolve
from evapolab.steps._field import Field

_PUBLISHED = (
    *("transmissivity_method", "albedo_method", "albedo_weights", "lai_method", "emissivity_method"),
    *("thermal_correction", "sharpening", "shortwave_method", "air_emissivity_method", "g_method"),
    *("roughness_method", "anchors", "daily_method", "rn24_method"),
)
_NOT_FOR_ANY_SCENE = ("spectrum", "own", "station", "manual", "regression")  # they need more from the user
# The published alternatives for each part of the method.
ALTERNATIVES: Mapping[str, tuple[object, ...]] = {
    name: tuple(c for c in DECLARATIONS[name].choices or (False, True) if c not in _NOT_FOR_ANY_SCENE)
    for name in _PUBLISHED
} | {"cold_etrf": (None, 1.05)}
# Values that a careful user might have chosen instead. The ranges are our own judgement.
PLAUSIBLE: Mapping[str, tuple[object, ...]] = {
    **ALTERNATIVES,
    "path_albedo": (0.025, 0.04),
    "savi_l": (0.1, 0.5),
    "lapse_rate": (4.0, 10.0),
    "blending_height": (100, 200),
    "cold_ndvi_percentile": (90, 99),
    "cold_ts_percentile": (5, 30),
    "cold_etrf": (None, 0.95, 1.05, 1.15),
    "hot_ndvi_percentile": (2, 15),
    "hot_ts_percentile": (70, 95),
    "hot_etrf": (0.0, 0.1),
    "station_vegetation_height": (0.12, 0.5),
    "sun_on_slopes": (False, True),
    "fapar_max": (0.45, 0.7),
    "dry_ndmi": (-0.2, 0.0),
    "moist_ndmi": (0.2, 0.4),
    "reference": ("alfalfa", "grass"),
}
WHOLE_METHODS = ("sebal", "metric", "metric-auto", "blend", "pt-jpl", "auto")
_SPREAD = {
    "et_mean": Quantity("ET", Message("Mean daily ET"), "mm/day"),
    "et_std": Quantity("σ", Message("Standard deviation of ET"), "mm/day"),
    "et_range": Quantity(Message("range"), Message("Highest minus lowest ET"), "mm/day"),
}


def _statistics(maps: Iterable[np.ndarray]) -> dict[str, np.ndarray]:
    """One map at a time, so that the members are never in memory together."""
    count, total, squares, low, high = 0, 0.0, 0.0, np.inf, -np.inf
    for values in (values.astype(float) for values in maps):
        count, total, squares = count + 1, total + values, squares + values**2
        low, high = np.minimum(low, values), np.maximum(high, values)
    deviation = np.sqrt(np.maximum(squares - total**2 / count, 0) / (count - 1))
    return {
        name: np.asarray(v, np.float32)
        for name, v in zip(_SPREAD, (total / count, deviation, high - low), strict=True)
    }


def _spread(run: Run, members: Iterator[Run], name: str, notes: Sequence[str]) -> DerivedMaps:
    readers = []

    def previews() -> Iterator[np.ndarray]:
        for member in members:
            readers.append(member.reader(["et_daily"]))
            yield member.preview("et_daily")
        if len(readers) < 2:
            raise InputError(
                "There is only one way to run this scene, so it has no spread. Loosen the anchor pools."
            )

    def read(window: Window) -> dict[str, np.ndarray]:
        return _statistics(reader(window)["et_daily"] for reader in readers)

    survey = _statistics(previews())
    notes = [Message("{count} members.", count=len(readers)), *notes, *dated_doubts([run])]
    return DerivedMaps(run, name, run.date, _SPREAD, read, notes, survey)


def anchor_spread(run: AnyRun, members: int = 40) -> DerivedMaps:
    """`et_mean`, `et_std` and `et_range` over pairs of the anchor ensemble, evenly taken by slope.

    Parameters
    ----------
    run
        A run, live or saved. One with other anchors is given `anchors="ensemble"` first.
    members
        The most pairs to take.
    """
    ensemble = run.with_settings(anchors="ensemble", solver="root")
    if (found := ensemble.calibration) is None:
        raise InputError("This run has no anchors, so it has no spread over them. Use method_spread.")
    pairs = found.pairs.sort_values("slope", kind="stable")
    count = min(members, len(pairs))
    chosen = pairs.iloc[((np.arange(count) + 0.5) * len(pairs) / count).astype(int)]

    def runs() -> Iterator[Run]:
        for done, (slope, intercept) in enumerate(chosen.itertuples(index=False)):
            report(Message("Trying pairs of anchors"), done, count)
            yield ensemble.with_step("dt", partial(_line, slope, intercept))

    return _spread(ensemble, runs(), Message("Spread over pairs of anchors"), [])


def _line(slope: float, intercept: float, ts_datum: Field) -> Field:
    return steps.temperature_difference(ts_datum, slope, intercept)


def _others(run: Run, choices: Mapping[str, tuple[object, ...]]) -> list[tuple[str, object]]:
    """Each value not in use, of the settings that this run's ET depends on."""
    used = run.depends_on("et_daily")
    modis_only = () if run.scene.sensor == "MODIS" else ("goias", "cerrado", "product")
    return [
        (name, value)
        for name, values in choices.items()
        for value in values
        if name in used and value != getattr(run.settings, name) and value not in modis_only
    ]


def _of_alfalfa(run: AnyRun) -> Run:
    """The same run, set to take other values of `cold_etrf` as fractions of alfalfa, as they were published."""
    settings = run.settings
    in_use = settings.cold_etrf is not None or settings.hot_etrf != 0
    return run.with_settings() if in_use else run.with_settings(anchor_reference="alfalfa")


def method_spread(run: AnyRun) -> DerivedMaps:
    """`et_mean`, `et_std` and `et_range` over the run and its published alternatives, one at a time.

    It shows how much single equations matter, and is no estimate of the error: the anchors absorb most single
    changes, and whole methods differ much more. For those see `preset_spread` and `error_range`.

    Parameters
    ----------
    run
        A run, live or saved.
    """
    start = _of_alfalfa(run)
    others = _others(start, ALTERNATIVES)
    notes: list[str] = [
        Message("One choice is changed at a time, so this is much less than the error: see error_range.")
    ]

    def runs() -> Iterator[Run]:
        yield start
        for done, (name, value) in enumerate(others):
            report(Message("Trying the alternatives"), done, len(others))
            try:
                other = start.with_settings(preset=None, **{name: value})
                other.means()
            except (CalibrationError, InputError) as error:
                change = f"{name}={value}"
                notes.append(Message("Left out {what}: {error}", what=change, error=error))
            else:
                yield other

    return _spread(start, runs(), Message("Spread over the method's alternatives"), notes)


def preset_spread(run: AnyRun, presets: Iterable[str] = WHOLE_METHODS) -> DerivedMaps:
    """`et_mean`, `et_std` and `et_range` over whole methods: the same scene by each of these presets.

    The settings that you changed, except `model`, are kept in all of them. Methods share their inputs and many
    assumptions, so they can agree and all be wrong.

    Parameters
    ----------
    run
        A run, live or saved.
    presets
        The names of two or more.
    """
    names = list(dict.fromkeys([presets] if isinstance(presets, str) else presets))
    if len(names) < 2:
        raise InputError(
            "A spread needs two presets or more, such as {presets}.", presets=", ".join(WHOLE_METHODS)
        )
    start, notes, members = run.with_settings(), list[str](), []
    for done, preset in enumerate(names):
        report(Message("Trying the presets"), done, len(names))
        model = resolve(preset, {}).model
        try:
            member = start.with_settings(preset=preset, model=model)
            notes.append(
                Message("{preset}: mean ET {et:.2f} mm.", preset=preset, et=member.means()["et_daily"])
            )
            members.append(member)
            own = dated_doubts([start])
            notes += [joined([preset, doubt], ", ") for doubt in dated_doubts([member]) if doubt not in own]
        except (CalibrationError, InputError) as error:
            notes.append(Message("Left out {what}: {error}", what=preset, error=error))
    if len(members) < 2:
        raise InputError("Fewer than two of the presets give a run. {notes}", notes=joined(notes))
    return _spread(start, iter(members), Message("Spread over whole methods"), notes)


def rank_settings(run: AnyRun) -> pd.DataFrame:
    """The settings that matter most in this scene: for each, the plausible value that moves daily ET most.

    Parameters
    ----------
    run
        A run, live or saved.
    """
    start, rows = _of_alfalfa(run), []
    others = _others(start, PLAUSIBLE)
    for done, (name, value) in enumerate(others):
        report(Message("Trying the settings"), done, len(others))
        found = effect(start, {name: value}, "et_daily", alone=name not in ("anchors", "reference"))
        rows.append(
            {"setting": name, "now": str(getattr(start.settings, name)), "tried": str(value), **found}
        )
    return marked(ranked(rows).drop_duplicates("setting"), run)


def goias_runs(run: AnyRun) -> dict[str, Run]:
    """The South Goiás study's four daily values: classic and station anchors, each by both fractions.

    As in the study, the reference crop is grass. Give the result to `compare`, `by_class` or `by_point`.

    Parameters
    ----------
    run
        A run, live or saved. One of `auto` or `pt-jpl` is made again as `sebal-goias`.
    """
    preset = None if run.settings.model == "anchors" else "sebal-goias"
    return {
        f"{anchors} anchors, {short}": run.with_settings(
            preset=preset, anchors=anchors, daily_method=method, reference="grass"
        )
        for anchors in ("extremes", "station")
        for short, method in (("EF", "evaporative_fraction"), ("ETrF", "reference_fraction"))
    }
