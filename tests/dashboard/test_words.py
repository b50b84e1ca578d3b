"""The dashboard speaks of its own controls, in words."""

import pandas as pd
import panel as pn
import pytest

from evapolab._messages import speak
from evapolab._style import class_scale
from evapolab.dashboard.content import sections
from evapolab.dashboard.content.labels import in_words
from evapolab.dashboard.serving.jobs import Jobs
from evapolab.dashboard.state.entries import Entry, Source, sample_source
from evapolab.dashboard.state.workspace import Workspace
from evapolab.dashboard.tabs.editor import Editor


def test_choices_are_spelled_out_and_only_simulated_data_gets_a_column():
    table = pd.DataFrame({"setting": ["g_method"], "in A": ["bastiaanssen"], "in B": ["tasumi"]})
    shown = in_words(table.assign(simulated=False))
    assert shown.to_numpy().tolist() == [["Soil heat flux", "Bastiaanssen", "Tasumi"]]
    assert in_words(table.assign(simulated=True))["Data"].tolist() == ["simulated"]


def test_no_two_classes_share_a_colour():
    assert len(set(class_scale(["forest", "water", *map(str, range(60))]).colours)) == 62


def test_a_scene_without_land_cover_points_to_the_form(marburg):
    workspace, date = Workspace(), str(marburg.date)
    workspace.add("mine", Entry(Source("marburg", {date: marburg}, date, ()), "sebal", {}))
    text, *_, table = sections.by_class(workspace.view())
    (row,) = table.rows.to_dict("records")
    assert row["class"] == "whole scene"
    assert row["mean"] == pytest.approx(float(marburg["et_daily"].mean()), abs=1e-3)
    assert "mine has no land cover" in text and "Your data" in text


def test_a_run_is_not_named_after_another_preset(marburg):
    workspace, date = Workspace(), str(marburg.date)
    editor = Editor(workspace, Jobs())
    workspace.add("SEBAL", Entry(Source("marburg", {date: marburg}, date, ()), "sebal", {}))
    boxes = {box.label: box for box in editor.__panel__().select(pn.widgets.Widget)}
    boxes["Add as new run"].clicks += 1
    assert list(workspace.entries) == ["SEBAL", "SEBAL 2"]
    boxes["Preset"].value = "metric"
    boxes["Apply to this run"].clicks += 1
    assert list(workspace.entries) == ["SEBAL", "METRIC"]


def test_the_menus_above_the_tabs_leave_a_half_filled_form_alone(marburg):
    workspace, date = Workspace(), str(marburg.date)
    editor = Editor(workspace, Jobs())
    workspace.add("SEBAL", Entry(Source("marburg", {date: marburg}, date), "sebal"))
    boxes = {box.label: box for box in editor.__panel__().select(pn.widgets.Widget)}
    boxes["Name"].value, boxes["Preset"].value = "mine", "metric"
    workspace.choose(layer="ts")
    assert (boxes["Name"].value, boxes["Preset"].value) == ("mine", "metric")


def test_the_notes_call_a_tower_what_its_plot_calls_it():
    workspace = Workspace()
    workspace.add("SEBAL", Entry(sample_source("cerrado"), "sebal"))
    speak("pt")
    try:
        *_, notes, _without = sections.against_towers(workspace.view())
    finally:
        speak("en")
    assert "Sem comparação: cana em" in notes and "mata: De dia" in notes
    assert not any(name in notes for name in ("cane", "woodland", "pivot"))
