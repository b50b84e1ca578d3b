from shared import np, pixel, task


# %% reflectance
def compute_reflectance(dn, gain, offset, sun_elevation):
    # BEGIN SOLUTION
    return (gain * dn + offset) / np.sin(np.radians(sun_elevation))
    # END SOLUTION


# %% reflectance_test
task.check(compute_reflectance, 12000, 0.00002, -0.1, 50, between=(0, 1))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(dn, gain, offset, sun_elevation):
    return steps.reflectance_from_gains(dn, gain, offset, steps.cos_zenith_from_elevation(sun_elevation))


landsat_8 = [(6000, 25000), 0.00002, -0.1, (25, 70)]
older_sensors = [(20, 200), (0.001, 0.003), (-0.01, 0), (25, 70)]
task.mark(compute_reflectance, right, landsat_8, older_sensors, points=1)
# END HIDDEN TESTS


# %% albedo_toa
def compute_albedo_toa(reflectances):
    # BEGIN SOLUTION
    return np.dot([0.300, 0.277, 0.233, 0.143, 0.036, 0.012], reflectances)
    # END SOLUTION


# %% albedo_toa_test
task.check(compute_albedo_toa, [0.11, 0.10, 0.09, 0.30, 0.22, 0.12], between=(0.09, 0.30))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(reflectances):
    return steps.broadband_albedo(reflectances, (0.300, 0.277, 0.233, 0.143, 0.036, 0.012))


task.mark(compute_albedo_toa, right, [[(0.02, 0.6)] * 6], points=1)
# END HIDDEN TESTS


# %% albedo
def compute_albedo(albedo_toa, elevation, path_albedo):
    # BEGIN SOLUTION
    tau = 0.75 + 2e-5 * elevation
    return (albedo_toa - path_albedo) / tau**2
    # END SOLUTION


# %% albedo_test
task.check(compute_albedo, 0.14, 600, 0.03, between=(0, 1))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(albedo_toa, elevation, path_albedo):
    return steps.surface_albedo(albedo_toa, steps.transmissivity_from_elevation(elevation), path_albedo)


at_sea_level = [(0.06, 0.3), 0, (0.025, 0.04)]
inland = [(0.06, 0.3), (200, 3000), (0.025, 0.04)]
task.mark(compute_albedo, right, at_sea_level, inland, points=2)
# END HIDDEN TESTS

# %% numbers
# BEGIN MARK SCHEME
bands = [compute_reflectance(dn, pixel.gain, pixel.offset, pixel.sun_elevation) for dn in pixel.dn]
toa = compute_albedo_toa(bands)
albedo = compute_albedo(toa, pixel.elevation, pixel.path_albedo)
task.solved = {
    "nir": bands[3],
    "albedo_toa": toa,
    "nir_share": 100 * 0.143 * bands[3] / toa,
    "albedo": albedo,
}
# END MARK SCHEME

# %% numbers_test
task.check_numbers(nir=(0, 1), albedo_toa=(0, 1), nir_share=(1, 100), albedo=(0, 1))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(p):
    cos_z = steps.cos_zenith_from_elevation(p.sun_elevation)
    bands = [steps.reflectance_from_gains(dn, p.gain, p.offset, cos_z) for dn in p.dn]
    toa = steps.broadband_albedo(bands, (0.300, 0.277, 0.233, 0.143, 0.036, 0.012))
    albedo = steps.surface_albedo(toa, steps.transmissivity_from_elevation(p.elevation), p.path_albedo)
    return {"nir": bands[3], "albedo_toa": toa, "nir_share": 14.3 * bands[3] / toa, "albedo": albedo}


task.mark_numbers(right, points=4)
# END HIDDEN TESTS
