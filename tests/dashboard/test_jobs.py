"""A visitor's thread: what it may touch, and when it stops."""

import pytest
from bokeh.document import Document
from bokeh.io.doc import patch_curdoc
from bokeh.plotting import figure

from evapolab.dashboard.content import map_sections
from evapolab.dashboard.serving.jobs import Jobs
from evapolab.dashboard.state.workspace import Workspace
from evapolab.model.engine.execution import report


def test_drawing_leaves_the_page_that_is_being_served_alone():
    """Bokeh has one current document for all threads, and a change to it from a worker can overtake others."""
    workspace, served, changes = Workspace(), Document(), []
    workspace.open_address('{"runs":{"a":["marburg","sebal",{}]}}')
    served.add_root(figure(title="Another visitor's map"))
    served.on_change(lambda event: changes.append(event))
    theme = served.theme
    with patch_curdoc(served):
        shown, _ = map_sections.map_pictures(workspace.view())
        map_sections.live_maps(shown)
        map_sections.distributions(workspace.view(), shown)
    assert not changes and served.theme is theme and not served.session_destroyed_callbacks


def test_work_stops_when_nobody_wants_it():
    jobs, done = Jobs(), []

    def work():
        for part in range(10):
            report("Working", part, 10)
            done.append(part)

    jobs.submit("Working", work, pytest.fail, pytest.fail, wanted=lambda: len(done) < 3)
    assert done == [0, 1, 2]
    jobs.submit("Working", lambda: "next", done.append)
    assert done[-1] == "next"
