import gzip
import json

import pytest
import shapely

from geodata import InputError
from geodata.importing.recipe import Current
from tests.geodata.samples import (
    IDS,
    UTM,
    imported,
    said,
    saved,
    shapefile_parts,
    town,
    written,
    zipped,
)


def assert_is_the_town(path, **choices):
    territory = imported(path, current=(Current("beat", "beat"),), **choices)
    assert territory.ids == IDS
    assert list(territory.risk["risk"]) == [1, 2, 3, 4, 5, 6]
    assert list(territory.current["beat"]) == ["Peñón", "east"]
    assert territory.shapes.total_bounds == pytest.approx(
        town().to_crs(4326).total_bounds, abs=1e-6
    )
    assert len(territory.edges) == 7
    return territory


@pytest.fixture
def parts(tmp_path):
    return shapefile_parts(tmp_path)


def named(parts, stem="town", without=()):
    return {stem + ending: content for ending, content in parts.items() if ending not in without}


@pytest.mark.parametrize("name", ["t.gpkg", "t.geojson", "t.shp", "t.kml"])
@pytest.mark.parametrize("crs", [UTM, "EPSG:4326", "EPSG:3857"])
def test_every_format_in_every_crs_gives_the_same_town(tmp_path, name, crs):
    frame = town(key=IDS).to_crs(crs)
    assert_is_the_town(saved(tmp_path, frame, name), boundaries={"id": ("key",)})


def test_geoparquet_is_read(tmp_path):
    town().to_parquet(tmp_path / "town.parquet")
    assert_is_the_town(tmp_path / "town.parquet")


@pytest.mark.parametrize("without", [(), (".shx",), (".cpg",), (".shx", ".cpg")])
def test_a_nested_shapefile_beside_decoys_needs_no_shx_or_cpg(tmp_path, parts, without):
    decoys = {"__MACOSX/a/._town.shp": b"\0\5\26\7", "a/.DS_Store": b"", "a/codes.csv": b"a,b"}
    assert_is_the_town(zipped(tmp_path / "t.zip", decoys | named(parts, "a/b/town", without)))


def test_a_zip_in_a_zip_with_capital_endings_is_read(tmp_path, parts):
    inner = zipped(tmp_path / "in.zip", {name.upper(): b for name, b in named(parts).items()})
    assert_is_the_town(zipped(tmp_path / "out.zip", {"data/in.zip": inner.read_bytes()}))


def test_any_loose_part_or_their_folder_finds_the_shapefile(tmp_path, parts):
    assert_is_the_town(tmp_path / "parts/town.dbf")
    assert_is_the_town(tmp_path / "parts")


def test_a_legacy_dbf_without_a_cpg_keeps_its_accents(tmp_path):
    path = saved(tmp_path, name="town.shp", encoding="cp1252")
    path.with_suffix(".cpg").unlink()
    assert_is_the_town(path)


def test_the_format_is_told_from_the_content(tmp_path):
    content = saved(tmp_path, name="town.geojson").read_bytes()
    (tmp_path / "town.txt").write_bytes(gzip.compress(content))
    assert_is_the_town(tmp_path / "town.txt")


def test_several_shapefiles_in_a_zip_need_a_choice(tmp_path, parts):
    other = shapefile_parts(tmp_path, town(risk=9))
    path = zipped(tmp_path / "t.zip", named(other, "old") | named(parts, "2020/new"))
    with pytest.raises(InputError, match=r"Choose one of: old\.shp, 2020/new\.shp"):
        imported(path)
    assert_is_the_town(path, layer="new")


def test_several_layers_in_a_geopackage_need_a_choice_also_inside_a_zip(tmp_path):
    saved(tmp_path, town(risk=9), layer="old")
    path = saved(tmp_path, layer="new")
    with pytest.raises(InputError, match="Choose one of: old, new"):
        imported(path)
    assert_is_the_town(path, layer="new")
    archive = zipped(tmp_path / "t.zip", {"t.gpkg": path.read_bytes()})
    with pytest.raises(InputError, match=r"t\.gpkg::old, t\.gpkg::new"):
        imported(archive)
    assert_is_the_town(archive, layer="t.gpkg::new")


def test_without_a_prj_degrees_are_assumed_and_said(tmp_path):
    parts = shapefile_parts(tmp_path, town().to_crs(4326))
    territory = assert_is_the_town(zipped(tmp_path / "t.zip", named(parts, without=[".prj"])))
    assert "fit longitude and latitude" in said(territory, "warning")


def test_without_a_prj_metres_need_a_crs(tmp_path, parts):
    path = zipped(tmp_path / "t.zip", named(parts, without=[".prj"]))
    with pytest.raises(InputError, match=r"no usable CRS.*give the CRS"):
        imported(path)
    assert_is_the_town(path, boundaries={"crs": "25830"})


def test_a_prj_saved_by_a_word_processor_is_still_read(tmp_path, parts):
    parts[".prj"] = rb"{\rtf1\ansi \f0 " + parts[".prj"] + rb"\cell}"
    assert_is_the_town(zipped(tmp_path / "t.zip", named(parts)))


@pytest.mark.parametrize(
    ("true", "claimed", "fault"),
    [(UTM, 4326, "are not degrees"), (4326, UTM, "look like longitude"), (UTM, 27700, "lie far")],
)
def test_a_crs_that_contradicts_the_coordinates_is_caught(tmp_path, true, claimed, fault):
    path = saved(tmp_path, town().to_crs(true).set_crs(claimed, allow_override=True))
    with pytest.raises(InputError, match=f"contradicts.*{fault}"):
        imported(path)


def test_geojson_with_open_rings_heights_and_ids_outside_its_properties_is_read(tmp_path):
    frame = town().to_crs(4326).set_index("id")
    collection = json.loads(frame.set_geometry(shapely.force_3d(frame.geometry.array, 7)).to_json())
    for feature in collection["features"]:
        feature["geometry"]["coordinates"][0].pop()
    path = written(tmp_path, json.dumps(collection), "t.json", "utf-16")
    assert not assert_is_the_town(path).shapes.has_z.any()


def test_kml_from_arcgis_has_its_columns_in_the_description(tmp_path):
    def placemark(row):
        cells = "".join(f"<tr><td>{k}</td><td>{v}</td></tr>" for k, v in row.iloc[:-1].items())
        ring = " ".join(f"{x},{y},0" for x, y in row.geometry.exterior.coords)
        return (
            f"<Placemark><description><![CDATA[<table>{cells}</table>]]></description><Polygon>"
            f"<outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing>"
            "</outerBoundaryIs></Polygon></Placemark>"
        )

    kml = f"<kml>{''.join(placemark(row) for _, row in town().to_crs(4326).iterrows())}</kml>"
    assert_is_the_town(zipped(tmp_path / "t.kmz", {"doc.kml": kml}))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda parts: parts.pop(".dbf"), r"lacks its \.dbf"),
        (lambda parts: parts.pop(".shp"), r"lacks the \.shp"),
        (lambda parts: parts.update({".shp": parts[".shp"][:300]}), "cut short"),
        (lambda parts: parts.update({".dbf": parts[".dbf"][:300]}), "cut short"),
        (lambda parts: parts.update({".shx": parts[".shx"][:-8]}), "do not belong together"),
    ],
)
def test_a_broken_shapefile_is_refused_with_its_cause(tmp_path, parts, change, fault):
    change(parts)
    with pytest.raises(InputError, match=fault):
        imported(zipped(tmp_path / "t.zip", named(parts)))


@pytest.mark.parametrize("name", ["t.gpkg", "t.geojson", "t.kml", "t.zip", "t.parquet"])
@pytest.mark.parametrize("kept", [0, 0.01, 0.5])
def test_a_file_cut_short_is_refused(tmp_path, parts, name, kept):
    path = tmp_path / name
    if name == "t.zip":
        zipped(path, named(parts))
    elif name == "t.parquet":
        town().to_parquet(path)
    else:
        saved(tmp_path, name=name)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    with pytest.raises(InputError, match=name):
        imported(path)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('{"type": "Topology", "objects": {}}', "no features"),
        ('{"type": "FeatureCollection", "features": []}', "no features"),
        ("<html><body>Not found</body></html>", "web page with no table"),
        ("id,risk\n1,2\n", "holds no shapes"),
    ],
)
def test_other_content_is_refused_as_boundaries(tmp_path, text, fault):
    with pytest.raises(InputError, match=fault):
        imported(written(tmp_path, text, "town.geojson"))
