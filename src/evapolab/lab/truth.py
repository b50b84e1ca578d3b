"""The true daily ET of a simulated sample, and a run's error against it."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import rasterio
from rasterio.vrt import WarpedVRT

from evapolab._messages import Message, _
from evapolab.errors import CalibrationError, InputError
from evapolab.model.results.live_runs import Run
from evapolab.samples import Sample
from evapolab.samples.catalogue import listing
from evapolab.views import style
from evapolab.views.pictures import Marker, Picture

_SCALE = style.Scale(-3, 3, style.CHANGE)


class Truth:
    """A raster with a band for each date that it knows, named by the date."""

    def __init__(self, path: Path) -> None:
        self._path, self._read = path, dict[str, np.ndarray]()
        with rasterio.open(path) as raster:
            self._dates: tuple[str, ...] = raster.descriptions

    def covers(self, run: Run) -> bool:
        return str(run.date) in self._dates

    def error(self, run: Run) -> np.ndarray:
        """The run's daily ET minus the true one [mm/day]."""
        date, grid = str(run.date), run.grid
        if date not in self._read:
            band, (height, width) = self._dates.index(date), grid.shape
            with (
                rasterio.open(self._path) as raster,
                WarpedVRT(
                    raster, crs=grid.crs, transform=grid.transform, width=width, height=height
                ) as fitted,
            ):
                self._read[date] = fitted.read(band + 1) * raster.scales[band]
        return np.subtract(run["et_daily"].values, self._read[date], dtype=np.float32)

    def picture(self, run: Run, markers: tuple[Marker, ...]) -> Picture:
        error, grid = self.error(run), run.grid
        title = _("ET error, RMSE {rmse:.2f} mm", rmse=_rmse(error))
        return Picture(title, _SCALE, error, grid, grid, lambda part: error[part.toslices()], markers, True)

    def score(self, run: Run, start: Run) -> str:
        """A sentence on the error over every clear pixel."""
        if not self.covers(run):
            return Message("The simulated truth is known only on {dates}.", dates=", ".join(self._dates))
        error = self.error(run)
        rmse, bias = f"{_rmse(error):.2f}", f"{np.nanmean(error):+.2f}".replace("-", "−")
        with suppress(CalibrationError, InputError):
            was = f"{_rmse(np.where(np.isnan(error), np.nan, self.error(start))):.2f}"
            rmse = Message("{value} (was {was})", value=rmse, was=was)
        return Message(
            "Whole scene against the simulated truth: RMSE {rmse}, bias {bias} mm/day.", rmse=rmse, bias=bias
        )


def _rmse(error: np.ndarray) -> float:
    return float(np.sqrt(np.nanmean(error**2)))


def truth_of(sample: Sample) -> Truth | None:
    file = listing(sample.name).manifest.get("truth")
    return Truth(sample.folder / file) if file else None
