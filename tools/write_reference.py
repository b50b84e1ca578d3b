"""Rewrite the tables of docs/reference.md from the declarations of settings, presets, layers and public names."""

from typing import Any

from babel.messages.pofile import read_po
from pages import DOCS, filled, table
from public_surface import MODULES, OBJECTS

from evapolab._messages import CATALOGUES
from evapolab.model.method.wiring import LAYERS, MAIN_LAYERS
from evapolab.model.settings.fields import DECLARATIONS
from evapolab.model.settings.presets import ENSEMBLE_THRESHOLDS, PRESETS

PAGE = DOCS / "reference.md"


def _value(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value).lower()


def _changes(values: Any) -> str:
    return ", ".join(f"`{name}={_value(value)}`" for name, value in values.items())


def _listed(names: list[str]) -> str:
    return " ".join(f"`{name}`" for name in names)


def _preset(name: str) -> list[str]:
    usual = name.partition("-")[0] if "-" in name else "sebal"
    parent = {"blend": "metric-auto", "auto": "blend", "pt-jpl": "sebal"}.get(name, usual)
    own = {k: v for k, v in PRESETS[name].items() if k not in PRESETS[parent] or PRESETS[parent][k] != v}
    return [f"`{name}`", f"`{parent}` with {_changes(own)}" if own else "The defaults below"]


def tables() -> dict[str, str]:
    with CATALOGUES["pt"].open("rb") as file:
        portuguese = read_po(file)
    settings = [[f"`{d.name}`", _value(d.default), d.allowed, d.help] for d in DECLARATIONS.values()]
    layers = [
        [
            f"**`{name}`**" if name in MAIN_LAYERS else f"`{name}`",
            layer.symbol.replace("*", r"\*"),
            layer.title,
            portuguese[layer.title].string if layer.title in portuguese else layer.title,
            layer.unit,
        ]
        for name, layer in LAYERS.items()
    ]
    ensemble = f"`anchors=ensemble` has defaults of its own: {_changes(ENSEMBLE_THRESHOLDS)}."
    names = [[f"`{m.__name__.replace('evapolab', 'ev')}`", _listed(m.__all__)] for m in MODULES]
    return {
        "names": table(["In", "Names"], names),
        "objects": table(["On", "Members"], [[on, _listed(has.split())] for on, has in OBJECTS.values()]),
        "presets": table(["Preset", "Settings"], [_preset(name) for name in PRESETS]),
        "settings": table(["Setting", "Default", "Takes", "Meaning"], settings) + f"\n\n{ensemble}",
        "layers": table(["Layer", "Symbol", "Quantity", "Em português", "Unit"], layers),
    }


def current_page() -> str:
    return filled(PAGE, tables())


if __name__ == "__main__":
    PAGE.write_bytes(current_page().encode())
