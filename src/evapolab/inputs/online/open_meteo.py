"""Hourly reanalysis from Open-Meteo, written as a station's table."""

from datetime import UTC, date, datetime, timedelta

import pandas as pd

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.online.services import AGAIN, Services, plain
from evapolab.inputs.weather.local_day import hours_from_utc, solar_clock

# Each variable's column, the unit it must come in, and whether it is an instant's value.
_VARIABLES = {
    "temperature_2m": ("air_temperature (°C)", "°C", True),
    "relative_humidity_2m": ("RH (%)", "%", True),
    "wind_speed_10m": ("wind_speed (m/s)", "m/s", True),
    "shortwave_radiation": ("shortwave (W/m2)", "W/m²", False),
    "precipitation": ("rain (mm)", "mm", False),
}
_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)


def weather_table(
    services: Services, longitude: float, latitude: float, first: date, last: date
) -> tuple[str, bool]:
    """The text of a table of whole local days, and whether it has every value."""
    query = {
        "latitude": f"{latitude:.5f}",
        "longitude": f"{longitude:.5f}",
        "start_date": str(first - _DAY),
        "end_date": str(min(last + _DAY, datetime.now(UTC).date())),
        "hourly": ",".join(_VARIABLES),
        "wind_speed_unit": "ms",
        "timezone": "GMT",
        "models": "era5_seamless",
    }
    reply = services.json(services.addresses["weather"], params=query)
    try:
        elevation, units = float(reply["elevation"]), dict(reply["hourly_units"])
        times = pd.to_datetime(reply["hourly"]["time"], format="ISO8601")
        times -= timedelta(seconds=reply["utc_offset_seconds"])
        given = pd.DataFrame({name: reply["hourly"][name] for name in _VARIABLES}, times, dtype=float)
        offset = int(hours_from_utc(longitude))
        ends = pd.date_range(first, last + _DAY, freq="h")[1:]
        now, before = (given.reindex(ends - (offset + back) * _HOUR).set_axis(ends) for back in (0, 1))
    except (LookupError, TypeError, ValueError):
        raise InputError("The weather service's reply has no hourly table. {again}", again=AGAIN) from None

    table = pd.DataFrame(index=ends)
    for name, (column, unit, instant) in _VARIABLES.items():
        factor = {unit: 1.0, **({"km/h": 1 / 3.6} if unit == "m/s" else {})}.get(str(units.get(name)))
        if factor is None:
            raise InputError(
                "The weather service gave {name} in '{given}', not {unit}. {again}",
                name=name,
                given=plain(units.get(name)),
                unit=unit,
                again=AGAIN,
            )
        # A row stands for the hour that ends at its stamp, so instants are averaged over both its ends.
        table[column] = factor * ((now[name] + before[name]) / 2 if instant else now[name])
    if table.dropna().empty:
        raise InputError(
            "The weather service has no values from {first} to {last}. {again}",
            first=first,
            last=last,
            again=AGAIN,
        )
    facts = {
        "name": "Open-Meteo ERA5 reanalysis",
        "latitude": query["latitude"],
        "longitude": query["longitude"],
        "elevation": f"{elevation:g}",
        "wind_height": 10,
        "timezone": solar_clock(longitude),
        "credit": "Weather data by Open-Meteo.com (CC BY 4.0) from Copernicus ERA5; instants averaged to hours",
        "note": Message(
            "The weather is a reanalysis on cells of 10 to 30 km. Prefer a station if there is one."
        ),
    }
    rows = table.round(3).to_csv(index_label="time", date_format="%Y-%m-%d %H:%M", lineterminator="\n")
    head = "".join(f"# {key}: {value}\n" for key, value in facts.items())
    return head + rows, bool(table.notna().all(axis=None))
