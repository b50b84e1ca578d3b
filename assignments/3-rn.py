from shared import np, pixel, task


# %% shortwave
def compute_shortwave(cos_zenith, day, transmissivity):
    # BEGIN SOLUTION
    dr = 1 + 0.033 * np.cos(2 * np.pi * day / 365)
    return 1367 * cos_zenith * dr * transmissivity
    # END SOLUTION


# %% shortwave_test
task.check(compute_shortwave, 0.8, 200, 0.76, between=(300, 1100))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(cos_zenith, day, transmissivity):
    return steps.shortwave_in(cos_zenith, steps.inverse_sun_distance(day), transmissivity)


task.mark(compute_shortwave, right, [(0.4, 1), {15, 100, 185, 250, 340}, (0.6, 0.8)], points=1)
# END HIDDEN TESTS


# %% longwave
def compute_longwave(air_temperature, transmissivity, a, b):
    # BEGIN SOLUTION
    return a * (-np.log(transmissivity)) ** b * 5.67e-8 * air_temperature**4
    # END SOLUTION


# %% longwave_test
task.check(compute_longwave, 298.0, 0.76, 0.85, 0.09, between=(200, 500))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(air_temperature, transmissivity, a, b):
    rule = steps.air_emissivity_allen if (a, b) == (0.85, 0.09) else steps.air_emissivity_teixeira
    return steps.longwave_in(rule(transmissivity), air_temperature)


allen = [(275, 310), (0.6, 0.8), 0.85, 0.09]
teixeira = [(275, 310), (0.6, 0.8), 0.95, 0.103]
task.mark(compute_longwave, right, allen, teixeira, points=1)
# END HIDDEN TESTS


# %% rn
def compute_rn(shortwave, longwave, albedo, emissivity, ts):
    # BEGIN SOLUTION
    return (1 - albedo) * shortwave + emissivity * longwave - emissivity * 5.67e-8 * ts**4
    # END SOLUTION


# %% rn_test
task.check(compute_rn, 800, 340, 0.2, 0.97, 305.0, between=(200, 800))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(shortwave, longwave, albedo, emissivity, ts):
    emitted = steps.longwave_out(emissivity, ts)
    return steps.net_radiation(
        shortwave, steps.shortwave_out(albedo, shortwave), longwave, emitted, emissivity
    )


black_body = [(650, 1000), (280, 400), (0.05, 0.35), 1, (285, 320)]
night_and_day = [{0, 650, 1000}, (250, 330), (0.05, 0.35), (0.9, 0.99), (285, 320)]
task.mark(compute_rn, right, black_body, night_and_day, points=2)
# END HIDDEN TESTS

# %% numbers
# BEGIN MARK SCHEME
a, b = {"allen": (0.85, 0.09), "teixeira": (0.95, 0.103)}[pixel.air_emissivity_method]
shortwave = compute_shortwave(pixel.cos_zenith, pixel.day, pixel.transmissivity)
longwave = compute_longwave(pixel.air_temperature, pixel.transmissivity, a, b)
task.solved = {
    "shortwave_net": (1 - pixel.albedo) * shortwave,
    "longwave_net": compute_rn(0, longwave, pixel.albedo, pixel.emissivity, pixel.ts),
    "rn": compute_rn(shortwave, longwave, pixel.albedo, pixel.emissivity, pixel.ts),
    "rn_cleared": compute_rn(shortwave, longwave, pixel.albedo + 0.05, pixel.emissivity, pixel.ts + 6),
}
# END MARK SCHEME

# %% numbers_test
task.check_numbers(shortwave_net=(300, 1000), longwave_net=(-300, 0), rn=(100, 900), rn_cleared=(100, 900))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(p):
    rule = steps.air_emissivity_allen if p.air_emissivity_method == "allen" else steps.air_emissivity_teixeira
    sun = steps.shortwave_in(p.cos_zenith, steps.inverse_sun_distance(p.day), p.transmissivity)
    sky = p.emissivity * steps.longwave_in(rule(p.transmissivity), p.air_temperature)
    short, long = (1 - p.albedo) * sun, sky - steps.longwave_out(p.emissivity, p.ts)
    cleared = short - 0.05 * sun + sky - steps.longwave_out(p.emissivity, p.ts + 6)
    return {"shortwave_net": short, "longwave_net": long, "rn": short + long, "rn_cleared": cleared}


task.mark_numbers(right, points=4)
# END HIDDEN TESTS
