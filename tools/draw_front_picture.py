"""Redraw the README's first picture, in both languages: `python tools/draw_front_picture.py`."""

import numpy as np
from matplotlib.figure import Figure
from pages import DOCS

import evapolab as ev

TITLES = {
    "et-map.png": ("Landsat image (simulated)", "Surface temperature, °C", "Evapotranspiration, mm/day"),
    "et-map.pt.png": (
        "Imagem Landsat (simulada)",
        "Temperatura da superfície, °C",
        "Evapotranspiração, mm/dia",
    ),
}


def picture(run: ev.Run, titles: tuple[str, str, str]) -> Figure:
    figure = Figure((11, 3.3), layout="constrained")
    photo, warmth, water = panels = figure.subplots(1, 3)
    colours = np.dstack([run[band] for band in ("swir1", "nir", "red")])
    photo.imshow(np.clip(colours / (0.45, 0.5, 0.35), 0, 1))
    figure.colorbar(warmth.imshow(run["ts"] - 273.15, cmap="inferno"), ax=warmth)
    figure.colorbar(water.imshow(run["et_daily"], cmap="YlGnBu", vmin=0, vmax=8), ax=water)
    for axes, title in zip(panels, titles, strict=True):
        axes.set_title(title, fontsize=13)
        axes.set_axis_off()
    return figure


if __name__ == "__main__":
    sample = ev.samples.load("cerrado")
    run = ev.run(sample.scene, sample.weather)
    for name, words in TITLES.items():
        picture(run, words).savefig(DOCS / "images" / name, dpi=100, metadata={"Software": None})
