"""Results for print: Matplotlib figures, which `.savefig("name.pdf")` writes, and a season's `report`."""

from evapolab.figures.accounts import curves, monthly_bars
from evapolab.figures.distributions import boxes, histograms
from evapolab.figures.map_panels import maps
from evapolab.figures.reports.folder import report
from evapolab.figures.towers import one_to_one, scatter

__all__ = ["boxes", "curves", "histograms", "maps", "monthly_bars", "one_to_one", "report", "scatter"]
