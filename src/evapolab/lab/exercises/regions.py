"""Answers of lessons 10 to 13 and 19: regions, seasons, errors, your own files and water accounts."""

from types import SimpleNamespace

import numpy as np

from evapolab._messages import Message
from evapolab.inputs.weather.typed import TypedWeather
from evapolab.lab.exercises.functions import formula, times
from evapolab.lab.exercises.kinds import Exercise, Number, Right, Task, Word, Wrong
from evapolab.model.results.live_runs import Run


def _has_typed_weather(run: Run) -> str:
    if isinstance(run.weather, TypedWeather):
        return ""
    return Message("This run has the weather of a table. Give read_weather a dictionary of values.")


def _effective(rain: np.ndarray, turn: float = 250) -> np.ndarray:
    return np.where(rain <= turn, rain * (1 - 0.2 * rain / 125), 125 + 0.1 * rain)


def _need(v: SimpleNamespace, effective: np.ndarray) -> np.ndarray:
    return 10 * v.hectares * np.maximum(v.et - effective, 0)


# fmt: off
EXERCISES: dict[str, Exercise] = {
    "10.1": Number(
        Right(311, Message("Barer than its cell, so hotter."), within=0.1),
        Wrong(295, Message("Check the two minus signs: less green means hotter.")),
        Wrong(299, Message("Use the difference from the cell's NDVI.")),
        otherwise=Message("Add the slope times (0.2 − 0.6) to 303."),
    ),
    "10.2": Word(
        "higher",
        Message("The cold anchor is set to a fraction of reference ET, so it gets the whole error."),
        lower=Message("The cold anchor's ET is 1.05 times the reference. What if the reference is too high?"),
    ),
    "10.3": Word(
        "c",
        Message(
            "With no relation between Ts and NDVI, sharpening adds almost nothing. The farm is smaller than a cell."
        ),
        a=Message("The pixels are 250 m wide. But with that R², how much of their temperature is known at 250 m?"),
        b=Message("Sharpening keeps the mean of each cell. Does the farm fill a cell?"),
        d=Message("The slope belongs to one day. After rain, is bare soil still much hotter than a crop?"),
    ),
    "11.1": Number(
        Right(2.7, Message("The fraction has come a quarter of the way, to 0.45."), within=0.02),
        Wrong(0.45, Message("That is the fraction. Multiply it by the day's reference ET.")),
        Wrong(3.6, Message("The fraction is not the mean of the two: the 5th is nearer the first image.")),
        otherwise=Message("The 5th is 4 days into a gap of 16. Find the fraction first."),
    ),
    "11.2": formula(
        lambda v: 10 * v.et_mm * v.hectares,
        {"et_mm": (0, 900), "hectares": (1, 120)},
        Message("One pivot can use as much as a town."),
        {Message("A hectare is 100 m × 100 m, and a millimetre is 0.001 m."): times(1000, 0.1, 0.01, 1e-4)},
    ),
    "11.3": Word(
        "a",
        Message("The errors of the two parts have opposite signs. In another year they need not cancel."),
        b=Message("Look at the months. Would the total still agree if the season had ended in July?"),
        c=Message("That corrects August and September. What does it do to July, and to the total?"),
        d=Message("The images on both sides of July missed the growth of the crop. Is that the tower's fault?"),
    ),
    "12.1": Number(
        Right(0.622, Message("About a sixth of the mean."), within=0.005),
        Wrong(0.5385, Message("Divide by n − 1, not n.")),
        Wrong(0.3867, Message("That is the variance. Take its square root.")),
        Wrong(1.4, Message("That is the range, not the standard deviation.")),
        otherwise=Message("Take the deviations from the mean of 3.7."),
    ),
    "12.2": Word(
        "no",
        Message("They may all be wrong in the same way, and over forest they probably are."),
        yes=Message("Look at the woodland in the table of spreads and errors. Is its error as small as that?"),
    ),
    "12.3": Word(
        "d",
        Message("It gives an error that was measured, and says where. A bias does not shrink in a mean."),
        a=Message("That spread says how much single equations matter. Was it ever compared with a measurement?"),
        b=Message("Dividing by √n needs independent errors. These pixels share anchors, weather and crop."),
        c=Message("Methods with the same image and the same weather can agree, and all be wrong."),
    ),
    "13.1": Number(
        Right(9.5, Message('And `timezone="UTC-4"` lets evapolab compute that.'), within=0.01),
        Wrong(17.5, Message("West of Greenwich the clocks are behind: subtract.")),
        otherwise=Message("UTC−4 is four hours behind UTC."),
    ),
    "13.2": Task(
        Message("a run, made with ev.run(scene, ...)"),
        _has_typed_weather,
        Message("Compare its summary with that of the run from the table."),
    ),
    "13.3": Word(
        "b",
        Message("The sun is the one clock that is never wrong. Read as UTC, the peak falls at local noon."),
        a=Message("Cloud could move the peak on one day. Could it do so by three hours on every clear day?"),
        c=Message("With hourly rows, the start and the end of an interval are only one hour apart."),
        d=Message("SEBAL takes little from the weather of that hour. Would its map show a wrong clock?"),
    ),
    "19.1": Number(
        Right(0.875, Message("The sunny day counts for more, because more water left on it."), within=0.006),
        Wrong(0.75, Message("That is the mean of the daily Kc. Divide the two sums.")),
        Wrong(1.143, Message("That is ETo over ET. Turn it over.")),
        otherwise=Message("Add the ET of the two days, and divide by the sum of their ETo."),
    ),
    "19.2": formula(
        lambda v: _need(v, _effective(v.rain)),
        {"et": (0, 250), "rain": (0, 500), "hectares": (10, 120)},
        Message("The pump must give more than that, because some water never reaches the roots."),
        {
            Message("Only the effective rain counts, and it has two cases."): [
                lambda v: _need(v, v.rain), lambda v: _need(v, _effective(v.rain, np.inf))
            ],
            Message("The need is never below 0."): [lambda v: 10 * (v.et - _effective(v.rain)) * v.hectares],
            Message("1 mm on 1 ha is 10 m³."): times(0.1, 1000),
        },
        maps_only=True,
    ),
    "19.3": Word(
        "c",
        Message("The account shows water that the month's rain did not give. It cannot say where it came from."),
        a=Message("The woodland has a net irrigation too. Who waters it?"),
        b=Message("An efficiency turns a need into pumped water. Do you know that there was a pump?"),
        d=Message("Can a crop use more water in a month than that month's rain? Think of the soil."),
    ),
}
