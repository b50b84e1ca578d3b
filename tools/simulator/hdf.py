"""HDF4 files with the layers and the metadata of MODIS land products."""

import os
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pyhdf.SD import SD, SDC

NOTICE = "Simulated by evapolab; no satellite took this image"


class Layer(NamedTuple):
    grid: str
    values: np.ndarray
    attributes: dict[str, Any]


def _structure(layers: dict[str, Layer], bounds: tuple[float, float, float, float]) -> str:
    west, south, east, north = bounds
    lines = ["GROUP=SwathStructure", "END_GROUP=SwathStructure", "GROUP=GridStructure"]
    for number, grid in enumerate(dict.fromkeys(layer.grid for layer in layers.values()), 1):
        own = {name: layer.values for name, layer in layers.items() if layer.grid == grid}
        rows, columns = next(iter(own.values())).shape
        body = [
            f'GridName="{grid}"', f"XDim={columns}", f"YDim={rows}",
            f"UpperLeftPointMtrs=({west:.6f},{north:.6f})", f"LowerRightMtrs=({east:.6f},{south:.6f})",
            "Projection=GCTP_SNSOID", "ProjParams=(6371007.181000,0,0,0,0,0,0,0,0,0,0,0,0)", "SphereCode=-1",
            "GridOrigin=HDFE_GD_UL", "GROUP=Dimension", "END_GROUP=Dimension", "GROUP=DataField",
        ]  # fmt: skip
        for field, (name, values) in enumerate(own.items(), 1):
            body += [
                f"\tOBJECT=DataField_{field}", f'\t\tDataFieldName="{name}"',
                f"\t\tDataType=DFNT_{values.dtype.name.upper()}", '\t\tDimList=("YDim","XDim")',
                f"\tEND_OBJECT=DataField_{field}",
            ]  # fmt: skip
        body += ["END_GROUP=DataField", "GROUP=MergedFields", "END_GROUP=MergedFields"]
        lines += [f"\tGROUP=GRID_{number}", *(f"\t\t{line}" for line in body), f"\tEND_GROUP=GRID_{number}"]
    return "\n".join(
        [*lines, "END_GROUP=GridStructure", "GROUP=PointStructure", "END_GROUP=PointStructure", "END", ""]
    )


def _inventory(groups: dict[str, dict[str, str | int]]) -> str:
    lines = ["", f"{'GROUP':23}= INVENTORYMETADATA", f"  {'GROUPTYPE':21}= MASTERGROUP", ""]
    for group, facts in groups.items():
        lines += [f"  {'GROUP':23}= {group}", ""]
        for name, value in facts.items():
            text = f'"{value}"' if isinstance(value, str) else value
            lines += [
                f"    {'OBJECT':23}= {name}", f"      {'NUM_VAL':21}= 1", f"      {'VALUE':21}= {text}",
                f"    {'END_OBJECT':23}= {name}", "",
            ]  # fmt: skip
        lines += [f"  {'END_GROUP':23}= {group}", ""]
    return "\n".join([*lines, f"{'END_GROUP':23}= INVENTORYMETADATA", "", "END", ""])


def write(
    path: Path, layers: dict[str, Layer], bounds: tuple[float, float, float, float],
    inventory: dict[str, dict[str, str | int]],
) -> None:  # fmt: skip
    path.parent.mkdir(parents=True, exist_ok=True)
    before = Path.cwd()
    os.chdir(path.parent)  # HDF4 keeps in the file the path it was given
    try:
        file = SD(path.name, SDC.WRITE | SDC.CREATE | SDC.TRUNC)
        file.attr("StructMetadata.0").set(SDC.CHAR8, _structure(layers, bounds))
        file.attr("CoreMetadata.0").set(SDC.CHAR8, _inventory(inventory))
        file.attr("source").set(SDC.CHAR8, NOTICE)
        for name, (grid, values, attributes) in layers.items():
            kind = getattr(SDC, values.dtype.name.upper())
            layer = file.create(name, kind, values.shape)
            layer.dim(0).setname(f"YDim:{grid}")
            layer.dim(1).setname(f"XDim:{grid}")
            for key, value in attributes.items():
                layer.attr(key).set({str: SDC.CHAR8, float: SDC.FLOAT64}.get(type(value), kind), value)
            layer.setcompress(SDC.COMP_DEFLATE, 9)
            layer[:] = values
            layer.endaccess()
        file.end()
    finally:
        os.chdir(before)
