"""Answers of lessons 15 and 17: the method as a whole."""

from evapolab._messages import Message
from evapolab.lab.exercises.kinds import Exercise, Word
from evapolab.lab.exercises.own_sebal import STAGES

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
    return Word(right, praise, **{word: hint for word, hint in (_NOT | hints).items() if word != right})


# fmt: off
EXERCISES: dict[str, Exercise] = {
    **STAGES,
    "15.12": Word(
        "c",
        Message("Agreement between two programs tests the code. Only measurements test the method."),
        a=Message("Both programs use the same equations. What if an equation does not describe the field?"),
        b=Message("A mistake in your code would also separate your map from the library's. Do the two maps differ?"),
        d=Message("The factor would be fitted and tested on the same seven days. And do all the errors have one sign?"),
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
    "17.F": Word(
        "sunshine",
        Message("The image is clear, yet the sunshine is far below that of a clear summer day."),
        wind=Message(
            "The wind is within the checklist's limits. Does every plot look like that of a clear summer day?"
        ),
        **{word: hint for word, hint in _NOT.items() if word in ("clock", "cloud")},
        anchor=Message("Little land is bare here, so the hot anchor has some green. That is not the fault."),
    ),
    "17.6": Word(
        "b",
        Message("An input is a fact about the station. It is found in the records, and never chosen by the score."),
        a=Message("The model is too high at these towers, so any mistake that lowers ET improves the score."),
        c=Message("A mean of a right and a wrong height is still wrong. Can the true height be found out?"),
        d=Message("The change is small beside the error. Is that a reason to leave a known doubt out of a report?"),
    ),
}
