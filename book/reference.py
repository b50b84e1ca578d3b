"""Pages that ask for the docstring of every public name."""

import inspect
import runpy
import sys
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from types import ModuleType

import evapolab as ev

from book import ROOT

# The modules of evapolab.steps, in the order of the computation.
TOPICS = {
    "Sun and air": ("sun", "air"),
    "Reflectance and albedo": ("reflectance", "albedo", "spectra"),
    "Vegetation": ("vegetation",),
    "Surface temperature": ("emissivity", "temperature", "sharpening"),
    "Net radiation": ("radiation", "daily_radiation"),
    "Soil heat flux": ("soil_heat",),
    "Wind and roughness": ("roughness", "aerodynamics"),
    "Sensible heat": ("heat", "iteration", "roots"),
    "Evapotranspiration": ("evapotranspiration", "cover", "moisture", "pt_jpl"),
    "Reference ET and weather": ("reference", "daily_weather", "rain"),
    "Flux towers": ("towers", "footprint"),
}
MODULES = {
    "Reading and running": ev,
    "Analysis": ev.analysis,
    "Plots": ev.views,
    "Figures for print": ev.figures,
    "Explorers and exercises": ev.lab,
    "Samples": ev.samples,
}


def _heading(text: str, rule: str) -> str:
    return f"{text}\n{rule * len(text)}\n"


def _entry(module: ModuleType, name: str) -> str:
    thing = getattr(module, name)
    if not isinstance(thing, type):
        return f".. auto{'function' if callable(thing) else 'data'}:: {module.__name__}.{name}\n"
    if thing is ev.Settings:  # the manual has a table of its fields
        return f".. autoclass:: {module.__name__}.{name}()\n"
    kind = "exception" if issubclass(thing, Exception) else "class"
    return f".. auto{kind}:: {module.__name__}.{name}\n   :members:\n   :undoc-members:\n"


def _object(kind: type, title: str, members: str) -> list[str]:
    """An object that functions return, with its lasting members. Plain attributes are only named."""
    plain, described = [], []
    for name in members.split():
        member = getattr(kind, name, None)
        if inspect.isfunction(member):
            described.append(f"   .. automethod:: {name}\n")
        elif isinstance(member, property | cached_property) and member.__doc__:
            described.append(f"   .. autoproperty:: {name}\n")
        else:
            plain.append(f"`{name}`")
    named = f"   It has {', '.join(plain)}.\n" if plain else ""
    return [_heading(title, "-"), f".. autoclass:: {kind.__module__}.{kind.__name__}()\n", named, *described]


def _steps() -> dict[str, list[str]]:
    homes: dict[str, list[str]] = {name: [] for names in TOPICS.values() for name in names}
    for name in ev.steps.__all__:
        home = getattr(ev.steps, name).__module__.rpartition(".")[2]
        if home not in homes:
            raise LookupError(f"steps/{home}.py has no topic. Add it to TOPICS in book/reference.py.")
        homes[home].append(name)
    pages: dict[str, list[str]] = {title: [] for title in TOPICS}
    for title, names in TOPICS.items():
        for home in names:
            module = sys.modules[f"evapolab.steps.{home}"]
            in_order = [name for name in vars(module) if name in homes[home]]
            pages[title] += [f"{inspect.getdoc(module)}\n", *(_entry(ev.steps, name) for name in in_order)]
    return pages


def _others() -> dict[str, list[str]]:
    objects = runpy.run_path(str(ROOT / "tools" / "public_surface.py"))["OBJECTS"]

    def entries(module: ModuleType) -> Iterable[str]:
        yield f"{inspect.getdoc(module)}\n" if module is not ev else ""
        yield f"These names are in `{module.__name__}`.\n"
        for name in sorted(module.__all__, key=lambda name: (name[0].isupper(), name)):
            thing = getattr(module, name)
            if callable(thing) and thing not in objects:
                yield _entry(module, name)

    returned = [line for kind, (title, members) in objects.items() for line in _object(kind, title, members)]
    return {title: list(entries(module)) for title, module in MODULES.items()} | {
        "What the functions return": returned
    }


def write(folder: Path) -> None:
    """Write the pages, and list them at the end of the index that is already in `folder`."""
    index = (folder / "index.md").read_text(encoding="utf-8")
    for caption, pages in {"Steps, by topic": _steps(), "The rest of the library": _others()}.items():
        names = [title.lower().replace(" ", "-") for title in pages]
        for name, (title, lines) in zip(names, pages.items(), strict=True):
            (folder / f"{name}.rst").write_text("\n".join([_heading(title, "="), *lines]), encoding="utf-8")
        index += "\n".join([f"\n## {caption}\n", "```{toctree}", ":titlesonly:", *names, "```\n"])
    (folder / "index.md").write_text(index, encoding="utf-8")
