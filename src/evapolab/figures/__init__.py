"""Results as Matplotlib figures, for print. Each function returns a Figure: `.savefig("name.pdf")` writes it."""

from evapolab.figures.accounts import curves, monthly_bars
from evapolab.figures.distributions import boxes, histograms
from evapolab.figures.map_panels import maps
from evapolab.figures.towers import one_to_one

__all__ = ["boxes", "curves", "histograms", "maps", "monthly_bars", "one_to_one"]
