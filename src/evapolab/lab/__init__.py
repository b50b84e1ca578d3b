"""For notebooks: explorers, in which a setting at once changes the maps and the scores, and self-checks."""

from evapolab.lab.account import explore_account
from evapolab.lab.benches import (
    explore_closure,
    explore_footprint,
    explore_fractions,
    explore_iteration,
    explore_overpasses,
)
from evapolab.lab.exercises import check
from evapolab.lab.exercises.own_sebal import assemble
from evapolab.lab.explorer import explore
from evapolab.lab.faults import mystery
from evapolab.lab.notebook import at_hand, show, start
from evapolab.lab.season import explore_season

__all__ = [
    "assemble",
    "at_hand",
    "check",
    "explore",
    "explore_account",
    "explore_closure",
    "explore_footprint",
    "explore_fractions",
    "explore_iteration",
    "explore_overpasses",
    "explore_season",
    "mystery",
    "show",
    "start",
]
