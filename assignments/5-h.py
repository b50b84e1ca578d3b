from shared import np, pixel, task


# %% dt
def compute_dt(ts, ts_cold, ts_hot, dt_hot):
    # BEGIN SOLUTION
    return dt_hot * (ts - ts_cold) / (ts_hot - ts_cold)
    # END SOLUTION


# %% dt_test
task.check(compute_dt, 302.0, 296.0, 312.0, 4.5, between=(0, 4.5))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(ts, ts_cold, ts_hot, dt_hot):
    return steps.temperature_difference(ts, *steps.line_through_anchors(ts_cold, 0, ts_hot, dt_hot))


between_anchors = [(299, 307), (292, 298), (308, 320), (3, 7)]
colder_than_cold = [(285, 291), (292, 298), (308, 320), (3, 7)]
task.mark(compute_dt, right, between_anchors, colder_than_cold, points=1)
# END HIDDEN TESTS


# %% u_star
def compute_u_star(blending_wind, blending_height, z0m, psi_m):
    # BEGIN SOLUTION
    return 0.41 * blending_wind / (np.log(blending_height / z0m) - psi_m)
    # END SOLUTION


# %% u_star_test
task.check(compute_u_star, 6.0, 100, 0.05, 1.5, between=(0.05, 1.5))
# BEGIN HIDDEN TESTS
import math


def right(wind, height, z0m, psi_m):
    return 0.41 * wind / (math.log(height) - math.log(z0m) - psi_m)


neutral = [(2, 12), (100, 200), (0.005, 0.5), 0]
corrected = [(2, 12), (100, 200), (0.005, 0.5), (-1, 3)]
task.mark(compute_u_star, right, neutral, corrected, points=1)
# END HIDDEN TESTS


# %% psi_h
def compute_psi_h(z, length):
    # BEGIN SOLUTION
    if length > 0:
        return -5 * z / length
    x = (1 - 16 * z / length) ** 0.25
    return 2 * np.log((1 + x**2) / 2)
    # END SOLUTION


# %% psi_h_test
task.check(compute_psi_h, 2, -20.0, between=(0, 3))
task.check(compute_psi_h, 2, 20.0, between=(-3, 0))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(z, length):
    return steps.psi_heat(1 / length, z)


unstable = [(0.1, 2), (-200, -2)]
stable = [(0.1, 2), (4, 200)]
task.mark(compute_psi_h, right, unstable, stable, points=2)
# END HIDDEN TESTS

# %% numbers
# BEGIN MARK SCHEME
dt = compute_dt(pixel.ts_datum, pixel.ts_cold, pixel.ts_hot, pixel.dt_hot)
psi_m, psi_2, psi_01, passes = 0, 0, 0, []
for _ in range(20):
    u_star = compute_u_star(pixel.blending_wind, pixel.blending_height, pixel.z0m, psi_m)
    rah = (np.log(2 / 0.1) - psi_2 + psi_01) / (0.41 * u_star)
    h = pixel.air_density * 1004 * dt / rah
    length = -pixel.air_density * 1004 * u_star**3 * pixel.ts_datum / (0.41 * 9.81 * h)
    passes.append((h, length))
    x = (1 - 16 * pixel.blending_height / length) ** 0.25
    psi_m = 2 * np.log((1 + x) / 2) + np.log((1 + x**2) / 2) - 2 * np.arctan(x) + np.pi / 2
    psi_2, psi_01 = compute_psi_h(2, length), compute_psi_h(0.1, length)
task.solved = {"dt": dt, "h_neutral": passes[0][0], "length": passes[0][1], "h": h}
# END MARK SCHEME

# %% numbers_test
task.check_numbers(dt=(0, 10), h_neutral=(5, 600), length=(-1000, 0), h=(5, 600))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(p):
    dt = steps.temperature_difference(
        p.ts_datum, *steps.line_through_anchors(p.ts_cold, 0, p.ts_hot, p.dt_hot)
    )
    h, stability = [], [0.0]
    for _ in range(30):
        u_star = steps.friction_velocity(p.blending_wind, p.z0m, stability[-1], p.blending_height)
        h.append(steps.sensible_heat(dt, steps.aerodynamic_resistance(u_star, stability[-1]), p.air_density))
        stability.append(steps.stability(h[-1], u_star, p.ts_datum, p.air_density))
    return {"dt": dt, "h_neutral": h[0], "length": 1 / stability[1], "h": h[-1]}


task.mark_numbers(right, points=4)
# END HIDDEN TESTS
