from shared import np, pixel, task


# %% ndvi
def compute_ndvi(red, nir):
    # BEGIN SOLUTION
    return (nir - red) / (nir + red)
    # END SOLUTION


# %% ndvi_test
task.check(compute_ndvi, 0.08, 0.32, between=(0, 1))
# BEGIN HIDDEN TESTS
from evapolab import steps

land = [(0.02, 0.15), (0.16, 0.6)]
water = [(0.05, 0.1), (0.01, 0.04)]
task.mark(compute_ndvi, steps.ndvi, land, water, points=1)
# END HIDDEN TESTS


# %% savi
def compute_savi(red, nir, savi_l):
    # BEGIN SOLUTION
    return (1 + savi_l) * (nir - red) / (savi_l + nir + red)
    # END SOLUTION


# %% savi_test
task.check(compute_savi, 0.08, 0.32, 0.5, between=(0, 1))
# BEGIN HIDDEN TESTS
from evapolab import steps

usual_l = [(0.02, 0.15), (0.16, 0.6), 0.5]
any_l = [(0.02, 0.3), (0.02, 0.6), (0, 1)]
task.mark(compute_savi, steps.savi, usual_l, any_l, points=1)
# END HIDDEN TESTS


# %% lai
def compute_lai(savi):
    # BEGIN SOLUTION
    if savi >= 0.69:
        return 6
    return np.clip(-np.log((0.69 - savi) / 0.59) / 0.91, 0, 6)
    # END SOLUTION


# %% lai_test
task.check(compute_lai, 0.5, between=(0, 6))
task.check(compute_lai, 0.8, between=(0, 6))
# BEGIN HIDDEN TESTS
from evapolab import steps

sparse, dense = [(0.11, 0.4)], [(0.4, 0.687)]
bare = [{-0.3, 0.0, 0.09, 0.1, 0.12}]
closed = [{0.687, 0.688, 0.6899, 0.69, 0.75, 0.9}]
task.mark(compute_lai, steps.lai_logarithmic, sparse, dense, bare, closed, points=2)
# END HIDDEN TESTS

# %% numbers
# BEGIN MARK SCHEME
savi = compute_savi(pixel.red, pixel.nir, pixel.savi_l)
task.solved = {
    "ndvi": compute_ndvi(pixel.red, pixel.nir),
    "savi": savi,
    "lai": compute_lai(savi),
    "ndvi_bright": compute_ndvi(pixel.red + 0.04, pixel.nir + 0.04),
}
# END MARK SCHEME

# %% numbers_test
task.check_numbers(ndvi=(0, 1), savi=(0, 1), lai=(0, 6), ndvi_bright=(0, 1))
# BEGIN HIDDEN TESTS
from evapolab import steps


def right(p):
    savi = steps.savi(p.red, p.nir, p.savi_l)
    return {
        "ndvi": steps.ndvi(p.red, p.nir),
        "savi": savi,
        "lai": steps.lai_logarithmic(savi),
        "ndvi_bright": steps.ndvi(p.red + 0.04, p.nir + 0.04),
    }


task.mark_numbers(right, points=4)
# END HIDDEN TESTS
