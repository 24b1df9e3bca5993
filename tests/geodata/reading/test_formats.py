"""The forms in which portals, services and other GIS programs give their files."""

import json
import shutil
import sqlite3
import struct
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
import shapely

from geodata import InputError, memory
from geodata.reading import files
from geodata.reading.cells import as_text
from geodata.reading.dataset import Source
from geodata.reading.files import read_dataset
from tests.geodata.samples import (
    IDS,
    block,
    imported,
    placed,
    said,
    saved,
    town,
    with_incidents,
    written,
    zipped,
)

LON, LAT = town().centroid.to_crs(4326).get_coordinates().iloc[4]


def assert_is_the_town(path, **choices):
    found = imported(path, **choices)
    assert (found.ids, list(found.risk["risk"]), len(found.edges)) == (IDS, [1, 2, 3, 4, 5, 6], 7)
    assert found.shapes.to_crs(25830).area.to_numpy() == pytest.approx(10_000, rel=1e-3)
    assert found.shapes.iloc[4].contains(shapely.Point(LON, LAT))


def table_of(path, **source):
    return read_dataset(Source(path, **source)).rows.apply(as_text).to_dict("list")


@pytest.mark.parametrize(
    "spelling",
    [
        lambda shapes: shapes.to_crs(4326).to_wkt(),
        lambda shapes: "SRID=25830;" + shapes.force_3d().to_wkt(),
        lambda shapes: shapely.to_wkb(shapely.set_srid(shapes, 25830), True, include_srid=True),
        lambda shapes: shapely.to_geojson(shapes.to_crs(4326)),
    ],
)
def test_outlines_written_in_a_column_are_shapes(tmp_path, spelling):
    table = town().drop(columns="geometry").assign(outline=spelling(town().geometry))
    assert_is_the_town(zipped(tmp_path / "t.zip", {"t.csv": table.to_csv(index=False)}))


def test_an_outline_that_a_spreadsheet_cut_short_is_refused(tmp_path):
    table = town().to_crs(4326).to_wkt()
    table.loc[2, "geometry"] = table.loc[2, "geometry"][:60]
    with pytest.raises(InputError, match="cannot be read in 1 row, first in row 3"):
        imported(written(tmp_path, table.to_csv(index=False)))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["t.tab", "t.mif", "t.fgb", "t.gdb"])
def test_layers_of_other_programs_are_read_loose_and_zipped(tmp_path, name):
    folder = tmp_path / "layer"
    folder.mkdir()
    options = {"SPATIAL_INDEX": "NO"} if name == "t.fgb" else {}
    frame = town(risk=np.arange(1.0, 7), pop_a=1.0, pop_b=1.0)
    path = saved(folder, frame, name, **options)
    assert_is_the_town(path)
    assert_is_the_town(folder.parent / shutil.make_archive(str(folder), "zip", folder))
    assert table_of(path)["beat"][0] == "Peñón"


@pytest.mark.parametrize("line", ['Open Table "other" Hide', 'File "other.dat"'])
def test_a_mapinfo_table_that_names_another_file_is_refused(tmp_path, line):
    path = saved(tmp_path, name="t.tab")
    path.write_text(path.read_text().replace("Definition Table", f"Definition Table\n  {line}"))
    with pytest.raises(InputError, match="draws on other files"):
        imported(path)


def test_esri_json_keeps_its_crs_and_its_holes(tmp_path):
    features = [
        {"attributes": row, "geometry": {"rings": [list(row.pop("geometry").exterior.coords)]}}
        for row in town().to_dict("records")
    ]
    layer = {"spatialReference": {"wkid": 25830}, "fields": [{"name": "id"}], "features": features}
    assert_is_the_town(written(tmp_path, json.dumps(layer), "t.json"))
    features[0]["geometry"]["rings"].append(list(block(10, 10, 20, 20).exterior.coords))
    shapes = read_dataset(Source(written(tmp_path, json.dumps(layer), "t.json"))).shapes
    assert shapes[0].area == 9900


def test_topojson_arcs_are_scaled_shared_and_turned(tmp_path):
    arcs = [[[1, 0], [0, 1]], [[1, 1], [-1, 0], [0, -1], [1, 0]], [[1, 0], [2, 0], [0, 1], [-2, 0]]]
    areas = [
        {"type": "Polygon", "arcs": [[0, 1]], "id": "west"},
        {"type": "MultiPolygon", "arcs": [[[2, -1]]], "id": "east"},
    ]
    topology = {
        "type": "Topology",
        "transform": {"scale": [0.5, 2], "translate": [10, 40]},
        "arcs": arcs,
        "objects": {"areas": {"type": "GeometryCollection", "geometries": areas}},
    }
    dataset = read_dataset(Source(written(tmp_path, json.dumps(topology), "t.topojson")))
    assert list(dataset.rows["id"]) == ["west", "east"]
    expected = [shapely.box(10, 40, 10.5, 42), shapely.box(10.5, 40, 11.5, 42)]
    assert shapely.equals(dataset.shapes, expected).all()


def test_a_curve_in_a_geopackage_keeps_its_bulge(tmp_path):
    path = saved(tmp_path, town().head(1), SPATIAL_INDEX="NO")
    ring = shapely.get_coordinates(placed(shapely.LineString([(0, 0), (100, 0), (0, 0)])))
    circle = struct.pack("<BIIBII6d", 1, 10, 1, 1, 8, 3, *ring.ravel())
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(
            "UPDATE town SET geom = ?", [b"GP\0\1" + struct.pack("<i", 25830) + circle]
        )
        database.execute("UPDATE gpkg_geometry_columns SET geometry_type_name = 'CURVEPOLYGON'")
    assert read_dataset(Source(path)).shapes[0].area == pytest.approx(np.pi * 50**2, rel=0.01)


def test_a_geopackage_that_is_open_is_read_with_its_latest_edits(tmp_path):
    path = saved(tmp_path, SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(path)) as gis:
        gis.execute("PRAGMA journal_mode = WAL")
        gis.execute("UPDATE town SET risk = 9")
        gis.commit()
        both = {file.name: file.read_bytes() for file in tmp_path.glob("town.gpkg*")}
        assert imported(path).risk["risk"].sum() == 54
        alone = imported(shutil.copyfile(path, tmp_path / "copy.gpkg"))
    assert imported(zipped(tmp_path / "t.zip", both)).risk["risk"].sum() == 54
    assert "open in a GIS" in said(alone, "warning")
    assert said(imported(saved(tmp_path, name="shut.gpkg")), "warning") == ""


def kml(**folders):
    def placemark(name, shape):
        points = " ".join(f"{x},{y}" for x, y in shape.exterior.coords)
        ring = f"<outerBoundaryIs><LinearRing><coordinates>{points}</coordinates></LinearRing>"
        return (
            f"<Placemark><name>{name}</name><Polygon>{ring}</outerBoundaryIs></Polygon></Placemark>"
        )

    body = "".join(
        f"<Folder><name>{title}</name>{''.join(placemark(*p) for p in shapes.items())}</Folder>"
        for title, shapes in folders.items()
    )
    return f"<kml><Document>{body}</Document></kml>"


def test_kml_folders_are_one_layer_unless_they_cover_the_same_ground(tmp_path):
    west, east, whole = (shapely.box(a, 0, b, 1) for a, b in ((0, 1), (1, 2), (0, 2)))
    apart = written(tmp_path, kml(A={"w": west}, B={"e": east}), "t.kml")
    assert table_of(apart)["Name"] == ["w", "e"]
    levels = zipped(tmp_path / "t.kmz", {"doc.kml": kml(Town={"t": whole}, Beats={"w": west})})
    with pytest.raises(InputError, match=r"Choose one of: .*Town, .*Beats"):
        table_of(levels)
    assert table_of(levels, layer="Beats")["Name"] == ["w"]


def test_a_layer_named_for_a_file_with_none_is_refused(tmp_path):
    with pytest.raises(InputError, match="has no layers or sheets"):
        table_of(written(tmp_path, "a,b\n1,2\n"), layer="2020")


ROWS = [{"id": "007", "n": 5}, {"id": "008", "n": 6}]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps([["id", "n"], ["007", "5"], ["008", "6"]]),
        json.dumps(ROWS),
        "\n".join(map(json.dumps, ROWS)),
        json.dumps({"result": {"fields": [{"id": "n"}], "records": ROWS, "total": 2}}),
        json.dumps({"features": [{"attributes": row} for row in ROWS]}),
        json.dumps(
            {
                "meta": {"view": {"columns": [{"name": "id"}, {"name": "n"}]}},
                "data": [["007", 5], ["008", 6]],
            }
        ),
        "<html><body><table><tr><th>id<th>n<tr><td>007<td> <b>5</b><tr><td>008<td>6</table>",
    ],
)
def test_rows_are_found_in_whatever_wraps_them(tmp_path, text):
    assert table_of(written(tmp_path, text, "t.xls")) == {"id": ["007", "008"], "n": ["5", "6"]}


@pytest.mark.slow
@pytest.mark.parametrize(
    "place",
    [
        {"type": "Point", "coordinates": [LON, LAT]},
        {"latitude": str(LAT), "longitude": str(LON), "human_address": '{"zip": "28012"}'},
        {"lon": LON, "lat": LAT},
        f"POINT Z ({LON} {LAT} 650.125)",
        shapely.Point(LON, LAT).wkb_hex,
    ],
)
@pytest.mark.parametrize("in_csv", [False, True])
def test_a_point_nested_in_a_row_places_the_incident(tmp_path, place, in_csv):
    cell = str(place).replace('"', '""')
    text = f'kind,place\na,"{cell}"\n' if in_csv else json.dumps([{"kind": "a", "place": place}])
    found = with_incidents(tmp_path, text)
    assert list(found.risk["risk"]) == [0, 0, 0, 0, 1, 0]
    assert said(found, "warning") == ""


def collection(**members):
    return json.dumps(json.loads(town().to_crs(4326).to_json()) | members)


@pytest.mark.parametrize(
    "members",
    [
        {"exceededTransferLimit": True},
        {"properties": {"exceededTransferLimit": True}},
        {"numberMatched": 7},
        {"links": [{"rel": "self", "href": "1"}, {"rel": "next", "href": "2"}]},
        {"next": "?page=2"},
    ],
)
def test_a_download_that_says_it_is_a_part_is_refused_unless_allowed(tmp_path, members):
    path = written(tmp_path, collection(**members), "t.geojson")
    with pytest.raises(InputError, match="holds only part of its data"):
        table_of(path)
    assert table_of(path, allow_partial=True)["id"] == IDS


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
def test_a_table_that_ends_by_saying_it_is_a_part_is_refused_unless_allowed(tmp_path, name):
    notice = "Exported data exceeded the allowed volume. Some data may have been omitted."
    table = pd.DataFrame({"a": ["p", "q", "r", notice], "b": [1, 2, 3, None]})
    (table.to_csv if name == "t.csv" else table.to_excel)(tmp_path / name, index=False)
    with pytest.raises(InputError, match="holds only part of its data: it says “Exported"):
        table_of(tmp_path / name)
    assert table_of(tmp_path / name, allow_partial=True)["a"][:3] == ["p", "q", "r"]


@pytest.mark.parametrize(
    ("end", "is_cut"), [("4,Elm", True), ("4,Elm,5", False), ("By: a,b", False)]
)
def test_a_table_that_stops_within_a_row_is_warned_of(tmp_path, end, is_cut):
    path = written(tmp_path, f"n,street,x\n1,Oak,5\n2,Ash,6\n3,Oak,7\n{end}")
    assert any("middle of a row" in n.text for n in read_dataset(Source(path)).notes) == is_cut


def test_an_address_of_several_lines_is_no_open_quote(tmp_path):
    cell = "1 MAIN ST\nTown, ST 12345\n(40.4, -3.7)"
    assert table_of(written(tmp_path, f'n,place\n1,"{cell}"\n'))["place"] == [cell]


def test_pages_pasted_into_one_file_are_all_read(tmp_path):
    text = collection(exceededTransferLimit=True) + "\n" + collection(numberMatched=12)
    assert table_of(written(tmp_path, text, "t.geojson"))["id"] == IDS * 2


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('a,b\n1,2\n{\n "error" : true,\n "status" : 500\n}\n', "cut short"),
        ('{"error": {"code": 400}}', "error message"),
        ('{"name": "settings"}', "neither a layer nor rows"),
        ("<table><tr><td>a<td>b<tr><td>1<td>2", "cut short"),
        ("%PDF-1.7", "is a PDF document"),
        ('<?xml version="1.0"?><a xmlns:gml="http://www.opengis.net/gml"/>', "GML file.*QGIS"),
        ('<?xml version="1.0"?><Workbook xmlns="urn:x"><Table/></Workbook>', "Excel 2003.*xlsx"),
    ],
)
def test_what_is_not_read_is_refused_by_its_name(tmp_path, text, fault):
    with pytest.raises(InputError, match=fault):
        table_of(written(tmp_path, text))


def test_lack_of_memory_is_a_message_whether_foreseen_or_not(tmp_path, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    path = written(tmp_path, "a,b\n1,2\n")
    for module, name, fake in ((memory, "free_bytes", int), (files, "read_delimited", exhausted)):
        with monkeypatch.context() as patch:
            patch.setattr(module, name, fake)
            with pytest.raises(InputError, match=r"not enough memory for table\.csv"):
                table_of(path)


def test_a_mapinfo_file_that_states_no_encoding_is_read_in_its_likeliest(tmp_path):
    path = saved(tmp_path, name="t.mif")
    table = path.with_suffix(".mid")
    table.write_bytes(table.read_text(encoding="utf-8").encode("cp1252"))
    assert table_of(path)["beat"][0] == "Peñón"
