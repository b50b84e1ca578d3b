"""Answers of lessons 8, 9, 14 and 16: daily ET, towers, reference ET and the choice of a model."""

from functools import partial
from types import SimpleNamespace

from evapolab._messages import Message
from evapolab.lab.exercises.functions import formula, times
from evapolab.lab.exercises.kinds import Exercise, Number, Right, Word, Wrong


def _penman_monteith(v: SimpleNamespace, cn: float = 1600, cd: float = 0.38) -> float:
    drying = 0.066 * cn / (v.t + 273) * v.u2 * v.deficit
    return (0.408 * v.delta * v.rn + drying) / (v.delta + 0.066 * (1 + cd * v.u2))


# fmt: off
EXERCISES: dict[str, Exercise] = {
    "8.1": Number(
        Right(0.588, Message("A useful rule: 680 W/m² is a millimetre an hour."), within=0.005),
        Wrong(0.0, Message("That is per second. An hour has 3600 of them.")),
        otherwise=Message("Multiply LE by 3600 seconds, and divide by λ."),
    ),
    "8.2": formula(
        lambda v: 86400 * v.ef * v.rn_daily / 2.45e6,
        {"ef": (0, 1), "rn_daily": (0, 250)},
        Message("That is SEBAL's last step."),
        {
            Message("A day has 86400 seconds."): times(1 / 24, 1 / 86400),
            Message("λ is in J/kg: write it as 2.45e6."): times(1e6, 1e12, 0.1),
        },
    ),
    "8.3": Word(
        "etrf",
        Message("On this field and at this hour. Late in the afternoon EF is the better one."),
        ef=Message("Set the hour to 10.75 and compare the two RMSEs."),
    ),
    "8.4": Word(
        "c",
        Message("The extra energy came with the wind, and only reference ET includes it."),
        a=Message("LE at the overpass already agrees with the tower. Which step comes after it?"),
        b=Message("ET would rise, but only because the sine overstates Rn. Where did the extra energy come from?"),
        d=Message("Radiation is not the only source of energy. Hot air can give heat to a cool, wet field."),
    ),
    "9.1": Number(
        Right(337.5, Message("H becomes 112.5, and their ratio is still 1 to 3."), within=0.5),
        Wrong(360, Message("That gives the whole gap to LE. Share it, so that H/LE stays the same.")),
        Wrong(216, Message("The factor is inverted: closing makes the fluxes larger.")),
        otherwise=Message("Multiply LE by (Rn − G) / (H + LE)."),
    ),
    "9.2": Number(
        Right(268.9, Message("That is nine Landsat pixels."), within=2),
        Wrong(30, Message("That is the peak, a/2.")),
        Wrong(37.3, Message("That is where 20 % comes from.")),
        Wrong(-268.9, Message("The logarithm of 0.8 is negative: check the sign.")),
        otherwise=Message("Solve exp(−a/x) = 0.8 for x."),
    ),
    "9.3": Word(
        "woodland",
        Message("Trees are rough, so they stay cool even when dry, and the model takes cool for wet."),
        cane=Message("It is second. Look at the table of the simulated towers."),
        pivot=Message("That one is the best. Look at the RMSE."),
    ),
    "9.4": Word(
        "b",
        Message("Closed, the tower gives 5.0 mm/day too. Report the comparison both ways."),
        a=Message("That would copy the tower's own error into the maps. What does the tower give when closed?"),
        c=Message("A model that is always twice too high has an r² of 1. It says nothing about bias."),
        d=Message("The field reaches 500 m from the tower. How long is the footprint of so low a tower?"),
    ),
    "14.1": Number(
        Right(2.99, Message("The wind at 2 m is three quarters of that at 10 m."), within=0.02),
        Wrong(6.89, Message("The logarithm is the natural one, np.log.")),
        Wrong(5.35, Message("The factor is inverted: the wind is weaker near the ground.")),
        Wrong(0.83, Message("This wind is already in m/s. Do not divide it by 3.6.")),
        otherwise=Message("Use the line for u2 in the day worked by hand."),
    ),
    "14.2": formula(
        _penman_monteith,
        {"delta": (0.05, 0.3), "rn": (0, 20), "t": (2, 35), "u2": (0, 6), "deficit": (0, 3)},
        Message("It holds from a cold, calm day to a hot, dry and windy one."),
        {
            Message("For alfalfa and a whole day, Cn is 1600 and Cd is 0.38."): [
                partial(_penman_monteith, cn=cn, cd=cd) for cn, cd in ((900, 0.34), (900, 0.38), (1600, 0.34))
            ],
            Message("`t` is in °C, so add 273 to it."): [{"t": lambda v: v.t - 273}],
        },
    ),
    "14.3": Number(
        Right(
            1.029,
            Message("The field uses 7.2 mm either way. Only the fraction depends on the reference crop."),
            within=0.01,
        ),
        Wrong(0.622, Message("The ratio is inverted: grass uses less, so the fraction of grass is larger.")),
        Wrong(7.2, Message("That is the ET in mm. Now divide it by the reference ET of grass.")),
        otherwise=Message("First find the field's ET in mm. Then divide it by the reference ET of grass."),
    ),
    "14.4": Word(
        "d",
        Message("Dry land around a station raises reference ET, and METRIC's map follows it."),
        a=Message("The calibration takes its cold anchor from the station. Look at the table of faults."),
        b=Message("The reference crop has a fixed surface resistance. What does a larger deficit do?"),
        c=Message("An accurate sensor measures the air where it stands. Is that the air over the district?"),
    ),
    "16.1": Number(
        Right(
            0.46,
            Message("The presets sebal and metric would give this anchor no ET, so all their dry fields get less."),
            within=0.005,
        ),
        Wrong(0.4, Message("That is the cover alone. In metric-auto, Ke is at least 0.1, even without rain.")),
        Wrong(0.5, Message("Ke applies only to the bare share of the pixel, 1 − fc.")),
        otherwise=Message("Find the cover fc from NDVI. Then add the soil's share, (1 − fc) Ke."),
    ),
    "16.2": Number(
        Right(
            5.9,
            Message("That is almost three times what the energy balance sees: the blend hides most of the stress."),
            within=0.03,
        ),
        Wrong(6.16, Message("The vegetation's fraction is at most 1.")),
        Wrong(4.1, Message("The weights are exchanged: the vegetation has 0.65.")),
        Wrong(5.0, Message("The two weights are not equal: the vegetation has 0.65.")),
        otherwise=Message("Find the vegetation's ET first. It has the weight 0.65."),
    ),
    "16.3": Word(
        "a",
        Message("The purpose decides: only temperature shows a green crop that lacks water."),
        b=Message("That score is for the amount of ET. What did blend give when the pump failed?"),
        c=Message("Mead's seven days chose another winner than many towers. Can four dates rank the models?"),
        d=Message("Four dates are too few for a fit, and a well-watered field says nothing about stress."),
    ),
    "16.4": Number(
        Right(1.9, Message("The share is a quarter, so PT-JPL has most of the weight."), within=0.02),
        Wrong(3.3, Message("The weights are exchanged: the share is the weight of blend.")),
        Wrong(1.2, Message("NDMI is 0, but the share is not: the ramp starts at −0.1.")),
        Wrong(0.25, Message("That is the share. Now weigh the two models with it.")),
        otherwise=Message("Find NDMI, and from it the share. The share is the weight of blend."),
    ),
}
