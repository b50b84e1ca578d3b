"""The menu of layers follows the models on view."""

from evapolab.dashboard.app import Dashboard
from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.entries import sample_source
from evapolab.dashboard.state.visits import Visit
from evapolab.dashboard.state.workspace import make_entry


def test_the_menu_offers_the_layers_that_both_runs_have():
    visit = Visit(Access([]))
    for preset in ("sebal", "pt-jpl"):
        visit.workspace.add(preset, make_entry(sample_source("marburg"), preset, {}))
    page = Dashboard(visit, [])
    offered = {}
    for preset in ("pt-jpl", "sebal"):
        page.workspace.choose(a=preset, b="pt-jpl")
        offered[preset] = {"dt", "transpiration"} & {*page._choose["layer"].values}
    assert offered == {"pt-jpl": {"transpiration"}, "sebal": set()}
