"""The chain from image and weather to ET: where a lesson stands, and where faults enter."""

from .canvas import Canvas
from .colours import GREY, INK, LE, RED, RN, RULE, YELLOW, G, H, pale
from .words import _, length

# The parts that each lesson is about. None means the whole chain.
HERE = {
    0: None,
    1: "albedo",
    2: "indices",
    3: "ts",
    4: "rn",
    5: "g",
    6: "anchors",
    7: "h",
    8: "le et",
    9: "towers",
    10: "image weather",
    11: "seasons",
    12: "uncertainty",
    13: "image weather",
    14: "weather",
    15: None,
    16: "anchors et towers",
    17: "image weather anchors",
    19: "seasons",
}
_COLOURS = {"rn": RN, "g": G, "h": H, "le": LE, "et": LE}


def _columns() -> list[tuple[int, dict[str, str]]]:
    return [
        (98, {"image": _("Image"), "weather": _("Weather")}),
        (178, {"albedo": _("Albedo"), "indices": _("Vegetation indices"), "ts": _("Surface temperature")}),
        (38, {"rn": "R_{n}"}),
        (38, {"g": "G"}),
        (70, {"anchors": _("Anchors")}),
        (38, {"h": "H"}),
        (72, {"le": "LE", "et": _("Daily ET")}),
        (88, {"towers": _("Towers"), "seasons": _("Seasons"), "uncertainty": _("Uncertainty")}),
    ]


def you_are_here(lesson: int) -> Canvas:
    columns, here = _columns(), (HERE[lesson] or "").split()
    names = [name for _width, parts in columns for key, name in parts.items() if key in here]
    label = _("You are here") if here else _("You are here: the whole chain")
    about = _(
        "The chain leads from image and weather through albedo, vegetation indices, surface "
        "temperature, Rn, G, the anchors and H to LE and daily ET, then to towers, seasons and "
        "uncertainty."
    )
    c = Canvas(156, f"{label}: {', '.join(names).replace('R_{n}', 'Rn')}" if here else label, about)
    x, middle, marks = 14, 96, []
    for width, parts in columns:
        if x > 14:
            c.arrow([(x - 15, middle), (x - 1, middle)], GREY, 1.3)
        top = middle - 16 * len(parts) + 2
        if len(parts) > 1:
            c.rect(x - 2, top - 2, width + 4, 32 * len(parts), pale(RULE), RULE, radius=8)
        for row, (key, name) in enumerate(parts.items()):
            colour, y = _COLOURS.get(key, GREY), top + 32 * row
            c.rect(
                x,
                y,
                width,
                28,
                YELLOW if key in here else pale(colour),
                INK if key in here else colour,
                radius=6,
            )
            c.centred(x + width / 2, y + 14, name)
        if rows := [row for row, key in enumerate(parts) if key in here]:
            # To reach a lower box, the arrow passes beside the names of those above it.
            marks.append((x + width - 10, top + 32 * rows[0] + 5) if rows[0] else (x + width / 2, top - 3))
        x += width + 16
    half = length(label, 15) / 2 + 12
    ends = (marks[0][0], marks[-1][0]) if marks else (14, 746)
    centre = min(max(sum(ends) / 2, 10 + half), 750 - half)
    c.line([(ends[0], 21), (ends[1], 21)], INK, 1.6)
    for at, top in marks or [(14, 44), (746, 44)]:
        c.arrow([(at, 20.2), (at, top)], INK)
    c.rect(centre - half, 9, 2 * half, 24, YELLOW, INK, radius=12)
    c.centred(centre, 21, label, bold=True)
    return c


def faults() -> Canvas:
    c = Canvas(
        450,
        _("Where four faults enter the chain"),
        _(
            "A cloud enters with the image. A wrong clock or unit enters with the weather. A bad anchor "
            "enters at the calibration. Each changes every later step."
        ),
    )
    stages = (
        (_("Image"), GREY),
        (_("Albedo, NDVI, T_{s}"), GREY),
        ("R_{n} − G", RN),
        (_("Anchors"), GREY),
        ("H", H),
        (_("LE and daily ET"), LE),
    )
    for row, (name, colour) in enumerate(stages):
        y = 40 + 64 * row
        c.box(236, y, 144, 40, name, colour=colour)
        if row:
            c.arrow([(308, y - 24), (308, y)], INK)
    c.box(408, 40, 116, 40, _("Weather"))
    c.line([(514, 80), (514, 380)], GREY, 1.6)
    uses = (_("air temperature"), _("wind, hourly ET_{r}"), _("wind"), _("daily R_{s}, ET_{r}"))
    for row, use in enumerate(uses):
        y = 188 + 64 * row
        c.arrow([(514, y), (380, y)])
        c.centred(449, y - 13, use, GREY)
    found = (
        (
            16,
            20,
            _("Cloud"),
            _(
                "A cloud that the mask missed is cold and bright. It looks like a wet field, and can become "
                "the cold anchor."
            ),
            [(208, 60), (236, 60)],
        ),
        (
            16,
            196,
            _("Anchor"),
            _(
                "A hot anchor that is not dry, or a cold one that is not wet, moves the line of dT for every pixel."
            ),
            [(208, 252), (236, 252)],
        ),
        (
            552,
            20,
            _("Clock"),
            _("Local time read as UTC, or the reverse, gives the weather of another hour."),
            [(552, 52), (524, 52)],
        ),
        (
            552,
            196,
            _("Unit"),
            _(
                "Wind in km/h read as m/s is 3.6 times too strong. It changes the resistance and the reference ET."
            ),
            [(552, 252), (540, 252), (540, 70), (524, 70)],
        ),
    )
    for x, y, name, words, path in found:
        c.box(x, y, 192, 132, name, words, RED)
        c.arrow(path, RED, 2.4)
    c.note(_("A fault can change every later step. LE is the remainder, so the balance still closes."))
    return c
