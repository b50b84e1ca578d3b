"""Every exercise that takes code, in both languages: its solution passes, and the same with a slip fails."""

import linecache
import math
import re
from functools import cache

import nbformat
import numpy as np
import pytest
import rioxarray
import xarray as xr
from translations import PORTUGUESE

import evapolab as ev
from evapolab._messages import Message, _catalogue, translated
from evapolab.lab.exercises import EXERCISES
from evapolab.lab.exercises.functions import Program
from evapolab.lab.exercises.kinds import Task

from lessons import execute, tags

# Each line: a piece of the solution => what a student writes instead => words of the verdict.
# "inputs were" is the verdict on a slip that has no hint.
SLIPS = {
    "0.2": """
        preset="metric" => preset="sebal" => Give preset
        , savi_l=0.5 => , savi_l=0.3 => add savi_l
        ev.run(sample.scene, sample.weather, preset="metric", savi_l=0.5) => "metric" => is a run""",
    "1.2": """
        0.55 * visible + 0.45 => 0.45 * visible + 0.55 => its share
        0.55 * visible + 0.45 * infrared => (visible + infrared) / 2 => its share
        0.55 * visible + 0.45 => 55 * visible + 45 => as a fraction
        0.55 * visible + 0.45 => 0,55 * visible + 0,45 => with a point
        0.45 * infrared => infrared => inputs were `visible = 0.6, infrared = 0.6`
        return 0.55 => 0.55 => returns nothing
        (visible, infrared) => (visible, nir) => must be `visible, infrared`""",
    "2.2": """
        11 * savi**3 => (11 * savi)**3 => Cube first
        savi**3 => savi*3 => Cube first
        11 * savi**3 => np.clip(11 * savi**3,0,6) => Leave out the cap
        savi**3 => savi^3 => written **
        savi**3 => savi**2 => inputs were
        savi**3 => SAVI**3 => Check its spelling""",
    "4.2": """
        ts**4 => (ts - 273.15)**4 => already in kelvin
        ts**4 => (ts + 273.15)**4 => already in kelvin
        5.67e-8 => 5.67 * 10e-8 => Write σ
        emissivity * 5.67e-8 => 5.67e-8 => emissivity is missing
        emissivity * 5.67e-8 => 0.95 * 5.67e-8 => inputs were""",
    "5.2": """
        (1 - ndvi) => ndvi => G = 0.3
        (1 - ndvi) => 1 - ndvi => G = 0.3
        0.3 * rn => 30 * rn => G = 0.3
        0.3 * rn => 0.3 => G = 0.3
        0.3 * rn * (1 - ndvi) => rn * (0,3 * (1 - ndvi)) => with a point
        (1 - ndvi) => max(1 - ndvi, 0) => Maps need
        (1 - ndvi) => (1 - ndvi**2) => inputs were""",
    "5.3": """
        run.with_step("g", my_g) => run => standard G
        "g", my_g => "g", lambda rn, ndvi: ... => right in exercise 5.2
        "g", my_g => "g", lambda rn, ndvi: rn * nvdi => right in exercise 5.2
        "g", my_g => "g", lambda rn, ndvi: 0.3 * rn * (1 - ndvi.clip(max=0.5)) => right in exercise 5.2""",
    "6.2": """
        cold_xy=(643005, 8037405), hot_xy=(641925, 8039115) => savi_l=0.2 => its own anchors
        cold_xy=(643005, 8037405) => cold_xy=(645795, 8037585) => cold anchor has NDVI
        hot_xy=(641925, 8039115) => hot_xy=(645795, 8037585) => hot anchor has NDVI
        (643005, 8037405) => (8037405, 643005) => outside""",
    "7.2": """
        / rah => * rah => resistance divides
        1004 * dt => dt => cp is 1004
        dt / rah => abs(dt) / rah => inputs were
        air_density * 1004 => 1.15 * 1004 => inputs were""",
    "8.2": """
        86400 => 3600 => 86400 seconds
        86400 * ef => ef => 86400 seconds
        2.45e6 => 2.45 => J/kg
        2.45e6 => (2.45 * 10e6) => J/kg
        2.45e6 => 2.45 * 10**6 => J/kg
        2.45e6 => 2.5e6 => inputs were""",
    "11.2": """
        10 * et_mm => et_mm => A hectare
        10 * et_mm => 10000 * et_mm => A hectare
        10 * et_mm => 0.001 * et_mm => A hectare
        * hectares => / hectares => inputs were""",
    "13.2": """
        ev.read_weather(values, **place, wind_height=2) => weather => weather of a table
        ev.run(scene, ev.read_weather(values, **place, wind_height=2), preset="sebal") => values => is a run""",
    "14.2": """
        1600 => 900 => Cn is 1600
        0.38 => 0.34 => Cd is 0.38
        (t + 273) => t => add 273
        0.408 * delta => delta => inputs were
        (1 + 0.38 * u2) => 1 + 0.38 * u2 => inputs were""",
    "15.1": """
        .squeeze() => .load() => squeeze
        np.where(band > 0, band, np.nan) => band => is 0, and should be nan
        (path).squeeze => (sample.folder / "dem.tif").squeeze => has the shape""",
    "15.2": """
        np.radians(sun_elevation) => sun_elevation => take radians
        np.sin => np.cos => is the sine
        gain[i] => gain[0] => its own counts
        offset[i] => offset[0] => its own counts
        gain[i] * counts[i] + offset[i] => 2e-5 * counts[i] - 0.1 => its own counts
        (gain[i] * counts[i] + offset[i]) => gain[i] * counts[i] + offset[i] => offset first
        gain[i] => gain[2] => inputs were
        2e-5 * elevation => 2e-5 * 772 => argument `elevation`
        2e-5 => 2 * 10e-5 => as 2e-5
        0.75 + => 0,75 + => with a point
        tau**2 => tau => tau squared
        - 0.03 => - 0 => Subtract 0.03
        weights[i] => 1 / 6 => inputs were
        range(6)) - 0.03 => range(5)) - 0.03 => inputs were
        cos_z, rho[2] => rho[2] => 4 values, not 5""",
    "15.3": """
        (nir - red) / (nir + red) => nir - red / nir + red => Put brackets
        1.1 * (nir => (nir => appears twice
        np.minimum(savi, 0.689) => savi => inside the logarithm
        np.minimum(savi, 0.689) => np.minimum(savi, 0,689) => with a point
        np.minimum(savi, 0.689) => min(savi, 0.689) => Maps need
        0.91, 0, 6) => 0.91, 0, None) => between 0 and 6
        0.91, 0, 6) => 0.91, None, 6) => between 0 and 6
        0.91, 0, 6) => 0.9,0,6) => inputs were
        np.log => math.log => math module
        (ndvi < 0) & (albedo < 0.47) => ndvi < 0 => both tests
        ) & ( => ) | ( => both tests
        ) & ( => ) and ( => Maps need
        0.47 => 0.4 => inputs were
        np.where(lai >= 3, 0.98, 0.95 + 0.01 * lai) => 0.95 + 0.01 * lai => three cases
        0.985 => 0.99 => inputs were""",
    "15.4": """
        np.log( => np.log10( => natural logarithm
        radiance + 1) => radiance + 1) - 273.15 => Return kelvin
        e_nb * k1 => k1 => multiplies K1
        thermal + thermal_offset => thermal => Add the offset
        radiance + 1) => radiance) => inputs were
        k2 / => 1321.0789 / => inputs were""",
    "15.5": """
        2 * np.pi * day / 365 => np.radians(2 * np.pi * day / 365) => already in radians
        * day => * 210 => argument `day`
        dr * tau => dr * tau**2 => not squared
        5.67e-8 * ta => 5.67 * 10e-8 * ta => Write σ
        ta**4 => (ta - 273.15) ** 4 => `ta` is already
        ts**4 => (ts - 273.15) ** 4 => `ts` is already
        ts**4 => ts ^ 4 => written **
        ts**4 => ta**4 => its own temperature
        e_0 * sky => sky => absorbs only
        e_0 * 5.67e-8 => 5.67e-8 => factor e_0 too
        (1 - albedo) => albedo => keeps 1 − α
        + e_0 * sky - => - => inputs were
        sky - e_0 => sky + e_0 => inputs were""",
    "15.6": """
        (ts - 273.15) => ts => needs °C
        273.15 => 273 => Subtract 273.15
        ndvi**4 => ndvi**2 => power 4
        np.where(water, 0.3, share) => share => On water
        rn * np.where(water, 0.3, share) => np.where(water, 0.3, rn * share) => On water
        np.where(water, 0.3, share) => np.where(water, 0,3, share) => with a point
        np.where(water, => np.where(ndvi < 0, => inputs were
        return rn * => return 1 * => That is the share
        0.0074 => 0.074 => inputs were""",
    "15.7": """
        (wind_height / => (2 / => argument `wind_height`
        * elevation => * 772 => argument `elevation`
        0.41 * ub => 0.41 * wind => Use ub
        np.log(100 / z0m) => np.log10(100 / z0m) => natural logarithm
        -5.809 + 5.62 => -5,809 + 5,62 => with a point
        (0.41 * u_star) => 0.41 * u_star => Put brackets
        (1.01 * 287 * ts) => 1.01 * 287 * ts => Put brackets
        1000 * pressure => pressure => in kPa
        287 * ts => 287 * (ts - 273.15) => already in kelvin
        1.01 * 287 => 287 => inputs were""",
    "15.8": """
        ndvi[land], 10 => ndvi[land], 5 => 10th percentile
        ndvi[land], 10 => ndvi[land], 20 => 10th percentile
        hot = bare => hot = land => not from `land`
        ts[bare] => ts[land] => not from `land`
        bare & (ts >= np.percentile(ts[bare] => land & (ts >= np.percentile(ts[land] => not from `land`
        ts[bare], 80 => ts[bare], 20 => hottest 20 %
        ts >= np => ts <= np => hottest 20 %
        ndvi[land], 10 => ndvi[land], 15 => `ts.flat[hot]` is
        ndvi[land], 10 => ndvi, 10 => The line `hot = bare
        bare = land & => bare = np.isfinite(ts) & => `ts.flat[hot]` is""",
    "15.9": """
        np.pi / 2 => np.pi / 2 - 10 * stable => already adds
        x2**2) / 2) - 5 * 2 * stable => x2**2) / 2) => term for stable air
        5 * 0.1 * => 5 * 2 * => same as psi_2
        x01**2 => x2**2 => same as psi_2
        x2**2 => x2 => inputs were
        np.arctan => np.tan => inputs were""",
    "15.10": """
        available.flat[hot] => available => take `available` at
        rah.flat[hot] => rah => take `rah` at
        (density.flat[hot] * 1004) => density.flat[hot] * 1004 => Put brackets
        (ts - ts.flat[cold]) => (ts - ts.flat[hot]) => line of `dt`
        (ts - ts.flat[cold]) => ts => line of `dt`
        (ts.flat[hot] - ts.flat[cold]) => (ts.flat[cold] - ts.flat[hot]) => line of `dt`
        density.flat[hot] => density => inputs were
        available.flat[hot] => available[hot] => IndexError
        -0.41 * 9.81 => 0.41 * 9.81 => minus sign
        u_star**3 => u_star**2 => the cube
        ts), 0.5) => ts), 1e9) => Hold `s`
        - psi_m) => + psi_m) => Subtract `psi_m`
        + psi_01 => - psi_01 => add `psi_01`
        range(passes) => range(20) => argument `passes`
        range(passes) => range(1) => inputs were""",
    "15.11": """
        (available - h) / available => h / available => available energy minus H
        np.radians(latitude) => latitude => take radians
        np.radians(latitude) => np.radians(-17.772) => argument `latitude`
        110 * rs24 / ra24 => 110 => The loss
        (ts - 273.15) => ts => needs °C
        * 1e6 => * 1 => J/kg
        np.maximum(ef, 0) => ef => negative `ef`
        np.maximum(rn24, 0) => rn24 => negative `rn24`
        np.maximum(ef, 0) * np.maximum(rn24, 0) => np.maximum(ef * rn24, 0) => negative `rn24`
        np.maximum(ef, 0) => np.clip(ef,0,1) => inputs were""",
    "19.2": """
        et - effective => et - rain => effective rain counts
        rain <= 250 => rain >= 0 => two cases
        np.maximum(et - effective, 0) => (et - effective) => never below 0
        return 10 * => return 1 * => 10 m³
        np.maximum => max => Maps need
        rain <= 250 => rain <= 125 => inputs were""",
}
# Right, in other words.
OTHER_WAYS = {
    "1.2": "0.55 * visible + 0.45 * infrared => np.round(0.55 * visible + 0.45 * infrared, 2)",
    "2.2": "savi**3 => math.pow(savi, 3) \n 11 * savi**3 => round(11 * savi**3, 2) \n savi**3 => xr.DataArray(savi)**3",
    "4.2": """5.67e-8 => 5.670374 * 10**-8
        emissivity * 5.67e-8 * ts**4 => np.rint(emissivity * 5.67e-8 * ts**4).astype(int)""",
    "5.2": "0.3 * rn * (1 - ndvi) => rn * np.interp(ndvi, [0,1], [0.3,0])",
    "5.3": '"g", my_g => "g", lambda rn, ndvi: np.round(0.3 * rn * (1 - ndvi.clip(0, 1)))',
    "7.2": "1004 => 1005",
    "8.2": """86400 * ef * rn_daily / 2.45e6 => 0.0353 * ef * rn_daily
        86400 * ef * rn_daily / 2.45e6 => (0.408 * 0.0864 * ef * rn_daily).round(1)""",
    "13.2": ', preset="sebal") => )',  # as the first lessons had it
    "14.2": "273 => 273.15 \n 0.408 => 1 / 2.45",
    "15.1": "np.where(band > 0, band, np.nan) => band.where(band > 0) \n (path) => (path, masked=True)",
    "15.2": """np.sin(np.radians(sun_elevation)) => math.cos(math.radians(90 - sun_elevation))
        sum(weights[i] * rho[i] for i in range(6)) => np.average(rho, 0, weights)""",
    "15.3": """np.minimum(savi, 0.689) => np.clip(savi,0,0.689)
        (ndvi < 0) & (albedo < 0.47) => np.where(np.logical_and(ndvi < 0, albedo < 0.47),1,0)""",
    "15.4": "radiance + 1) => radiance + 1).astype('float32') \n k2 / => xr.DataArray(k2 + 0 * e_nb) /",
    "15.5": "np.cos(2 * np.pi => math.cos(2 * 3.1416 \n 5.67e-8 => 5.670374e-8",
    "15.6": "np.where(water, 0.3, share) => (0.3 * water + share * ~water)",
    "15.7": "0.0369 => (0.123 * 0.3) \n 0.0369 => 0.037 \n np.log(2 / 0.1) => math.log(20)",
    "15.8": "np.percentile(ndvi[land], 10) => np.quantile(ndvi[land], 0.1) \n ndvi <= np => ndvi < np",
    "15.9": "np.pi / 2 => 1.57 \n 5 * 2 * stable => np.where(s > 0, 10 * s, 0)",
    "15.10": "1004 => 1005 \n 9.81 => 9.8 \n ts.flat[hot] => ts.ravel()[hot]",
    "15.11": "np.maximum(ef, 0) => np.clip(ef, 0, None) \n np.arccos => math.acos \n 273.15 => 273 \n np.pi => 3.1416"
    "\n * dr * => * (1 + 0.033 * np.cos(2 * np.pi * day / 365)) *",
    "19.2": "np.maximum(et - effective, 0) => np.clip(et - effective, 0, None) \n <= 250 => < 250",
}


def rows(table):
    return [
        (number, *line.strip().split(" => "))
        for number, text in table.items()
        for line in text.strip().split("\n")
    ]


@pytest.fixture(params=["en", "pt"])
def language(request):
    ev.lab.start(request.param)
    yield request.param
    ev.lab.start()


@cache
def cells(language, lesson):
    folder = PORTUGUESE if language == "pt" else PORTUGUESE.parent
    return nbformat.read(next(folder.glob(f"{lesson:0>2}_*.ipynb")), 4).cells


def solution(language, number):
    found = (c.source for c in cells(language, number.split(".")[0]) if "solution" in tags(c))
    return re.search(
        r"```python\n(.*?)```", next(text for text in found if f'"{number}"' in text), re.DOTALL
    )[1]


@pytest.fixture(scope="module")
def take_cell():
    """Runs a cell after those that the lessons have before it. Its text is kept, as a notebook keeps it."""
    sample = ev.samples.load("cerrado")
    names = {"ev": ev, "np": np, "math": math, "xr": xr, "rioxarray": rioxarray, "sample": sample}
    names |= {
        "scene": sample.scene,
        "weather": sample.weather,
        "run": ev.run(sample.scene, sample.weather, "sebal"),
    }
    execute(solution("en", "5.2"), names)

    def take_cell(code):
        linecache.cache["cell"] = (len(code), None, code.splitlines(True), "cell")
        return execute(code, dict(names))

    yield take_cell
    del linecache.cache["cell"]


def parts(message):
    yield message
    for value in message.values.values():
        if isinstance(value, Message):
            yield from parts(value)


def test_every_exercise_that_takes_code_has_slips_here():
    assert SLIPS.keys() == {name for name, one in EXERCISES.items() if isinstance(one, Program | Task)}


@pytest.mark.parametrize("number", SLIPS)
def test_the_solution_passes(number, language, take_cell):
    assert take_cell(solution(language, number)).correct


@pytest.mark.parametrize(("number", "right", "other"), rows(OTHER_WAYS))
def test_another_right_way_passes(number, right, other, take_cell):
    code = solution("en", number)
    assert right in code and take_cell(code.replace(right, other)).correct


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize(("number", "right", "wrong", "words"), rows(SLIPS))
def test_a_slip_fails_with_its_own_hint_or_none(number, right, wrong, words, language, take_cell):
    code = solution(language, number)
    assert right in code
    verdict = take_cell(code.replace(right, wrong))
    assert verdict.correct is False and words in verdict.text and len(verdict.text) < 600
    if words.endswith("]` is"):
        assert re.fullmatch(r"\S+ is [\w.]+, and should be [\d.]+", verdict.text)
    if language == "pt":
        shown = translated(verdict.text)
        assert re.findall("`.+?`", shown) == re.findall("`.+?`", verdict.text)
        assert all(part.template in _catalogue("pt") for part in parts(verdict.text) if "e " in part.template)


@pytest.mark.parametrize("number", [name for name, one in EXERCISES.items() if isinstance(one, Program)])
@pytest.mark.filterwarnings("ignore")
def test_every_declared_slip_is_wrong_on_some_trial(number):
    program = EXERCISES[number]
    for hint, variants in program.slips.items():
        for variant in variants:
            pairs = [
                (program._results(given, variant), program._results(given)) for given in program.trials()
            ]
            assert any(program._first_wrong(*pair) for pair in pairs), hint


def test_a_right_line_is_not_blamed_for_a_slip_in_another(take_cell):
    code = solution("en", "15.2").replace("np.sin(np.radians", "math.sin(math.radians")
    assert take_cell(code.replace("tau**2", "tau")).text.endswith("tau squared.")
    domain = take_cell(solution("en", "15.5").replace("-np.log(tau)", "math.log(-tau)")).text
    assert "ValueError" in domain and "single numbers" not in domain
    code = solution("en", "15.3").replace(", 0, 6)", ",0,6)")
    for right, wrong in (("(savi,", "(sav,"), ("np.clip(", "np.clip(1, 2, 3, ")):
        text = take_cell(code.replace(right, wrong)).text
        assert text.startswith("The line `lai = ") and "with a point" not in text


def test_the_inputs_that_are_shown_give_the_value_that_is_asked_for(take_cell):
    text = take_cell(solution("en", "7.2").replace("dt / rah", "dt / rah + 50")).text
    mine, right, dt, rah, density = map(float, re.findall(r"-?\d+(?:\.\d+)?", text))
    assert (mine - 50, right) == pytest.approx([density * 1004 * dt / rah] * 2, abs=0.01)


def test_a_right_number_may_be_rounded():
    rah = math.log(20) * math.log(100 / 0.046) / (0.41**2 * 6.73)
    assert ev.lab.check("7.1", round(rah, 1)).correct and not ev.lab.check("7.1", 20.5).correct


def test_a_students_text_stays_text(take_cell):
    shown = take_cell(
        'def f(savi):\n    raise ValueError("<b>{x}</b>")\nev.lab.check("2.2", f)'
    )._repr_html_()
    assert "<b>" not in shown and "&lt;b&gt;{x}" in shown and "<code>raise" in shown


@pytest.mark.parametrize("language", ["pt"], indirect=True)
def test_words_need_no_accents_or_capitals(language):
    right = {"17.5": "relogio", "12.2": " NAO", "17.1": "Âncora", "17.F": "radiacao", "17.4": "Cloud"}
    assert all(ev.lab.check(number, word).correct for number, word in right.items())
    assert ev.lab.check("9.3", "pivo").text == ev.lab.check("9.3", "pivot").text
    assert not ev.lab.check("12.2", "sim").correct and not ev.lab.check("0.3", "a, b").correct
