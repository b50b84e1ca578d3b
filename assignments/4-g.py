from shared import np, pixel, task


# %% g_sebal
def compute_g_sebal(rn, ts, albedo, ndvi):
    # BEGIN SOLUTION
    return rn * (ts - 273.15) * (0.0038 + 0.0074 * albedo) * (1 - 0.98 * ndvi**4)
    # END SOLUTION


# %% g_sebal_test
task.check(compute_g_sebal, 480, 304.0, 0.19, 0.45, between=(0, 200))
# BEGIN HIDDEN TESTS
from evapolab import steps

no_leaves = [(300, 700), (295, 325), (0.1, 0.35), 0]
plants = [(300, 700), (285, 315), (0.1, 0.25), (0.2, 0.9)]
task.mark(compute_g_sebal, steps.soil_heat_bastiaanssen, no_leaves, plants, points=1.5)
# END HIDDEN TESTS


# %% g_metric
def compute_g_metric(rn, ts, lai):
    # BEGIN SOLUTION
    if lai >= 0.5:
        return rn * (0.05 + 0.18 * np.exp(-0.521 * lai))
    return 1.8 * (ts - 273.15) + 0.084 * rn
    # END SOLUTION


# %% g_metric_test
task.check(compute_g_metric, 480, 300.0, 2.5, between=(0, 200))
task.check(compute_g_metric, 400, 312.0, 0.2, between=(0, 200))
# BEGIN HIDDEN TESTS
from evapolab import steps

leaves = [(300, 700), (285, 315), (0.51, 6)]
bare = [(300, 700), (295, 325), (0, 0.49)]
at_the_limit = [(300, 700), (295, 325), {0.49, 0.5}]
task.mark(compute_g_metric, steps.soil_heat_tasumi, leaves, bare, at_the_limit, points=1.5)
# END HIDDEN TESTS


# %% available
def compute_available(rn, g_land, water, water_g_share):
    # BEGIN SOLUTION
    return rn - (water_g_share * rn if water else g_land)
    # END SOLUTION


# %% available_test
task.check(compute_available, 480, 70, False, 0.3, between=(100, 480))
task.check(compute_available, 600, 70, True, 0.3, between=(100, 600))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(rn, g_land, water, water_g_share):
    return rn - steps.soil_heat_with_water(g_land, rn, water, water_g_share)


land = [(300, 700), (20, 150), False, (0.3, 0.5)]
water = [(300, 700), (20, 150), True, (0.3, 0.5)]
task.mark(compute_available, right, land, water, points=1)
# END HIDDEN TESTS

# %% numbers
# BEGIN MARK SCHEME
g_sebal = compute_g_sebal(pixel.rn, pixel.ts, pixel.albedo, pixel.ndvi)
task.solved = {
    "g_sebal": g_sebal,
    "g_metric": compute_g_metric(pixel.rn, pixel.ts, pixel.lai),
    "available": compute_available(pixel.rn, g_sebal, False, pixel.water_g_share),
    "available_flooded": compute_available(pixel.rn, g_sebal, True, pixel.water_g_share),
}
# END MARK SCHEME

# %% numbers_test
task.check_numbers(g_sebal=(1, 200), g_metric=(1, 200), available=(100, 800), available_flooded=(100, 800))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(p):
    g = steps.soil_heat_bastiaanssen(p.rn, p.ts, p.albedo, p.ndvi)
    return {
        "g_sebal": g,
        "g_metric": steps.soil_heat_tasumi(p.rn, p.ts, p.lai),
        "available": p.rn - g,
        "available_flooded": p.rn - steps.soil_heat_with_water(g, p.rn, True, p.water_g_share),
    }


task.mark_numbers(right, points=4)
# END HIDDEN TESTS
