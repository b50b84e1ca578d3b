from shared import pixel, task


# %% et_hour
def compute_et_hour(le, ts):
    # BEGIN SOLUTION
    return 3600 * le / ((2.501 - 0.00236 * (ts - 273.15)) * 1e6)
    # END SOLUTION


# %% et_hour_test
task.check(compute_et_hour, 300, 302.0, between=(0.05, 1.5))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(le, ts):
    return steps.hourly_et(le, steps.latent_heat(ts))


at_freezing = [(20, 200), 273.15]
warm = [(20, 700), (285, 325)]
task.mark(compute_et_hour, right, at_freezing, warm, points=1)
# END HIDDEN TESTS


# %% et_sebal
def compute_et_sebal(rn, g, h, rn_daily, ts):
    # BEGIN SOLUTION
    ef = (rn - g - h) / (rn - g)
    return max(86400 * ef * rn_daily / ((2.501 - 0.00236 * (ts - 273.15)) * 1e6), 0)
    # END SOLUTION


# %% et_sebal_test
task.check(compute_et_sebal, 500, 60, 140, 150, 302.0, between=(0.5, 12))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(rn, g, h, rn_daily, ts):
    ef = steps.evaporative_fraction(rn - g - h, rn, g)
    return steps.daily_et_from_ef(ef, rn_daily, steps.latent_heat(ts))


usual = [(450, 700), (30, 100), (20, 300), (80, 220), (290, 315)]
oasis = [(450, 700), (30, 100), (-80, -10), (80, 220), (290, 300)]
very_dry = [(380, 420), (70, 90), {250, 400}, (80, 220), (310, 325)]
task.mark(compute_et_sebal, right, usual, oasis, very_dry, points=1.5)
# END HIDDEN TESTS


# %% et_metric
def compute_et_metric(et_hour, reference_et_hourly, reference_et_daily):
    # BEGIN SOLUTION
    return max(et_hour / reference_et_hourly * reference_et_daily, 0)
    # END SOLUTION


# %% et_metric_test
task.check(compute_et_metric, 0.45, 0.70, 6.5, between=(0.5, 12))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(et_hour, hourly, daily):
    return steps.daily_et_from_etrf(steps.reference_fraction(et_hour, hourly), daily)


usual = [(0.05, 0.5), (0.5, 0.9), (4, 9)]
above_reference = [(0.65, 0.8), (0.5, 0.6), (4, 9)]
very_dry = [{-0.1, -0.02, 0.03}, (0.5, 0.9), (4, 9)]
task.mark(compute_et_metric, right, usual, above_reference, very_dry, points=1.5)
# END HIDDEN TESTS

# %% numbers
# BEGIN MARK SCHEME
le = pixel.rn - pixel.g - pixel.h
et_hour = compute_et_hour(le, pixel.ts)
rn_daily = (1 - pixel.albedo - 110 / pixel.extraterrestrial_daily) * pixel.shortwave_daily
task.solved = {
    "ef": le / (pixel.rn - pixel.g),
    "et_hour": et_hour,
    "et_sebal": compute_et_sebal(pixel.rn, pixel.g, pixel.h, rn_daily, pixel.ts),
    "et_metric": compute_et_metric(et_hour, pixel.reference_et_hourly, pixel.reference_et_daily),
}
# END MARK SCHEME

# %% numbers_test
task.check_numbers(ef=(0, 1), et_hour=(0, 1.5), et_sebal=(0, 12), et_metric=(0, 12))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(p):
    le, heat = steps.latent_heat_flux(p.rn, p.g, p.h), steps.latent_heat(p.ts)
    ef, hourly = steps.evaporative_fraction(le, p.rn, p.g), steps.hourly_et(le, heat)
    rn_daily = steps.daily_net_radiation_de_bruin(p.albedo, p.shortwave_daily, p.extraterrestrial_daily)
    etrf = steps.reference_fraction(hourly, p.reference_et_hourly)
    return {
        "ef": ef,
        "et_hour": hourly,
        "et_sebal": steps.daily_et_from_ef(ef, rn_daily, heat),
        "et_metric": steps.daily_et_from_etrf(etrf, p.reference_et_daily),
    }


task.mark_numbers(right, points=4)
# END HIDDEN TESTS
