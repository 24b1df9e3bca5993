"""GeoJSON and KML, parsed here because GDAL follows the addresses that such files can hold."""

import json
import re
from collections.abc import Iterable, Iterator
from html import unescape
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from geodata.errors import InputError
from geodata.reading.crs import declared_crs, fits_degrees
from geodata.reading.dataset import Dataset, chosen_layer
from geodata.reading.encodings import file_encoding
from geodata.reading.gis_files import require_few_features
from geodata.reading.grids import column_names
from geodata.shapes import LON_LAT, Geometries

Feature = tuple[shapely.Geometry | None, dict[str, Any]]

_DESCRIBED_FIELD = re.compile(r"<t[dh][^>]*>([^<]+)</t[dh]>\s*<td[^>]*>([^<]*)</td>", re.I)


def read_geojson(path: Path, name: str, encoding: str | None) -> Dataset:
    encoding, notes = file_encoding(path, name, encoding)
    text = path.read_text(encoding, errors="replace")
    has_polygons = 'Polygon"' in text[:1_000_000]
    require_few_features(text.count('"Feature"'), name, points=not has_polygons)
    documents = list(_json_documents(text))
    del text
    members = documents[0] if isinstance(documents[0], dict) else {}
    features = members.pop(
        "features", documents[0] if isinstance(documents[0], list) else documents
    )
    if not all(isinstance(feature, tuple) for feature in features):
        raise InputError(
            f"{name} is JSON but not GeoJSON (TopoJSON and Esri JSON are other formats). "
            "Export it as GeoJSON, a shapefile or CSV."
        )
    rows, shapes = _columns(features, name)
    crs = _geojson_crs(members.get("crs"), shapes)
    return Dataset(name, rows, shapes, crs, decimal=".", members=members, notes=tuple(notes))


def _json_documents(text: str) -> Iterator[Any]:
    """The one document of a file, or one a line."""
    decoder = json.JSONDecoder(object_hook=_compact_feature, strict=False)
    start, end = re.compile(r"[^\s\x1e\x1a]"), 0
    while found := start.search(text, end):
        document, end = decoder.raw_decode(text, found.start())
        yield document


def _compact_feature(item: dict[str, Any]) -> dict[str, Any] | Feature:
    """Turn each feature into a shape as it is parsed: its lists would take far more memory."""
    if item.get("type") != "Feature" or not ("geometry" in item or "properties" in item):
        return item
    properties = item.get("properties") or {}
    if "id" in item and "id" not in properties:
        properties["id"] = item["id"]
    geometry = item.get("geometry")
    shape = shapely.from_geojson(json.dumps(geometry), on_invalid="ignore")
    return _mended(geometry) if shape is None else shape, properties


def _mended(geometry: Any) -> shapely.Geometry | None:
    """A polygon that GEOS refuses as written, such as one whose rings are not closed."""
    try:
        parts = geometry["coordinates"]
        polygons = [parts] if geometry["type"] == "Polygon" else parts
        return shapely.MultiPolygon([_polygon(rings) for rings in polygons])
    except (KeyError, TypeError, ValueError, IndexError):
        return None


def _polygon(rings: list[list[list[float]]]) -> shapely.Polygon:
    outer, *holes = ([point[:2] for point in ring] for ring in rings)
    return shapely.Polygon(outer, [hole for hole in holes if len(hole) > 2])


def _geojson_crs(member: Any, shapes: Geometries) -> CRS | None:
    if isinstance(member, dict) and isinstance(details := member.get("properties"), dict):
        return declared_crs(str(details.get("name") or f"EPSG:{details.get('code')}"))
    points = shapely.get_coordinates(shapes[:1000])
    return CRS(LON_LAT) if len(points) and fits_degrees(points) else None


def _columns(features: Iterable[Feature], name: str) -> tuple[pd.DataFrame, Geometries]:
    features = list(features)
    if not features:
        raise InputError(f"{name} holds no features.")
    shapes = np.empty(len(features), dtype=object)
    shapes[:] = [shape for shape, _ in features]
    rows = pd.DataFrame([properties for _, properties in features], dtype=object)
    return rows.set_axis(column_names(rows.columns), axis=1), shapes


def read_kml(path: Path, name: str, folder: str | None) -> Dataset:
    """All the placemarks, or those of one folder. Network links are not followed."""
    root = ElementTree.parse(path).getroot()
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "kml":
        raise InputError(f"{name} is XML but not KML. Export it as KML, GeoJSON or a shapefile.")
    if folder:
        folders = {element.findtext("name", ""): element for element in root.iter("Folder")}
        root = folders[chosen_layer(list(folders), folder, name)]
    placemarks = list(root.iter("Placemark"))
    require_few_features(len(placemarks), name, points=False)
    rows, shapes = _columns(((_kml_shape(p), _kml_fields(p)) for p in placemarks), name)
    return Dataset(name, rows, shapes, CRS(LON_LAT), decimal=".")


def _kml_fields(placemark: ElementTree.Element) -> dict[str, Any]:
    """ArcGIS keeps the columns in an HTML table in the description; others in ExtendedData."""
    described = _DESCRIBED_FIELD.findall(placemark.findtext("description", ""))
    simple = {"Name": placemark.findtext("name"), "when": placemark.findtext("TimeStamp/when")}
    return {
        **{key: value for key, value in simple.items() if value},
        **{unescape(key).strip(): unescape(value) for key, value in described},
        **{data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")},
        **{data.get("name", ""): data.text for data in placemark.iter("SimpleData")},
    }


def _kml_shape(placemark: ElementTree.Element) -> shapely.Geometry | None:
    def points(element: ElementTree.Element, path: str) -> list[list[list[float]]]:
        texts = (re.sub(r"\s*,\s*", ",", found.text or "") for found in element.iterfind(path))
        return [[[float(n) for n in p.split(",")[:2]] for p in text.split()] for text in texts]

    try:
        if polygons := list(placemark.iter("Polygon")):
            outer, inner = "outerBoundaryIs//coordinates", "innerBoundaryIs//coordinates"
            parts = [_polygon(points(p, outer) + points(p, inner)) for p in polygons]
            return parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)
        if lines := points(placemark, ".//LineString/coordinates"):
            return shapely.MultiLineString(lines)
        return shapely.Point(points(placemark, ".//Point/coordinates")[0][0])
    except (ValueError, IndexError):
        return None
