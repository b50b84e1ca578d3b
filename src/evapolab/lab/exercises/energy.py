"""Answers of lessons 4 to 7: the terms of the energy balance."""

from contextlib import suppress

import numpy as np

from evapolab._messages import Message
from evapolab.lab.exercises.functions import formula, in_kelvin, times
from evapolab.lab.exercises.kinds import Exercise, Number, Right, Task, Word, Wrong
from evapolab.model.method.calibration import Calibration
from evapolab.model.results.live_runs import Run


def _has_own_g(run: Run) -> str:
    if "g" not in run.own_steps:
        return Message('This run still has the standard G. Make a new one with run.with_step("g", my_g).')
    with suppress(Exception):  # exercise 5.2 says what is wrong with the function
        rn, ndvi, g = (run[layer].values[run["ndvi"].values >= 0] for layer in ("rn", "ndvi", "g"))
        if np.allclose(g, 0.3 * rn * (1 - ndvi), 2e-3, 0.5, equal_nan=True):
            return ""
    return Message(
        "Its G is not 0.3 Rn (1 − NDVI). Get `my_g` right in exercise 5.2, then run this cell again."
    )


def _has_good_anchors(run: Run) -> str:
    if run.settings.anchors != "manual":
        return Message("This run chooses its own anchors. Give it cold_xy and hot_xy.")
    found = run.value("calibration", Calibration)
    cold, hot = found.cold, found.hot
    if cold.ndvi < 0.75:
        return Message(
            "The cold anchor has NDVI {ndvi:.2f}. Look for the middle of a dark green pivot.", ndvi=cold.ndvi
        )
    if not 0 < hot.ndvi < 0.25:
        return Message("The hot anchor has NDVI {ndvi:.2f}. Look for a pale, bare field.", ndvi=hot.ndvi)
    if (gap := hot.ts - cold.ts) > 12:
        return ""
    return Message("They are only {gap:.1f} K apart. Find a hotter field on the Ts map.", gap=gap)


# fmt: off
EXERCISES: dict[str, Exercise] = {
    "4.1": Number(
        Right(482.5, Message("The sky's longwave makes up for most of what the ground emits."), within=1),
        Wrong(500, Message("The ground absorbs only ε0 of L↓.")),
        Wrong(2.5, Message("The ground keeps 1 − α of the sunlight, not α.")),
        otherwise=Message("Rn = (1 − α) Rs + ε0 L↓ − L↑."),
    ),
    "4.2": formula(
        lambda v: v.emissivity * 5.67e-8 * v.ts**4,
        {"emissivity": (0.6, 1), "ts": (250, 340)},
        Message("Ground that is twenty kelvin warmer emits about 100 W/m² more."),
        {
            **in_kelvin("ts"),
            Message("Write σ as 5.67e-8."): times(10),
            Message("The emissivity is missing."): [{"emissivity": 1}],
        },
    ),
    "4.3": Word(
        "brutsaert",
        Message("It is the only one that uses the air's measured humidity."),
        allen=Message("That is second best. Compare the RMSE of all three."),
        teixeira=Message("Look at its bias: it was fitted in semi-arid Brazil, where none of these towers stands."),
    ),
    "4.4": Word(
        "d",
        Message("The error is in the sunlight, and the station has measured it."),
        a=Message("Teixeira's relation raises the sky's longwave. Is your Rn too low or too high?"),
        b=Message("The anchors protect SEBAL's daily ET, but you were asked for Rn itself."),
        c=Message("Compare the two values of sunlight. Would a dark and a bright field lose the same amount?"),
    ),
    "5.1": Number(
        Right(105.4, Message("About a fifth of Rn goes into bare soil."), within=0.5),
        Wrong(825.4, Message("Ts goes into this formula in °C.")),
        otherwise=Message("Take the three factors one at a time."),
    ),
    "5.2": formula(
        lambda v: 0.3 * v.rn * (1 - v.ndvi),
        {"rn": (0, 750), "ndvi": (0, 1)},
        Message("Now see what it does to ET."),
        {
            Message("G = 0.3 × Rn × (1 − NDVI)."): [
                lambda v: 0.3 * v.rn * v.ndvi, lambda v: 0.3 * v.rn - v.ndvi, lambda v: 100 * v.result, {"rn": 1}
            ]
        },
        maps_only=True,
    ),
    "5.3": Task(
        Message("a run, made with run.with_step(...)"),
        _has_own_g,
        Message("Your G went into the anchors, H, LE and ET. Try ev.views.difference_map(answer, run)."),
    ),
    "5.4": Word(
        "b",
        Message("The plates say little about other fields, and the anchors absorb much of an error in G."),
        a=Message("That rule fits a few plates under one crop. What would it give on the bare hot anchor?"),
        c=Message("LE is the remainder, but H is calibrated after G. What did a change of G do to ET in the explorer?"),
        d=Message("G is near zero over a whole day. Is it near zero at the moment of the image?"),
    ),
    "6.1": Number(
        Right(2.0, Message("Two fifths of the way from cold to hot."), within=0.02),
        Wrong(3.0, Message("Count from the cold anchor, where dT is 0.")),
        Wrong(0.25, Message("That is the slope. Multiply it by 303 − 295.")),
        otherwise=Message("The slope is 5 K of dT in 20 K of Ts."),
    ),
    "6.2": Task(
        Message("a run with cold_xy and hot_xy"),
        _has_good_anchors,
        Message("A full crop, and hot bare soil."),
    ),
    "6.3": Word(
        "higher",
        Message("Every field cooler than that anchor is given H below zero, and so too much LE."),
        lower=Message(
            "The cold anchor gets H = 0 whatever its temperature. What happens to the pixels cooler than it?"
        ),
    ),
    "6.4": Number(
        Right(4.11, Message("SEBAL would give this anchor 6.08 K, and so a much steeper line."), within=0.03),
        Wrong(6.08, Message("That is dry soil. Take its LE, in W/m², from Rn − G first.")),
        Wrong(1.97, Message("That uses LE. It is H that gives dT.")),
        Wrong(5.56, Message("Subtract G too.")),
        otherwise=Message("First LE = Ke × ETr × λ / 3600, then H = Rn − G − LE, then dT = H rah / (ρ cp)."),
    ),
    "6.5": Word(
        "c",
        Message("The pixel is good, but it is not dry yet."),
        a=Message("The pixel is well chosen. But is LE = 0 true of it? Look at the plot of Ke."),
        b=Message("A roof is dry, but do the equations for G and for roughness describe it?"),
        d=Message("The pastures are near the hot end of the line. How much does the cold anchor move that end?"),
    ),
    "7.1": Number(
        Right(20.35, Message("It is the first row of the published table."), within=0.06),
        Wrong(0.359, Message("That is u*. One more step gives rah.")),
        Wrong(3.84, Message("Use the natural logarithm, numpy.log.")),
        otherwise=Message("First u* = 0.41 × 6.73 / ln(100 / 0.046), then rah = ln(20) / (0.41 u*)."),
    ),
    "7.2": formula(
        lambda v: v.air_density * 1004 * v.dt / v.rah,
        {"dt": (-2, 6), "rah": (12, 60), "air_density": (0.9, 1.25)},
        Message("It has the form of Ohm's law."),
        {
            Message("The resistance divides."): [{"rah": lambda v: 1 / v.rah}],
            Message("The air's heat capacity is missing: cp is 1004."): times(1 / 1004),
        },
    ),
    "7.3": Number(
        Right(0.85, Message("Below that, the first correction is so large that u* changes sign."), within=0.1),
        otherwise=Message("Lower the wind in small steps from 1.2 m/s, and read the line above the table."),
    ),
    "7.4": Number(
        Right(35.0, Message("L is +16 m, and stable air raises the resistance by a fifth."), within=0.2),
        Wrong(29.23, Message("That is neutral air. Add the two ψh terms.")),
        Wrong(23.43, Message("Check the signs: stable air must raise the resistance.")),
        Wrong(15.99, Message("That is L. Now use it in rah.")),
        otherwise=Message("L is positive, so ψh = −5 z / L, at 2 m and at 0.1 m."),
    ),
    "7.5": Word(
        "a",
        Message("A cool canopy is weak evidence of evaporation when it is tall."),
        b=Message("Look at the real forests: how warm were they when they gave off much heat?"),
        c=Message("That helps. But how much of the woodland's error did the true height remove?"),
        d=Message("How much did H change when you halved the wind?"),
    ),
}
