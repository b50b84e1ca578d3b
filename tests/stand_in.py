"""A stand-in on 127.0.0.1 for the catalogue, the token service, the file store and the weather archive.

    with stand_in(folder) as server:
        ev.download(area, start, end, out, services=server.services)

It serves every Level-2 scene in or below the folders; id, date and place come from the files.
Its elevation and weather are simulated. It is a process of its own, since GDAL may hold the GIL.
"""

import json
import math
import re
import subprocess
import sys
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import parse_qsl, urlsplit
from urllib.request import ProxyHandler, build_opener

import numpy as np
import rasterio
from affine import Affine
from rasterio.warp import transform_bounds

SECRET = "s3cr3t"
STREAM_ERROR = b"Unexpected error while streaming data: timeoutReached"
LIMITS = {
    "minutely": "Minutely API request limit exceeded. Please try again in one minute.",
    "hourly": "Hourly API request limit exceeded. Please try again in the next hour.",
    "daily": "Daily API request limit exceeded. Please try again tomorrow.",
}
KEYS = ("blue", "green", "red", "nir08", "swir16", "swir22")


class StandIn:
    def __init__(self, root):
        self.root = root
        self.services = {name: f"{root}/{name}" for name in ("stac", "token", "weather")}
        self.environment = {f"EVAPOLAB_{name.upper()}_URL": url for name, url in self.services.items()}

    def _tell(self, **order):
        with build_opener(ProxyHandler({})).open(f"{self.root}/control", json.dumps(order).encode()) as reply:
            return json.load(reply)

    def fail(self, where, how, times=1, after=0):
        """Spoil requests whose path holds `where`, once `after` of them have passed.

        `how` is a status, "drop", "cut", "stall", "empty", "portal", "expire", "no ranges", "km/h",
        "nulls", or a dictionary of changes to each item: {"id": ...} or {"href": ...}.
        A stored file can be "html", "no bytes" or "truncated". The weather can be "stream error", "late stream
        error" or a key of LIMITS. A search's path ends with its collection, and it can find "nothing".
        """
        self._tell(fault={"where": where, "how": how, "times": times, "after": after})

    def requests(self):
        """The path and the bytes sent of each request since the last call."""
        return self._tell(log=True)

    def reset(self):
        self._tell(log=True, reset=True)


@contextmanager
def stand_in(*folders, page_size=2, elevation=200.0):
    command = [sys.executable, __file__, str(page_size), str(elevation), *map(str, folders)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            yield StandIn(f"http://127.0.0.1:{int(process.stdout.readline())}")
        finally:
            process.kill()


def scene_item(mtl, root, files):
    name = mtl.name.removesuffix("_MTL.txt")
    oli = name[3] in "89"
    endings = {key: f"SR_B{n}.TIF" for key, n in zip(KEYS, "234567" if oli else "123457", strict=True)}
    endings |= {"lwir11": "ST_B10.TIF"} if oli else {"lwir": "ST_B6.TIF"}
    assets = {}
    for key, ending in (endings | {"qa_pixel": "QA_PIXEL.TIF", "mtl.txt": "MTL.txt"}).items():
        if (path := mtl.with_name(f"{name}_{ending}")).is_file():
            files[path.name] = path
            assets[key] = {"href": f"{root}/store/landsat-c2/{path.name}"}
    with rasterio.open(mtl.with_name(f"{name}_QA_PIXEL.TIF")) as file:
        bbox = transform_bounds(file.crs, "EPSG:4326", *file.bounds)
    parts = name.split("_")
    when = f"{datetime.strptime(parts[3], '%Y%m%d'):%Y-%m-%d}T12:00:00Z"
    return {
        "id": "_".join(parts[:4] + parts[5:]),
        "bbox": bbox,
        "properties": {"datetime": when},
        "assets": assets,
    }


def dem_tile(west, south, cells, elevation):
    """One degree of ground that rises 10 m from each whole degree of longitude to the next."""
    heights = np.tile(elevation + 10 * (np.arange(cells, dtype="float32") + 0.5) / cells, (cells, 1))
    transform = Affine(1 / cells, 0, west, 0, -1 / cells, south + 1)
    with rasterio.MemoryFile() as memory:
        with memory.open("GTiff", cells, cells, 1, "EPSG:4326", transform, "float32", tiled=True) as file:
            file.write(heights, 1)
        return memory.read()


def weather(query, elevation, fault):
    """The same clear day over and over, by the sun's clock. Wind is in km/h unless asked otherwise."""
    times = np.arange(query["start_date"], np.datetime64(query["end_date"]) + 1, dtype="datetime64[h]")
    hour = (times.astype(int) + float(query["longitude"]) / 15) % 24
    warmth = np.cos((hour - 15) * np.pi / 12)
    metric = query.get("wind_speed_unit") == "ms" and fault != "km/h"
    series = {
        "temperature_2m": ("°C", 24 + 6 * warmth),
        "relative_humidity_2m": ("%", 60 - 20 * warmth),
        "wind_speed_10m": ("m/s", 0 * hour + 3) if metric else ("km/h", 0 * hour + 10.8),
        "shortwave_radiation": ("W/m²", np.maximum(850 * np.cos((hour - 12.5) * np.pi / 12), 0)),
        "precipitation": ("mm", 0 * hour),
    }
    names = query["hourly"].split(",")
    hourly = {name: series[name][1].round(2).tolist() for name in names}
    if fault == "nulls":
        hourly = {name: values[:-40] + [None] * 40 for name, values in hourly.items()}
    return {
        "elevation": elevation,
        "utc_offset_seconds": 0,
        "hourly_units": {name: series[name][0] for name in names},
        "hourly": {"time": [f"{time}:00" for time in times], **hourly},
    }


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *arguments):
        pass

    def send(self, body, status=200, headers=()):
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.server.log.append((urlsplit(self.path).path, len(body)))
        self.send_response(status)
        for name, value in (("Content-Length", len(body)), *headers):
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if self.fault == "cut" else body)

    def hang_up_after(self, chunk):
        self.server.log.append((urlsplit(self.path).path, len(chunk)))
        self.wfile.write(
            b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n" % (len(chunk), chunk)
        )

    def next_fault(self, path):
        for fault in self.server.faults:
            if fault["where"] in path and fault["times"]:
                fault["after"] -= 1
                if fault["after"] < 0:
                    fault["times"] -= 1
                    return fault["how"]
        return None

    def do_GET(self):
        server, url = self.server, urlsplit(self.path)
        body = json.loads(self.rfile.read(int(self.headers.get("Content-Length", 0))) or "{}")
        where = "/".join([url.path, *body.get("collections", [])])
        self.fault = fault = None if url.path == "/control" else self.next_fault(where)
        server.generation += fault == "expire"
        token = f"sp=rl&sig={SECRET}{server.generation}"
        if url.path == "/control":
            server.faults = [] if "reset" in body else server.faults
            server.faults += [body["fault"]] if "fault" in body else []
            seen = [entry for entry in server.log if entry[0] != "/control"]
            server.log = [] if "log" in body else seen
            self.send(seen)
        elif fault in ("drop", "stall"):
            self.rfile.read(fault == "stall")  # until the client gives up
        elif isinstance(fault, int):
            self.send({"error": True, "reason": "Simulated fault"}, fault, [("Retry-After", 0)])
        elif fault in ("empty", "portal"):
            self.send(b"<html>Sign in</html>" * (fault == "portal"))
        elif fault == "stream error":
            self.send(STREAM_ERROR)
        elif fault == "late stream error":
            self.hang_up_after(b'{"latitude":2.0,"hourly":{"time":[' + STREAM_ERROR)
        elif fault == "come back tomorrow":
            self.send(b"Slow down", 429, [("Retry-After", 86400)])
        elif fault == "come back soon":
            self.send(b"Slow down", 429, [("Retry-After", 300)])
        elif isinstance(fault, str) and fault in LIMITS:
            self.send({"error": True, "reason": LIMITS[fault]}, 429)
        elif url.path == "/stac/search":
            self.search(body)
        elif url.path in ("/token/store/landsat-c2", "/token/store/dem"):
            self.send(
                {
                    "token": token,
                    "msft:expiry": f"{datetime.now(UTC) + timedelta(hours=1):%Y-%m-%dT%H:%M:%SZ}",
                }
            )
        elif url.path == "/weather":
            self.send(weather(dict(parse_qsl(url.query)), server.elevation, fault))
        elif url.query != token:
            self.send(b"Not signed", 403)
        else:
            self.file(url.path.rpartition("/")[2])

    do_POST = do_GET

    def search(self, body):
        server, (west, south, east, north) = self.server, body["bbox"]
        if self.fault == "nothing":
            items = []
        elif body["collections"] == ["landsat-c2-l2"]:
            first, last = body["datetime"].split("/")
            items = [
                item
                for item in server.items
                if first <= item["properties"]["datetime"] <= last
                and (item["bbox"][0] < east and west < item["bbox"][2])
                and (item["bbox"][1] < north and south < item["bbox"][3])
            ]
        else:
            cells = {"cop-dem-glo-30": 360, "cop-dem-glo-90": 120}[body["collections"][0]]
            items = [
                {"id": f"{x}_{y}", "assets": {"data": {"href": f"{server.root}/store/dem/{x}_{y}_{cells}"}}}
                for x in range(math.floor(west), math.ceil(east))
                for y in range(math.floor(south), math.ceil(north))
            ]
        start = body.get("token", 0)
        stop = start + server.page_size
        page = json.loads(json.dumps(items[start:stop]))
        for item in page if isinstance(self.fault, dict) else ():
            for part in (item, *item["assets"].values()):
                part.update({key: value for key, value in self.fault.items() if key in part})
        link = {
            "rel": "next",
            "href": f"{server.root}/stac/search",
            "method": "POST",
            "body": body | {"token": stop},
        }
        self.send({"type": "FeatureCollection", "features": page, "links": [link] * (stop < len(items))})

    def file(self, name):
        if name in self.server.files:
            content = self.server.files[name].read_bytes()
        else:
            content = dem_tile(*map(int, name.split("_")), self.server.elevation)
        if self.fault in ("html", "no bytes", "truncated"):
            page = b"<!DOCTYPE html><html><title>Error</title></html>"
            content = {"html": page, "no bytes": b"", "truncated": content[: len(content) // 10]}[self.fault]
        asked = re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))
        if not asked or self.fault == "no ranges":
            return self.send(content)
        if int(asked[1]) >= len(content):
            return self.send(b"Invalid range", 416)
        first, last = int(asked[1]), min(int(asked[2]), len(content) - 1)
        self.send(content[first : last + 1], 206, [("Content-Range", f"bytes {first}-{last}/{len(content)}")])


def serve(page_size, elevation, *folders):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.root, server.page_size = f"http://127.0.0.1:{server.server_port}", int(page_size)
    server.elevation, server.generation = float(elevation), 0
    server.files, server.faults, server.log = {}, [], []
    headers = [mtl for folder in folders for mtl in sorted(Path(folder).rglob("*_L2S?_*_MTL.txt"))]
    server.items = [scene_item(mtl, server.root, server.files) for mtl in headers]
    Thread(target=server.serve_forever, daemon=True).start()
    print(server.server_port, flush=True)
    sys.stdin.read()  # ends with the test that started it


if __name__ == "__main__":
    serve(*sys.argv[1:])
