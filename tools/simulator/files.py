"""Writers of rasters, field polygons and the station's table."""

import json
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
import shapely
from shapely.geometry import mapping
from shapely.geometry.polygon import orient

from simulator.area import Area
from simulator.plan import Plan, visible
from simulator.weather import Site, saturation

SMALLEST_FIELD = 8e4  # m²


def write_text(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", newline="\n")


def write_raster(
    path: Path, area: Area, values: np.ndarray, names: Sequence[str] = (), scale: float = 1, unit: str = ""
) -> None:
    bands = values.reshape(-1, *area.shape)
    with rasterio.open(
        path, "w", driver="GTiff", width=area.pixels, height=area.pixels, count=len(bands), dtype=bands.dtype,
        crs=area.crs, transform=area.transform, compress="deflate", predictor=2, zlevel=9, interleave="band",
        blockysize=area.pixels,
    ) as raster:  # fmt: skip
        raster.write(bands)
        raster.update_tags(TIFFTAG_IMAGEDESCRIPTION="Simulated data")
        if names:
            raster.descriptions, raster.scales, raster.units = (
                names,
                [scale] * len(bands),
                [unit] * len(bands),
            )


def write_table(path: Path, facts: list[str], table: pd.DataFrame) -> None:
    rows = table.to_csv(index=False, lineterminator="\n", float_format="%g", na_rep="-9999")
    write_text(path, "".join(f"# {fact}\n" for fact in facts) + rows)


def site_facts(site: Site) -> list[str]:
    return [
        f"latitude: {site.latitude:.5f}",
        f"longitude: {site.longitude:.5f}",
        f"elevation: {site.elevation:.0f}",
    ]


def write_station(path: Path, site: Site, weather: pd.DataFrame, name: str = "Cerrado station") -> None:
    """Hourly means, stamped at their end."""
    hours = weather.resample("h", label="right").mean()
    table = {
        "time": hours.index.strftime("%Y-%m-%d %H:%M"),
        "air_temperature (°C)": (hours["air"] - 273.15).round(1),
        "RH (%)": (100 * hours["vapour"] / saturation(hours["air"])).round(),
        "wind_speed (m/s)": hours["wind"].round(1),
        "shortwave (W/m2)": hours["shortwave"].round(),
        "rain (mm)": (2 * hours["rain"]).round(1),
    }
    facts = [
        f"name: {name} (simulated)",
        *site_facts(site),
        "wind_height: 2",
        f"timezone: UTC{site.utc_offset:+d}",
    ]
    write_table(path, facts, pd.DataFrame(table))


def write_fields(path: Path, area: Area, plan: Plan) -> None:
    """The farmed parcels and those with a name, as GeoJSON."""
    counts: Counter[str] = Counter()
    features = []
    for parcel in visible(plan.parcels):
        if (
            parcel.cover in ("open savanna", "gallery forest", "woodland", "village", "water")
            and not parcel.name
        ):
            continue
        shape = max(shapely.get_parts(parcel.shape), key=lambda part: part.area, default=shapely.Polygon())
        shape &= shapely.box(0, 0, area.side, area.side)
        if not parcel.name and shape.buffer(-60).area < SMALLEST_FIELD:
            continue
        counts[parcel.cover] += not parcel.name
        name = parcel.name or f"{parcel.cover.capitalize()} {counts[parcel.cover]}"
        degrees = shapely.transform(shape.simplify(4), lambda xy: np.transpose(area.lonlat(*xy.T)).round(6))
        whole = max(shapely.get_parts(degrees.buffer(0)), key=lambda part: part.area)
        geometry = mapping(orient(whole))
        features.append(
            {"type": "Feature", "properties": {"name": name, "crop": parcel.cover}, "geometry": geometry}
        )
    collection = {"type": "FeatureCollection", "name": "Simulated fields", "features": features}
    write_text(path, json.dumps(collection, separators=(",", ":")) + "\n")
