"""Thermal sharpening, and weights from a spectrum."""

import numpy as np
from pytest import approx

from evapolab import steps
from evapolab.steps.albedo import MODIS_SHARES, MODIS_WEIGHTS


def averaged(values, factor):
    rows, columns = (size // factor for size in values.shape)
    blocks = values[: rows * factor, : columns * factor].reshape(rows, factor, columns, factor)
    count = np.isfinite(blocks).sum(axis=(1, 3))
    return np.where(count, np.nansum(blocks, axis=(1, 3)) / np.maximum(count, 1), np.nan)


def test_talca_from_480_m_to_120_m(talca):
    ts, ndvi = (averaged(talca[name].values[:416, :496], 4) for name in ("ts", "ndvi"))
    coarse = averaged(ts, 4)
    blocky, cells = (
        np.kron(a, np.ones((4, 4), a.dtype)) for a in (coarse, np.arange(coarse.size).reshape(coarse.shape))
    )
    found = steps.sharpen(blocky, ndvi, cells, ndvi >= 0)
    rmse = [np.sqrt(np.nanmean((estimate - ts) ** 2)) for estimate in (found.ts, blocky)]
    assert rmse[0] <= 1.1 and rmse[1] == approx(1.9, abs=0.1)  # a separate program reached 1.1 and 1.9 K
    assert np.nanmax(np.abs(averaged(found.ts, 4) - coarse)) < 0.01 and found.rounds < 100


def test_water_and_town_stay_out_of_the_fit():
    ndvi = np.tile(np.linspace(0.1, 0.9, 80), (4, 1))
    true, land, cells = 320 - 25 * ndvi, np.ones((4, 80), bool), np.tile(np.arange(80) // 4, (4, 1))
    true[:, :16], land[:, :16] = 295, False
    found = steps.sharpen((np.bincount(cells.ravel(), true.ravel()) / 16)[cells], ndvi, cells, land)
    assert found.slope == approx(-25)
    np.testing.assert_allclose(found.ts, true, atol=0.01)


def test_spectrl2_lands_near_the_cerrado_weights():
    skies = [(15, 3, 50), (30, 5, 1000), (45, 12, 2000), (60, 40, 3000), (75, 60, 4000)]
    wavelengths, spectra = zip(*(steps.solar_spectrum(*sky) for sky in skies), strict=True)
    assert steps.weights_from_spectrum(wavelengths[0], spectra, MODIS_SHARES) == approx(
        MODIS_WEIGHTS["cerrado"], abs=0.025
    )
