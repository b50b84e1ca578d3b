"""Answers of lessons 15 and 17: the method as a whole. The stages of lesson 15 are checked against the library."""

from collections.abc import Callable
from types import SimpleNamespace

import numpy as np

from evapolab._messages import Message, _
from evapolab.errors import InputError, suggest
from evapolab.lab import stages
from evapolab.lab.exercises.kinds import Exercise, Word
from evapolab.lab.exercises.stage_checks import Output, Slip, Stage

_RADIANS = Message("NumPy's sin, cos and tan take radians, and this angle comes in degrees. Use np.radians.")


def _kelvin(name: str) -> Slip:
    hint = Message("`{name}` is in kelvin, and this equation needs kelvin, not °C.", name=name)
    return Slip(name, lambda t: t + 273.15, hint)


_CELSIUS = Slip(
    "ts", lambda t: t - 273.15, Message("`ts` is in kelvin, and this equation needs °C. Subtract 273.15.")
)


def _at_anchors(cold: int, hot: int) -> tuple[float, ...]:
    """Ts and NDVI, so that any pixel that is equally typical of its pool passes."""
    ts, ndvi = (stages.trial_inputs()[name].ravel() for name in ("ts", "ndvi"))
    return ts[cold], ts[hot], ndvi[cold], ndvi[hot]


# fmt: off
STAGES = {
    "15.1": Stage(
        stages.read_band,
        {"counts": Output("", Message("Use .squeeze() to drop the axis of bands."))},
        Message("Those are the counts of the file."),
    ),
    "15.2": Stage(
        stages.reflection,
        {
            "cos_z": Output("", Message("The cosine of the zenith angle is the sine of the sun's elevation.")),
            "red": Output("", Message("Add the offset first, and then divide the whole sum by cos_z.")),
            "nir": Output("", Message("Each band has its own counts, gain and offset.")),
            "tau": Output("", Message("Write 2 × 10⁻⁵ as 2e-5.")),
            "albedo": Output("", Message("Subtract 0.03 from the weighted sum, then divide by tau squared.")),
        },
        Message("Reflectance and albedo agree with the library in every pixel."),
        (Slip("sun_elevation", np.radians, _RADIANS),),
    ),
    "15.3": Stage(
        stages.vegetation,
        {
            "ndvi": Output("", Message("Put brackets around the difference and around the sum.")),
            "savi": Output("", Message("L = 0.1 appears twice: in the factor 1.1, and in the denominator.")),
            "lai": Output(
                "m²/m²",
                Message("Hold SAVI at 0.689 or less before the logarithm, and LAI between 0 and 6 after it."),
            ),
            "water": Output("", Message("Join the two tests with &, each in its own brackets.")),
            "e_nb": Output("", Message("There are three cases: water, LAI of 3 or more, and the rest.")),
            "e_0": Output("", Message("There are three cases: water, LAI of 3 or more, and the rest.")),
        },
        Message("All six maps agree with the library."),
    ),
    "15.4": Stage(
        stages.temperature,
        {
            "ts": Output(
                "K",
                Message("Return kelvin. The emissivity multiplies K1, and the + 1 is inside the logarithm."),
            )
        },
        Message("The surface temperature agrees with the library."),
    ),
    "15.5": Stage(
        stages.radiation,
        {
            "dr": Output("", Message("The angle 2π · day / 365 is already in radians.")),
            "shortwave": Output("W/m²", Message("It is the product of four factors, and tau is not squared here.")),
            "sky": Output(
                "W/m²", Message("Write σ as 5.67e-8. `ta` is already in kelvin. Check the minus before ln τ.")
            ),
            "rn": Output("W/m²", Message("The surface absorbs only the share e_0 of the sky's longwave radiation.")),
        },
        Message("The net radiation agrees with the library."),
        (_kelvin("ta"), _kelvin("ts")),
    ),
    "15.6": Stage(
        stages.soil_heat,
        {"g": Output("W/m²", Message("NDVI has the power 4, 0 °C is 273.15 K, and on water G is 0.3 Rn."))},
        Message("The soil heat flux agrees with the library."),
        (_CELSIUS,),
    ),
    "15.7": Stage(
        stages.neutral_air,
        {
            "ub": Output("m/s", Message("Use the station's roughness, 0.0369 m, in both logarithms.")),
            "z0m": Output("m", Message("The whole of −5.809 + 5.62 SAVI goes inside np.exp.")),
            "u_star": Output("m/s", Message("Use ub, the height of 100 m, and each pixel's own z0m.")),
            "rah": Output("s/m", Message("Put brackets around k · u*.")),
            "density": Output(
                "kg/m³", Message("P is in kPa, hence the factor 1000. Put brackets around the denominator.")
            ),
        },
        Message("Wind, resistance and density agree with the library."),
        (_kelvin("ts"),),
    ),
    "15.8": Stage(
        stages.anchors,
        {
            "ts[cold]": Output("K", Message("Of the greenest 5 % of the land, keep the coolest 20 %.")),
            "ts[hot]": Output("K", Message("Of the barest 10 % of the land, keep the hottest 20 %.")),
            "ndvi[cold]": Output("", Message("The cold anchor must come from the green pixels.")),
            "ndvi[hot]": Output("", Message("The hot anchor must come from the bare pixels.")),
        },
        Message("Both anchors are typical of their pools."),
        compared=_at_anchors,
        limit=0.1,
    ),
    "15.9": Stage(
        stages.corrections,
        {
            "psi_m": Output("", Message("It takes x at 100 m in unstable air, and −5 · 2 · s in stable air.")),
            "psi_2": Output("", Message("It takes x at 2 m, and x is squared.")),
            "psi_01": Output("", Message("It is the same as psi_2, with 0.1 m in both terms.")),
        },
        Message("The three corrections agree with the library, in unstable and in stable air."),
    ),
    "15.10": Stage(
        stages.sensible_heat,
        {
            "h": Output("W/m²", Message("Check the minus sign of s, the cube of u*, and the signs of the three ψ.")),
            "rah": Output("s/m", Message("rah takes − ψh(2) + ψh(0.1), and the new u*.")),
        },
        Message("Your iteration ends where the library's does."),
    ),
    "15.11": Stage(
        stages.daily_et,
        {
            "ef": Output("", Message("LE is the available energy minus H. Divide it by the available energy.")),
            "ra24": Output(
                "W/m²",
                Message("The declination and the sunset angle are in radians. ωs multiplies the sines."),
            ),
            "rn24": Output("W/m²", Message("The loss is 110 times Rs24 / Ra24.")),
            "et": Output("mm", Message("A day has 86400 s, λ is in J/kg, and a negative EF counts as 0.")),
        },
        Message("Daily ET agrees with the library. That was the last stage."),
        (Slip("latitude", np.radians, _RADIANS), _CELSIUS),
    ),
}
# fmt: on


def assemble(*functions: Callable[..., object]) -> SimpleNamespace:
    """The stages of lesson 15 by name: yours where they pass their check, and the library's for the others.

    It prints which are borrowed.

    Parameters
    ----------
    *functions
        Your stages, each with the name that the lesson gives it.
    """
    by_name = {stage.library.__name__: stage for stage in STAGES.values()}
    own = {}
    for function in functions:
        name = getattr(function, "__name__", type(function).__name__)
        if name not in by_name:
            raise InputError(
                "Lesson 15 has no stage {name!r}. {hint}", name=name, hint=suggest(name, by_name)
            )
        if by_name[name](function).correct:
            own[name] = function
    borrowed = {name: stage.library for name, stage in by_name.items() if name not in own}
    print(_("Your own stages: {own} of {all}.", own=len(own), all=len(by_name)))
    if borrowed:
        print(_("Borrowed from the library: {names}.", names=", ".join(borrowed)))
    return SimpleNamespace(**own, **borrowed)


# fmt: off
_NOT = {
    Message("clock"): Message("Look at the plots. Is the air coldest near sunrise, and warmest in the afternoon?"),
    Message("unit"): Message(
        "Compare the wind, the temperature and the reference ET with the usual values in the checklist."
    ),
    Message("anchor"): Message(
        "Read the anchors' Ts and NDVI. Is the cold one a full crop, and the hot one bare and among the hottest?"
    ),
    Message("cloud"): Message(
        "Look at the picture. Are there clouds or their shadows, and does the ET map have values there?"
    ),
    Message("none"): Message("One check does fail. Go through all five again, and write down what you see in each."),
}
# fmt: on


def _diagnosis(right: str, praise: str, **hints: str) -> Word:
    return Word(right, praise, {word: hint for word, hint in (_NOT | hints).items() if word != right})


# fmt: off
EXERCISES: dict[str, Exercise] = {
    **STAGES,
    "15.12": Word(
        "c",
        Message("Agreement between two programs tests the code. Only measurements test the method."),
        {
            "a": Message("Both programs use the same equations. What if an equation does not describe the field?"),
            "b": Message(
                "A mistake in your code would also separate your map from the library's. Do the two maps differ?"
            ),
            "d": Message(
                "The factor would be fitted and tested on the same seven days. And do all the errors have one sign?"
            ),
        },
    ),
    "17.1": _diagnosis(
        "anchor", Message("The hot anchor is a pasture that still evaporates, and much land is hotter.")
    ),
    "17.2": _diagnosis(
        "unit",
        Message("The wind is in miles an hour under a header that says m/s. No note warned you."),
        none=Message("A run with no warning can still be wrong. Is this much wind usual here? Compare the sound day."),
        anchor=Message(
            "The cold anchor's H is strange, but its Ts and NDVI are good. What does METRIC compute that H from?"
        ),
    ),
    "17.3": _diagnosis(
        "none",
        Message("The run is sound. A hot, dry day has a high reference ET, and some negative LE is usual."),
        unit=Message(
            "The reference ET is high. But are the wind and the temperature impossible at the end of a dry season?"
        ),
        anchor=Message("Some land is always hotter than the hot anchor. Is the share over the checklist's limit?"),
    ),
    "17.4": _diagnosis(
        "cloud",
        Message("The quality band is missing, so the shadows stayed in the map, where they look like wet land."),
        none=Message("The clouds are masked. Now look at the dark patches beside them, in both maps."),
    ),
    "17.5": _diagnosis(
        "clock",
        Message("The stamps are in UTC and were read as local time, so the whole day comes three hours late."),
        none=Message("The ranges are usual. But at what hour is the air warmest, and at what hour coldest?"),
    ),
    "17.6": Word(
        "b",
        Message("An input is a fact about the station. It is found in the records, and never chosen by the score."),
        {
            "a": Message("The model is too high at these towers, so any mistake that lowers ET improves the score."),
            "c": Message("A mean of a right and a wrong height is still wrong. Can the true height be found out?"),
            "d": Message(
                "The change is small beside the error. Is that a reason to leave a known doubt out of a report?"
            ),
        },
    ),
}
