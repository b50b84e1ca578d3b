"""From dates to months and seasons.

On each date, a pixel's ET is taken as a fraction of that day's reference ET. The fraction runs in a
straight line from one clear date to the next, and each day between gets its own reference ET.
"""

from evapolab.analysis.seasons.season import LONGEST_GAP
from evapolab.analysis.seasons.totals import total_et

__all__ = ["LONGEST_GAP", "total_et"]
