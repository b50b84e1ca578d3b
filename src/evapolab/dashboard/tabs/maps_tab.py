"""The tab of maps: A and B side by side or under a swipe, with their difference or the photo."""

from functools import partial
from html import escape

import panel as pn
from bokeh.models import Plot

from evapolab._messages import Message, _
from evapolab.dashboard.content import fitting, looks, map_sections, sections
from evapolab.dashboard.serving.jobs import Jobs
from evapolab.dashboard.state.typed import told_apart
from evapolab.dashboard.state.workspace import View, Workspace
from evapolab.dashboard.tabs.tab import Change, Tab
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.views.live import LiveMap
from evapolab.views.pictures import Picture, pixel_marker

_SWIPE = """<input type="range" class="swipe" aria-label="{label}" min="0" max="100" step="0.2"
value="50" oninput="document.body.style.setProperty('--swipe', this.value + '%')" style="width:100%;margin:0">
<script>document.body.style.removeProperty('--swipe')</script>"""
_EDGE = "var(--swipe, 50%)"
_LINE = f'<div style="margin-left:{_EDGE};height:100%;border-left:2px solid #17465c"></div>'


def _swiped(a: list[pn.viewable.Viewable], b: list[pn.viewable.Viewable]) -> list[pn.viewable.Viewable]:
    """Two captions and maps as one: B lies over A, to the right of a slider's edge."""
    (left, below), (right, above) = a, b
    right.styles = {"text-align": "right", "padding-right": "2rem"}
    over = {"position": "absolute", "inset": "0"}
    clipped = looks.column(above, styles=over | {"clip-path": f"inset(0 0 0 {_EDGE})"})
    line = looks.html(_LINE, margin=0, styles=over | {"pointer-events": "none", "height": "100%"})
    line.stylesheets = [":host > div { height: 100%; width: 100% }"]
    return [
        looks.row(left, right, css_classes=["level"]),
        looks.column(below, clipped, line, styles={"position": "relative"}),
        looks.html(_SWIPE.format(label=escape(_("Swipe between A and B"))), margin=0),
    ]


class MapsTab(Tab):
    """Linked maps that keep their zoom, and below them the distributions or a clicked pixel's stories."""

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(workspace, jobs, Message("Maps"), Message("the maps of A and B"))
        self._maps: list[LiveMap] = []
        self._ground: object = None  # while it stays the same, the maps on the page can be kept
        self._clicked: tuple[float, float, Grid] | None = None
        self._captions: list[pn.pane.HTML] = []
        self._chart_height = ""
        self._row = looks.row(styles={"justify-content": "space-around"})
        self._remark, self._charts = looks.html(), looks.column()
        self._stories = [looks.html(), looks.html()]
        stories = looks.row(*self._stories, css_classes=["stories"])
        self._below = looks.tabs((_("Distributions"), self._charts), (_("Pixel story"), stories))

    def _key(self, view: View) -> object:
        return view.a, view.b, view.layer, view.show

    def _wait(self) -> None:
        """The maps stay, dimmed, so that they keep their zoom."""
        if self._row in self._body.objects:
            self._body.styles = {"opacity": "0.45"}
        else:
            super()._wait()

    def _compute(self, view: View) -> Change:
        (shown, remarks), photo = map_sections.map_pictures(view), None
        swipe = view.show == "swipe" and shown[0].full == shown[1].full
        if view.show == "swipe" and not swipe:
            remarks.append(Message("A swipe needs A and B on one grid, so they stand side by side."))
        if view.show != "difference":
            try:
                photo = map_sections.photo(view.b)
            except InputError as error:
                remarks.append(Message("B has no photo. {error}", error=error))
        ground = [(p.full, p.grid) for p in shown], swipe, photo and (view.b.entry.source, view.b.date)
        if ground == self._ground:
            return partial(self._show, view, shown, remarks)
        maps = map_sections.live_maps(shown[:2] if photo else shown, self._tapped)
        beside = [map_sections.photo_beside(photo, maps[1])] if photo else []

        def afresh() -> None:
            self._maps, self._ground = maps, ground
            for live in maps:
                live.elsewhere = partial(self._jobs.submit, Message("Sharpening"))
            self._lay_out([*(live.figure for live in maps), *beside], swipe)
            self._show(view, shown, remarks)

        return afresh

    def _lay_out(self, figures: list[Plot], swipe: bool) -> None:
        places, shape = len(figures) - swipe, max(map(fitting.shape_of, figures))
        spare = 21 if swipe else 33  # rem of the window's height that the maps leave to the rest
        width = (
            f"min((100vw - {looks.SIDEBAR} - 4rem) / {places}, max(20rem, 100vh - {spare}rem) / {shape:.4f})"
        )
        self._chart_height = f"max(15rem, 100vh - 130px - 10.7rem - {width} * {shape:.4f})"
        self._captions = [looks.html(margin=(0, 6)) for _figure in figures]
        columns: list[list[pn.viewable.Viewable]] = [
            [caption, fitting.map_pane(f)] for caption, f in zip(self._captions, figures, strict=True)
        ]
        if swipe:
            columns[:2] = [_swiped(*columns[:2])]
        self._row[:] = [pn.Column(*parts, styles={"width": width}) for parts in columns]

    def _show(self, view: View, shown: list[Picture], remarks: list[str]) -> None:
        for live, picture in zip(self._maps, shown, strict=False):
            if live.picture is not picture:
                live.show(picture)
                live.sharpen()
        third = "B − A" if len(self._maps) == 3 else _("Photo, {date}", date=view.b.date)
        labels = {name: label for label, name in told_apart({view.a.name, view.b.name}).items()}
        names = [
            f'<span title="{escape(side.name)}">{letter}: {escape(labels[side.name])}</span>, {side.date}'
            for letter, side in view.pair().items()
        ]
        for caption, name in zip(self._captions, (*names, escape(third)), strict=False):
            caption.object = f'<div class="caption">{name}</div>'
        self._remark.object = sections.remarks(remarks) if remarks else ""
        if self._row not in self._body.objects:
            self._body[:] = [self._row, self._remark, self._below]

        def place(figures: list[Plot]) -> None:
            self._charts[:] = [fitting.chart_row(figures, self._chart_height)]

        counting = partial(map_sections.distributions, view, shown)
        self._jobs.submit(Message("Counting pixels"), counting, place, wanted=self._wanted())
        self._tell(view)

    def _tapped(self, number: int, x: float, y: float) -> None:
        self._clicked, self._below.active = (x, y, self._maps[number].picture.full), 1
        self._tell(self._workspace.view())

    def _tell(self, view: View) -> None:
        """Mark the clicked spot, and explain it, for as long as it lies on a map."""

        def place(told: list[str]) -> None:
            for pane, story in zip(self._stories, told, strict=True):
                pane.object = story

        clicked, on_a_map = self._clicked, False
        for live in self._maps:
            here = clicked and map_sections.same_spot(*clicked, live.picture.full)
            if here and live.picture.full.index(*here):
                live.mark([*live.picture.markers, pixel_marker(*here)])
                on_a_map = True
            else:
                live.mark(live.picture.markers)
        if not (clicked and on_a_map):
            self._clicked = None
            place([looks.hint(Message("Click a map to see the equations of that pixel.")), ""])
            return
        doing, reading = Message("Reading the pixel"), partial(map_sections.stories, view, *clicked)
        self._jobs.submit(doing, reading, place, wanted=lambda: self._clicked is clicked)
