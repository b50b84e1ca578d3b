"""The plain stability iteration, as the SEBAL papers print it.

H depends on the resistance, the resistance on stability, and stability on H. Starting from neutral air,
each pass goes once round that circle. In calm air the passes swing ever wider or make u* negative;
`evapolab.steps.roots` solves the same equations without that weakness.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evapolab._messages import Message
from evapolab.steps import aerodynamics as aero
from evapolab.steps._checks import kelvin
from evapolab.steps._field import Field, equation, where
from evapolab.steps.heat import (
    anchor_temperature_difference,
    line_through_anchors,
    sensible_heat,
    temperature_difference,
)


class AnchorState(NamedTuple):
    """What `iterate_anchors` needs to know about an anchor.

    Each field is a float, or an array with one value for each of several anchors.

    Attributes
    ----------
    ts
        Surface temperature [K], usually 270 to 340.
    h
        Sensible heat flux [W/m²], positive upward; about −100 to 500.
    z0m
        Roughness length for momentum [m], above 0; about 0.005 on bare soil and 0.1 on tall crops.
    air_density
        Density of the air [kg/m³], about 0.9 to 1.3.
    ts_datum
        Surface temperature at the common elevation [K]. If given, it replaces `ts` in the line of dT.
    blending_wind
        The anchor's own wind at the blending height [m/s]. If given, it replaces the scene's wind.
    """

    ts: Field
    h: Field
    z0m: Field
    air_density: Field
    ts_datum: Field | None = None
    blending_wind: Field | None = None


class Pass(NamedTuple):
    """One row of the table that `iterate_anchors` makes.

    The values are those at the hot anchor, or their median if there are several hot anchors.

    Attributes
    ----------
    iteration
        Number of the pass, from 1.
    rah
        Aerodynamic resistance at the start of the pass [s/m].
    slope
        Slope of the line of dT against Ts that this resistance gives [-].
    intercept
        Intercept of that line [K].
    obukhov_length
        L [m]: negative in unstable air, and infinite in neutral air.
    psi_m
        Stability correction of the wind profile at the blending height [-].
    u_star_next
        Corrected friction velocity, for the next pass [m/s].
    rah_next
        Corrected resistance, for the next pass [s/m].
    """

    iteration: int
    rah: float
    slope: float
    intercept: float
    obukhov_length: float
    psi_m: float
    u_star_next: float
    rah_next: float


@dataclass(frozen=True)
class Iteration:
    """The result of `iterate_anchors`: its passes, and whether they converged.

    Attributes
    ----------
    passes
        One `Pass` for each pass, in order. The last one holds the final line.
    failure
        Why the passes did not converge. It is empty if they did.
    """

    passes: tuple[Pass, ...]
    failure: str = ""

    @property
    def lines(self) -> tuple[tuple[float, float], ...]:
        return tuple((row.slope, row.intercept) for row in self.passes)


@equation("rah → dT → 1/L → u* → rah at {cold} and {hot}, until rah repeats to {decimals} places")
@kelvin("cold.ts", "cold.ts_datum", "hot.ts", "hot.ts_datum")
def iterate_anchors(
    cold: AnchorState,
    hot: AnchorState,
    blending_wind: float,
    blending_height: float = 100.0,
    stable_height: float = 2.0,
    decimals: int = 2,
    max_passes: int = 100,
) -> Iteration:
    """Calibrate dT at the anchors by the plain iteration that the SEBAL papers describe.

    It starts from neutral air. Each pass finds the line of dT, then the stability, then a new resistance.
    It stops when the hot anchor's resistance is the same in two passes. In calm air it may not converge;
    `anchor_stability` solves the same equations in any wind.

    Parameters
    ----------
    cold, hot
        The two anchors, each an `AnchorState` with temperatures in K.
    blending_wind
        Wind speed at the blending height [m/s], above 0; usually 2 to 12. An anchor's own wind replaces it.
    blending_height
        Height at which the wind is the same over all fields [m]: 100 in SEBAL, 200 in METRIC.
    stable_height
        Height used for ψm in stable air [m]: 2 in METRIC, the blending height in some SEBAL papers.
    decimals
        Decimal places of rah that must repeat, 0 or more.
    max_passes
        The most passes to make, 1 or more.

    Returns
    -------
    An `Iteration`: the table of passes, usually 5 to 15, and the reason if they did not converge.

    References
    ----------
    Bastiaanssen et al. (1998), Journal of Hydrology 212-213, 198-212.
    Mendonça et al. (2012), Revista Brasileira de Meteorologia 27, 85-94, Figure 2.

    Examples
    --------
    The resistance [s/m] in the first passes of Table 2 of Mendonça et al.:

    >>> cold = AnchorState(ts=295.06, h=0, z0m=0.046, air_density=1.18)
    >>> hot = AnchorState(ts=304.32, h=353.07, z0m=0.046, air_density=1.147)
    >>> [round(row.rah, 1) for row in iterate_anchors(cold, hot, 6.73).passes[:4]]
    [20.3, 10.6, 14.2, 13.0]
    """
    heights = (blending_height, stable_height)

    def transfer(anchor: AnchorState, stability: Field) -> tuple[Field, Field]:
        wind = blending_wind if anchor.blending_wind is None else anchor.blending_wind
        u_star = aero.friction_velocity(wind, anchor.z0m, stability, *heights)
        return u_star, aero.aerodynamic_resistance(u_star, stability)

    def point(anchor: AnchorState, rah: Field) -> tuple[Field, Field]:
        ts = anchor.ts if anchor.ts_datum is None else anchor.ts_datum
        return ts, anchor_temperature_difference(anchor.h, rah, anchor.air_density)

    (cold_u_star, cold_rah), (u_star, rah) = transfer(cold, 0.0), transfer(hot, 0.0)
    passes: list[Pass] = []
    for number in range(1, max_passes + 1):
        line = line_through_anchors(*point(cold, cold_rah), *point(hot, rah))
        cold_stability = aero.stability(cold.h, cold_u_star, cold.ts, cold.air_density)
        stability = aero.stability(hot.h, u_star, hot.ts, hot.air_density)
        cold_u_star, cold_rah = transfer(cold, cold_stability)
        u_star, rah_next = transfer(hot, stability)

        s, before, u_next, after = (float(np.median(v)) for v in (stability, rah, u_star, rah_next))
        length, psi_m = 1 / s if s else np.inf, float(aero.psi_momentum(s, *heights))
        passes.append(Pass(number, before, *line, length, psi_m, u_next, after))
        if min(np.min(u_star), np.min(cold_u_star)) <= 0:
            failure = Message("u* turned negative in pass {number}: ψm outgrew ln(zb/z0m)", number=number)
            return Iteration(tuple(passes), failure)
        if number > 1 and round(before, decimals) == round(passes[-2].rah, decimals):
            return Iteration(tuple(passes))
        rah = rah_next
    return Iteration(tuple(passes), Message("rah was still swinging after {count} passes", count=max_passes))


@equation("Φh / (0.41 · u*) after the passes of the plain iteration, from {ts}, {z0m} and {blending_wind}")
@kelvin("ts", "ts_datum")
def iterate_pixels(
    ts: Field,
    ts_datum: Field,
    z0m: Field,
    air_density: Field,
    blending_wind: Field,
    lines: Sequence[tuple[float, float]],
    blending_height: float = 100.0,
    stable_height: float = 2.0,
) -> tuple[Field, Field]:
    """Friction velocity and resistance of any pixels, by repeating the passes made at the anchors.

    Each pass uses its own line of dT. A pixel whose u* ends at 0 or less gets NaN.

    Parameters
    ----------
    ts
        Surface temperature [K], usually 270 to 340.
    ts_datum
        Surface temperature at the common elevation [K], from `temperature_at_datum`. On flat ground it
        equals `ts`.
    z0m
        Roughness length for momentum [m], above 0; about 0.005 on bare soil and 0.1 on tall crops.
    air_density
        Density of the air [kg/m³], about 0.9 to 1.3.
    blending_wind
        Wind speed at the blending height [m/s], above 0; usually 2 to 12.
    lines
        Slope [-] and intercept [K] of each pass, from `Iteration.lines`.
    blending_height
        Height at which the wind is the same over all fields [m]: 100 in SEBAL, 200 in METRIC.
    stable_height
        Height used for ψm in stable air [m]: 2 in METRIC, the blending height in some SEBAL papers.

    Returns
    -------
    u* [m/s], usually 0.1 to 0.8, and rah [s/m], usually 5 to 100.

    References
    ----------
    Bastiaanssen et al. (1998), Journal of Hydrology 212-213, 198-212.
    Mendonça et al. (2012), Revista Brasileira de Meteorologia 27, 85-94, Figure 2.

    Examples
    --------
    The hot anchor in the second pass of Table 2 of Mendonça et al.:

    >>> lines = [(0.6737, -198.796), (0.3498, -103.199)]
    >>> u_star, rah = iterate_pixels(304.32, 304.32, 0.046, 1.147, 6.73, lines)
    >>> round(u_star, 2), round(rah, 1)
    (0.53, 10.6)
    """
    u_star = aero.friction_velocity(blending_wind, z0m, 0.0, blending_height, stable_height)
    rah = aero.aerodynamic_resistance(u_star)
    for slope, intercept in lines[:-1]:
        h = sensible_heat(temperature_difference(ts_datum, slope, intercept), rah, air_density)
        stability = aero.stability(h, u_star, ts, air_density)
        u_star = aero.friction_velocity(blending_wind, z0m, stability, blending_height, stable_height)
        rah = aero.aerodynamic_resistance(u_star, stability)
    return where(u_star > 0, u_star, np.nan), where(u_star > 0, rah, np.nan)
