import shutil
import zipfile

import geopandas
import numpy as np
import pytest
import shapely

from evapolab.errors import InputError
from evapolab.inputs.geo.polygons import read_polygons
from evapolab.inputs.scenes.opening import open_scene
from evapolab.inputs.scenes.quality import Quality

from sample_server import sample_server
from scene_files import CRS, in_blocks, pixels, write_scene

# Columns 10 to 19 and rows 10 to 19, less a hole of 2 × 2 pixels.
FIELD = shapely.box(500_305, 9_199_405, 500_595, 9_199_695) - shapely.box(
    500_360, 9_199_580, 500_420, 9_199_640
)
IN_DEGREES = geopandas.GeoDataFrame(geometry=[FIELD], crs=CRS).to_crs(4326)


@pytest.fixture
def folder(tmp_path):
    return write_scene(tmp_path / "scene")


@pytest.mark.parametrize("box", [FIELD.bounds, IN_DEGREES.total_bounds, "500300, 9199400,500600,9199700"])
def test_boxes(folder, box):
    assert open_scene(folder, aoi=box).grid.bounds == (500_300, 9_199_400, 500_600, 9_199_700)
    assert not pixels(folder, aoi=box)["mask"].any()


@pytest.mark.parametrize("form", ["geojson", "gpkg", "shp", "kml", "zip", "frame", "geometry", "utm"])
def test_polygons(folder, tmp_path, form):
    (tmp_path / "v").mkdir()
    aoi = {"frame": IN_DEGREES.to_crs(3857), "geometry": FIELD}.get(form, tmp_path / f"v/field.{form}")
    if form == "zip":
        IN_DEGREES.to_file(aoi.with_suffix(".shp"))
        aoi = shutil.make_archive(tmp_path / "field", "zip", aoi.parent)
    elif form == "utm":
        IN_DEGREES.to_crs(32723).to_file(aoi := aoi.with_suffix(".geojson"))
    elif form not in ("frame", "geometry"):
        IN_DEGREES.to_file(aoi, driver="KML" if form == "kml" else None)
    expected = np.zeros((10, 10))
    expected[2:4, 2:4] = Quality.OUTSIDE_AREA
    scene = open_scene(folder, aoi=aoi)
    np.testing.assert_array_equal(in_blocks(scene.image, "mask", scene.grid, 3), expected)
    red = scene.image.read(scene.grid.window)["red"]
    assert red.dtype == np.float32
    np.testing.assert_array_equal(np.isnan(red), expected > 0)


def test_an_area_partly_outside_gets_a_note(folder):
    assert "50 %" in open_scene(folder, aoi=(499_700, 9_199_400, 500_300, 9_199_700)).notes[-1]


@pytest.mark.parametrize(
    ("aoi", "message"),
    [
        ((-7.25, -39.0, -7.24, -38.99), "does not overlap"),
        ((3, 2, 1, 4), "four numbers"),
        ((1, 2, 3), "four numbers"),
        (shapely.Point(-39, -7.24), "no polygon"),
        ("absent.geojson", "no file"),
        (7, "must be a box"),
    ],
)
def test_refusals(folder, aoi, message):
    with pytest.raises(InputError, match=message):
        open_scene(folder, aoi=aoi)


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp", "kml", "zip"])
def test_files_that_are_not_what_their_name_says(folder, tmp_path, suffix):
    (tmp_path / f"a.{suffix}").write_bytes(b"<OGRVRTDataSource/>")
    with pytest.raises(InputError, match=f"a.{suffix}"):
        open_scene(folder, aoi=tmp_path / f"a.{suffix}")


@pytest.mark.parametrize("point", ["{}, {}, 0 ", "{} , {}\n\t", "{},\n{},0\n", "{},{}, ", "{},{},0 "])
def test_kml_with_spaces_in_its_coordinates(tmp_path, point):
    corners = [(-38.999, -7.24), (-38.99, -7.24), (-38.99, -7.245), (-38.999, -7.24)]
    text = "".join(point.format(*corner) for corner in corners)
    ring = f"<outerBoundaryIs><LinearRing><coordinates>{text}</coordinates></LinearRing></outerBoundaryIs>"
    (tmp_path / "a.kml").write_text(f"<kml><Polygon>{ring}</Polygon></kml>", encoding="ascii")
    assert read_polygons(tmp_path / "a.kml", "a").shapes[0].equals(shapely.Polygon(corners))


def ring(west, size=1, closed=True):
    south = -size / 2
    corners = [(west, south), (west + size, south), (west + size, -south), (west, -south), (west, south)]
    text = " ".join(f"{x},{y},0" for x, y in (corners if closed else corners[:-1]))
    return f"<LinearRing><coordinates>{text}</coordinates></LinearRing>"


def placemark(name, outer, more="", holes=""):
    polygon = f"<Polygon><outerBoundaryIs>{outer}</outerBoundaryIs>{holes}</Polygon>"
    return f"<Placemark><name>{name}</name>{more}{polygon}</Placemark>"


def kml(content):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{content}</Document></kml>'


@pytest.mark.parametrize("suffix", ["kml", "kmz"])
@pytest.mark.parametrize(
    ("data", "value"),
    [
        ('<SchemaData schemaUrl="#t"><SimpleData name="área">2.5</SimpleData></SchemaData>', 2.5),
        ('<Data name="área"><value>feijão</value></Data>', "feijão"),
    ],
)
def test_kml_keeps_its_attributes_and_the_order_of_its_folders(tmp_path, suffix, data, value):
    schema = '<Schema name="t" id="t"><SimpleField name="área" type="float"/></Schema>'
    schema = schema if "SchemaData" in data else ""
    text = kml(
        f"{schema}<Folder>{placemark('Pivô', ring(0), f'<ExtendedData>{data}</ExtendedData>')}</Folder>"
        "<Placemark><name>well</name><Point><coordinates>1,2</coordinates></Point></Placemark>"
        + placemark("open", ring(2, closed=False))
        + placemark("holed", ring(4, 6), holes=f"<innerBoundaryIs>{ring(5)}{ring(7)}</innerBoundaryIs>")
    )
    (tmp_path / "a.kml").write_text(text, encoding="utf-8")
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", text)
    found = read_polygons(tmp_path / f"a.{suffix}", "a")
    assert [shape.area for shape in found.shapes] == [1, 1, 34]
    assert [row["name"] for row in found.properties] == ["Pivô", "open", "holed"]
    assert found.properties[0]["área"] == value
    assert list(found.properties[0]) == ["name", "description", "área"]


@pytest.mark.parametrize("points", ["0,0 1,0 x,1 0,0", "0,5,0,5 1,5,0,5 1,5,1,5", "0,0 1,1", ""])
def test_kml_with_damaged_points_is_refused(tmp_path, points):
    damaged = placemark("b", f"<LinearRing><coordinates>{points}</coordinates></LinearRing>")
    (tmp_path / "a.kml").write_text(kml(placemark("a", ring(0)) + damaged), encoding="utf-8")
    with pytest.raises(InputError, match="three or more points"):
        read_polygons(tmp_path / "a.kml", "a")


def test_kml_leads_to_no_other_file_or_address(tmp_path):
    other, path = tmp_path / "other.kml", tmp_path / "a.kml"
    other.write_text(kml(placemark("other", ring(5))), encoding="utf-8")
    with sample_server(tmp_path) as server:
        for target in (other, f"{server.address}/other.kml"):
            link = f"<NetworkLink><Link><href>{target}</href></Link></NetworkLink>"
            more = f'<styleUrl>{target}#s</styleUrl><ExtendedData><SchemaData schemaUrl="{target}#t"/></ExtendedData>'
            path.write_text(kml(link + placemark("own", ring(0), more)), encoding="utf-8")
            assert [row["name"] for row in read_polygons(path, "a").properties] == ["own"]
            layer = f'<OGRVRTLayer name="other"><SrcDataSource>{target}</SrcDataSource></OGRVRTLayer>'
            entity = f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{target}">]>'
            for text in (
                f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>",
                entity + kml(placemark("&e;", ring(0))),
            ):
                path.write_text(text, encoding="utf-8")
                with pytest.raises(InputError, match=r"a\.kml"):
                    read_polygons(path, "a")
        assert not server.asked
