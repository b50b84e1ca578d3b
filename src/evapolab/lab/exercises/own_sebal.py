"""The eleven stages of lesson 15: their checks against the library, and the slips that students make in them."""

import inspect
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np

from evapolab import steps
from evapolab._messages import Message, _
from evapolab.errors import InputError, suggest
from evapolab.lab import stages
from evapolab.lab.exercises.functions import Function, Program, Rule, Slips, Variant, in_kelvin

_RADIANS = Message("NumPy's sin, cos and tan take radians, and this angle comes in degrees. Use np.radians.")
_CELSIUS = Message("`ts` is in kelvin, and this equation needs °C. Subtract 273.15.")
_LOGARITHM = Message("ln is the natural logarithm: np.log, not np.log10.")
_BRACKETS = Message("Put brackets around the denominator.")
# The values of the lesson's own scene, which a student may type in the place of an argument.
_TYPED = {"elevation": 772, "wind_height": 2, "latitude": -17.772, "day": 210, "passes": 20}


def _stage(right: Function, outputs: str, praise: str, slips: Slips) -> Program:
    names = inspect.signature(right).parameters
    typed: Slips = {
        Message(
            "Use the argument `{name}`, not a typed number: another scene has another value.", name=name
        ): [{name: value}]
        for name, value in _TYPED.items()
        if name in names
    }
    return Program(
        right,
        lambda: [{name: stages.trial_inputs(seed)[name] for name in names} for seed in stages.SEEDS],
        praise,
        {**slips, **typed},
        outputs.split(),
    )


def _hot(barest: float = 10, hottest: float = 80, among: str = "bare", ranked: str = "bare") -> Variant:
    def anchor(v: SimpleNamespace) -> int:
        land = (v.ndvi >= 0) & np.isfinite(v.ts)
        pools = {"land": land, "bare": land & (v.ndvi <= np.percentile(v.ndvi[land], barest))}
        limit = np.percentile(v.ts[pools[ranked]], abs(hottest))  # below it, if `hottest` is negative
        return stages.typical(v.ts, pools[among] & (hottest * (v.ts - limit) >= 0))

    return {"hot": anchor}


def _rah(sign: int = -1, power: int = 3, most: float = 0.5, psi: tuple[int, ...] = (-1, -1, 1)) -> Variant:
    """After one pass, as the first trials have."""

    def rah(v: SimpleNamespace) -> Any:
        s = np.minimum(sign * 0.41 * 9.81 * v.h / (v.density * 1004 * v.u_star**power * v.ts), most)
        psi_m, psi_2, psi_01 = (side * one for side, one in zip(psi, v.psi(s), strict=True))
        return (np.log(20) + psi_2 + psi_01) * (np.log(100 / v.z0m) + psi_m) / (0.41**2 * v.ub)

    return {"rah": rah}


def _line(rise: Rule) -> Variant:
    """H of one pass, with another numerator in the line of dT."""

    def h(v: SimpleNamespace) -> Any:
        at_hot = (v.available * v.rah / v.density / (v.ts - v.ts.flat[v.cold])).flat[v.hot]
        return at_hot * rise(v) * v.density / v.rah

    return {"h": h}


def _et(v: SimpleNamespace, le: Any) -> Any:
    return 86400 * le / steps.latent_heat(v.ts)


def _lai(v: SimpleNamespace, most: float = 0.689) -> Any:
    return -np.log((0.69 - np.minimum(v.savi, most)) / 0.59) / 0.91


def _rn_plus(term: Rule) -> list[Variant]:
    return [{"rn": lambda v: v.rn + term(v)}]


# fmt: off
STAGES = {
    "15.1": _stage(stages.read_band, "result", Message("Those are the counts of the file."), {
        Message("Use .squeeze() to drop the axis of bands."): [lambda v: v.result[None]],
    }),
    "15.2": _stage(
        stages.reflection, "cos_z rho[2] rho[3] tau albedo",
        Message("Reflectance and albedo agree with the library in every pixel."), {
        _RADIANS: [{"sun_elevation": lambda v: np.degrees(v.sun_elevation)}],
        Message("The cosine of the zenith angle is the sine of the sun's elevation."): [
            {"sun_elevation": lambda v: 90 - v.sun_elevation}],
        Message("Add the offset first, and then divide the whole sum by cos_z."): [
            {"gain": lambda v: np.multiply(v.gain, v.cos_z)}, {"offset": lambda v: np.multiply(v.offset, v.cos_z)}],
        Message("Each band has its own counts, gain and offset."): [
            {"gain": lambda v: v.gain[:1] * 6}, {"offset": lambda v: v.offset[:1] * 6},
            {"gain": lambda v: v.gain[:1] * 6, "offset": lambda v: v.offset[:1] * 6},
            {"gain": lambda v: [2e-5] * 6, "offset": lambda v: [-0.1] * 6}],
        Message("Write 2 × 10⁻⁵ as 2e-5."): [{"elevation": lambda v: 10 * v.elevation}],
        Message("Subtract 0.03 from the weighted sum, then divide by tau squared."): [
            {"albedo": lambda v: v.albedo * v.tau}, {"albedo": lambda v: v.albedo + 0.03 / v.tau**2}],
    }),
    "15.3": _stage(stages.vegetation, "ndvi savi lai water e_nb e_0", Message("All six maps agree with the library."), {
        Message("Put brackets around the difference and around the sum."): [
            {"ndvi": lambda v: v.nir - v.red / v.nir + v.red}, {"ndvi": lambda v: (v.nir - v.red) / v.nir + v.red}],
        Message("L = 0.1 appears twice: in the factor 1.1, and in the denominator."): [
            {"savi": lambda v: v.savi / 1.1}, {"savi": lambda v: 1.1 * v.ndvi}],
        Message("Hold SAVI at 0.689 or less inside the logarithm, and only there."): [
            {"lai": lambda v: _lai(v, 1).clip(0, 6)}, {"savi": lambda v: v.savi.clip(max=0.689)}],
        Message("Hold LAI between 0 and 6."): [
            {"lai": _lai}, {"lai": lambda v: _lai(v).clip(0)}, {"lai": lambda v: _lai(v).clip(max=6)}],
        Message("`water` needs both tests, on NDVI and on albedo. Join them with &."): [
            {"water": lambda v: v.ndvi < 0}, {"water": lambda v: (v.ndvi < 0) | (v.albedo < 0.47)}],
        Message("There are three cases: water, LAI of 3 or more, and the rest."): [
            {"e_0": lambda v: np.where(v.water, 0.985, 0.95 + 0.01 * v.lai)},
            {"e_0": lambda v: np.minimum(0.95 + 0.01 * v.lai, 0.98)}],
    }),
    "15.4": _stage(stages.temperature, "result", Message("The surface temperature agrees with the library."), {
        Message("Return kelvin."): [lambda v: v.result - 273.15],
        _LOGARITHM: [lambda v: v.result * np.log(10)],
        Message("The emissivity multiplies K1."): [{"e_nb": 1}, {"e_nb": lambda v: 1 / v.e_nb}],
        Message("Add the offset to the radiance."): [{"thermal_offset": 0}],
    }),
    "15.5": _stage(stages.radiation, "dr shortwave sky rn", Message("The net radiation agrees with the library."), {
        Message("The angle `2 * np.pi * day / 365` is already in radians."): [{"day": lambda v: np.radians(v.day)}],
        Message("It is the product of four factors, and tau is not squared here."): [
            {"shortwave": lambda v: v.shortwave * v.tau}, {"shortwave": lambda v: v.shortwave / v.dr}],
        Message("Write σ as 5.67e-8."): [{"sky": lambda v: 10 * v.sky}],
        **in_kelvin("ta"), **in_kelvin("ts"),
        Message("The surface absorbs only the share e_0 of the sky's longwave radiation."):
            _rn_plus(lambda v: (1 - v.e_0) * v.sky),
        Message("The ground keeps 1 − α of the sunlight, not α."): [{"albedo": lambda v: 1 - v.albedo}],
        Message("What the ground emits has the factor e_0 too."): _rn_plus(lambda v: (v.e_0 - 1) * 5.67e-8 * v.ts**4),
        Message("The ground emits at its own temperature, `ts`."): [{"ts": lambda v: v.ta}],
    }),
    "15.6": _stage(stages.soil_heat, "result", Message("The soil heat flux agrees with the library."), {
        _CELSIUS: [{"ts": lambda v: v.ts + 273.15}, {"ts": lambda v: v.ts + 0.15}],
        Message("NDVI has the power 4."): [{"ndvi": lambda v: abs(v.ndvi) ** 0.5}],
        Message("On water, G is 0.3 Rn."): [{"water": False}, lambda v: np.where(v.water, 0.3, v.result)],
        Message("That is the share. Multiply it by Rn."): [{"rn": 1}],
    }),
    "15.7": _stage(
        stages.neutral_air, "ub z0m u_star rah density",
        Message("Wind, resistance and density agree with the library."), {
        _LOGARITHM: [{"u_star": lambda v: v.u_star * np.log(10)}],
        Message("Use ub, the height of 100 m, and each pixel's own z0m."): [
            {"u_star": lambda v: v.u_star * v.wind / v.ub}, {"u_star": lambda v: 0.41 * v.ub / np.log(100 / 0.0369)}],
        _BRACKETS: [{"rah": lambda v: v.rah * v.u_star**2}, {"density": lambda v: v.density * (287 * v.ts) ** 2}],
        Message("P is in kPa, hence the factor 1000."): [{"density": lambda v: v.density / 1000}],
        **in_kelvin("ts"),
    }),
    "15.8": Program(
        stages.anchors, lambda: [stages.trial_landscape(seed) for seed in stages.SEEDS],
        Message("Both anchors are typical of their pools."), {
        Message("`bare` is the land with NDVI at or below its 10th percentile."): [
            _hot(barest=share) for share in (5, 20, 90)],
        Message("The hot pool, and its percentile of `ts`, both come from `bare`, not from `land`."): [
            _hot(among="land"), _hot(ranked="land"), _hot(barest=100)],
        Message("Keep the hottest 20 %: those at or above the 80th percentile."): [
            _hot(hottest=share) for share in (20, -20, -80)],
        },
        ("cold", "hot"), lambda given, found: {f"ts.flat[{n}]": given["ts"].flat[at] for n, at in found.items()}, 1e-7,
    ),
    "15.9": _stage(
        stages.corrections, "psi_m psi_2 psi_01",
        Message("The three corrections agree with the library, in unstable and in stable air."), {
        Message("The last line already adds the stable term of `psi_m`."): [
            {"psi_m": lambda v: v.psi_m - 10 * v.s.clip(0)}],
        Message("Add the term for stable air, −5 z s."): [
            {"psi_2": lambda v: v.psi_2.clip(0)}, {"psi_01": lambda v: v.psi_01.clip(0)}],
        Message("It is the same as psi_2, with 0.1 m in both terms."): [
            {"psi_01": lambda v: np.where(v.s > 0, v.psi_2, v.psi_01)}, {"psi_01": lambda v: v.psi_2},
            {"psi_01": lambda v: np.where(v.s < 0, v.psi_2, v.psi_01)}],
    }),
    "15.10": _stage(stages.sensible_heat, "h rah", Message("Your iteration ends where the library's does."), {
        Message("`dt_hot` is one number: take `{name}` at the hot anchor.", name="available"): [
            {"h": lambda v: v.h * v.available / v.available.flat[v.hot]}],
        Message("`dt_hot` is one number: take `{name}` at the hot anchor.", name="rah"): [
            {"h": lambda v: v.h * v.rah / v.rah.flat[v.hot]}],
        Message("The line of `dt` is 0 at the cold anchor, and `dt_hot` at the hot one."): [
            {"h": lambda v: -v.h}, _line(lambda v: v.ts - v.ts.flat[v.hot]), _line(lambda v: v.ts)],
        _BRACKETS: [{"h": lambda v: v.h * 1004**2}],
        Message("`s` has a minus sign, and the cube of `u_star`."): [_rah(sign=1), _rah(power=2), _rah(power=1)],
        Message("Hold `s` at 0.5 or less."): [_rah(most=np.inf)],
        Message("Subtract `psi_m` and `psi_2`, and add `psi_01`."): [
            _rah(psi=signs) for signs in ((1, -1, 1), (-1, 1, -1), (-1, -1, -1), (-1, 1, 1))],
    }),
    "15.11": _stage(
        stages.daily_et, "ef ra24 rn24 et", Message("Daily ET agrees with the library. That was the last stage."), {
        Message("LE is the available energy minus H. Divide it by the available energy."): [
            {"ef": lambda v: 1 - v.ef}, {"ef": lambda v: v.available - v.h / v.available}],
        _RADIANS: [{"latitude": lambda v: np.degrees(v.latitude)}],
        Message("The loss is 110 times Rs24 / Ra24."): [{"rn24": lambda v: (1 - v.albedo) * v.rs24 - 110}],
        _CELSIUS: [{"ts": lambda v: v.ts + 273.15}],
        Message("λ is in J/kg: multiply by 1e6."): [{"et": lambda v: v.et * 1e6}],
        Message("Count a negative `ef` as 0, and a negative `rn24` too."): [
            {"et": lambda v: _et(v, v.ef * v.rn24)}, {"et": lambda v: _et(v, v.ef.clip(0) * v.rn24)},
            {"et": lambda v: _et(v, v.ef * v.rn24.clip(0))}, {"et": lambda v: _et(v, v.ef * v.rn24).clip(0)}],
    }),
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
    by_name = {stage.right.__name__: stage for stage in STAGES.values()}
    own = {}
    for function in functions:
        name = getattr(function, "__name__", type(function).__name__)
        if name not in by_name:
            raise InputError(
                "Lesson 15 has no stage {name!r}. {hint}", name=name, hint=suggest(name, by_name)
            )
        if by_name[name](function).correct:
            own[name] = function
    borrowed = {name: stage.right for name, stage in by_name.items() if name not in own}
    print(_("Your own stages: {own} of {all}.", own=len(own), all=len(by_name)))
    if borrowed:
        print(_("Borrowed from the library: {names}.", names=", ".join(borrowed)))
    return SimpleNamespace(**own, **borrowed)
