"""Answers of lessons 0 to 3: what the image says of the surface."""

from evapolab._messages import Message
from evapolab.lab.exercises.functions import formula, times
from evapolab.lab.exercises.kinds import Exercise, Number, Right, Task, Word, Wrong
from evapolab.model.results.live_runs import Run


def _is_metric(run: Run) -> str:
    if run.preset != "metric":
        return Message(
            'This run has the preset "{preset}". Give preset="metric" to ev.run.', preset=run.preset
        )
    return "" if run.settings.savi_l == 0.5 else Message("The preset is right. Now add savi_l=0.5.")


# fmt: off
EXERCISES: dict[str, Exercise] = {
    "0.1": Number(
        Right(360, Message("Of 520 W/m², 360 evaporate water."), within=1),
        Wrong(680, Message("G and H take energy away: subtract them.")),
        Wrong(420, Message("Subtract G too.")),
        Wrong(460, Message("Subtract H too.")),
        otherwise=Message("LE is what is left of Rn after G and H."),
    ),
    "0.2": Task(
        Message("a run, made with ev.run(...)"),
        _is_metric,
        Message("Try answer.summary() in a new cell."),
    ),
    "0.3": Word(
        "b",
        Message("A difference of 0.4 mm is well inside the error. One of 5.4 mm is well outside it."),
        a=Message("Compare the 0.4 mm with the RMSE. Could the true value be below 5.5 mm?"),
        c=Message("Compare the difference between the two fields with the RMSE. Which is larger?"),
    ),
    "1.1": Number(
        Right(0.2188, Message("The air weakens the light twice."), within=0.002),
        Wrong(0.175, Message("The light crosses the air twice: divide by τ², not τ.")),
        Wrong(0.2656, Message("Subtract the path albedo first.")),
        otherwise=Message("Subtract 0.03, then divide by 0.8²."),
    ),
    "1.2": formula(
        lambda v: 0.55 * v.visible + 0.45 * v.infrared,
        {"visible": (0, 0.6), "infrared": (0, 0.6)},
        Message("That is a broadband albedo, with two bands."),
        {
            Message("Multiply each band by its share of the sunlight, and add."): [
                lambda v: 0.45 * v.visible + 0.55 * v.infrared, lambda v: (v.visible + v.infrared) / 2
            ],
            Message("Write a share as a fraction: 55 % is 0.55."): times(100),
        },
    ),
    "1.3": Word(
        "down",
        Message("Water vapour absorbs in the infrared, so less of the sunlight that arrives lies there."),
        up=Message("Watch the curve beyond 1.2 µm as the water rises: is there more light there, or less?"),
    ),
    "1.4": Number(
        Right(
            0.16,
            Message("The sun is 60° from the vertical, so the ground receives half of the full beam."),
            within=0.002,
        ),
        Wrong(0.08, Message("Now divide by the cosine of the zenith angle.")),
        Wrong(0.0924, Message("30° is the sun's elevation. The zenith angle is 90° minus that.")),
        Wrong(0.36, Message("Add the offset of −0.1 before you divide.")),
        *(Wrong(slip, Message("NumPy takes angles in radians: use np.radians.")) for slip in (-0.084, -0.081, 0.5186)),
        otherwise=Message("Multiply the count by the gain, add the offset, and divide by cos Z."),
    ),
    "1.5": Word(
        "c",
        Message("Level-2 reflectance is already at the ground, so it takes the ground's weights and nothing more."),
        a=Message("That hides the sign of the mistake. How much air is left in Level-2 data?"),
        b=Message("That corrects one of two mistakes. For which reflectances were his weights made?"),
        d=Message("That corrects one of two mistakes. What has the provider already done to Level-2 data?"),
    ),
    "2.1": Number(
        Right(0.3333, Message("NDVI would be 0.5: L lowers the index."), within=0.004),
        Wrong(0.5, Message("That is NDVI. Add L to the denominator, and the factor 1 + L.")),
        Wrong(0.2222, Message("The factor 1 + L is missing.")),
        otherwise="SAVI = 1.5 × 0.2 / (0.5 + 0.4).",
    ),
    "2.2": formula(
        lambda v: 11 * v.savi**3,
        {"savi": (0, 0.9)},
        Message("It is METRIC's relation, before the cap."),
        {
            Message("Cube first, then multiply by 11."): [lambda v: (11 * v.savi) ** 3, lambda v: 33 * v.savi],
            Message("Leave out the cap."): [lambda v: v.result.clip(max=6)],
        },
    ),
    "2.3": Number(
        Right(
            1.207,
            Message("From SAVI 0.30 to 0.32, LAI gains only 0.06: there the same change has 20 times less effect."),
            within=0.02,
        ),
        Wrong(-1.207, Message("Subtract the smaller from the larger.")),
        otherwise=Message("Take ev.steps.lai_logarithmic of both, and subtract."),
    ),
    "2.4": Word(
        "a",
        Message("ET hardly responds to L, so it cannot choose L. G does respond, and it supports 0.1."),
        b=Message("Can eight days show a gain of 0.04 mm, when the error is 1.4 mm? And what happened to G?"),
        c=Message("It does remove the soil better. But for which L is the curve from SAVI to LAI meant?"),
        d=Message("The anchors keep ET almost the same even when LAI is wrong. Can 4 and 2 both be right?"),
    ),
    "3.1": Number(
        Right(2.16, Message("A surface that emits less must be warmer to send the same radiance."), within=0.05),
        Wrong(-2.16, Message("The size is right. Which of the two is warmer?")),
        otherwise=Message("Call ev.steps.surface_temperature(9.56, emissivity, 774.8853, 1321.0789) twice."),
    ),
    "3.2": Number(
        Right(
            303.9,
            Message("At the datum it would be warmer than the valley's 302 K, so it is probably the drier."),
            within=0.05,
        ),
        Wrong(296.1, Message("High ground is cooler than it would be at the datum: add, do not subtract.")),
        Wrong(309.1, Message("Use the height above the datum, not above the sea.")),
        otherwise=Message("Add 6.5 K for each kilometre above the datum."),
    ),
    "3.3": Number(
        Right(
            303.65,
            Message("The radiance is 10.13 W/(m² sr µm), and a black body at 30.5 °C would send it."),
            within=0.1,
        ),
        Wrong(30.5, Message("That is in °C. Give it in kelvin.")),
        Wrong(305.05, Message("Brightness temperature is that of a black body: use no emissivity.")),
        Wrong(302.97, Message("Add the offset to the radiance.")),
        Wrong(699.2, Message("Use the natural logarithm, np.log.")),
        otherwise=Message("First find the radiance, L = gain × count + offset. Then take K2 / ln(K1 / L + 1)."),
    ),
    "3.4": Word(
        "d",
        Message("Height cools the pasture and not the anchors, so the calibration cannot remove it."),
        a=Message("The anchors are too cool as well. Does the pasture's place between them change?"),
        b=Message("Should dry soil in the sun have the temperature of the air?"),
        c=Message("0.01 of emissivity changes Ts by about 0.7 K. Does another doubt move the pasture more?"),
    ),
}
