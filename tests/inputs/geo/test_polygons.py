"""Names and shapes, as polygon files hold them."""

from pathlib import Path

import geopandas
import pytest
import shapely

from evapolab.inputs.geo.polygons import read_polygons

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize(
    ("file", "column", "names"),
    [
        ("utf8_no_cpg.shp", "nome", ["Pivô São João"]),
        ("fields_with_attributes.kml", "cultura", ["feijão", "milho"]),
    ],
)
def test_names_in_files(file, column, names):
    assert [row[column] for row in read_polygons(CASES / file, file).properties] == names


@pytest.mark.parametrize("declared", [True, False])
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_shapefile_keeps_its_accents(tmp_path, encoding, declared):
    row = {"região": "Pivô – São João"}
    frame = geopandas.GeoDataFrame([row], geometry=[shapely.box(0, 0, 1, 1)], crs=4326)
    frame.to_file(tmp_path / "a.shp", encoding=encoding)
    if not declared:
        (tmp_path / "a.cpg").unlink()
    assert read_polygons(tmp_path / "a.shp", "a").properties == [row]
