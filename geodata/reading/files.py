"""Any supported file to a dataset. The format is told from the content, not from the name."""

import csv
import re
import sqlite3
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import TypeAlias

import pyarrow as pa
from pyogrio.errors import DataLayerError, DataSourceError
from python_calamine import CalamineError
from shapely.errors import ShapelyError

from geodata import limits
from geodata.choices import Choice
from geodata.errors import InputError
from geodata.reading import gis_files
from geodata.reading.archives import LAYER_ENDINGS, SHAPEFILE_PARTS, TABLE_ENDINGS, Unpacker
from geodata.reading.dataset import Dataset, LayerChoiceError, Source, chosen_layer, layer_question
from geodata.reading.delimited import read_delimited
from geodata.reading.encodings import marked_encoding
from geodata.reading.text_layers import read_geojson, read_kml
from geodata.reading.workbooks import read_workbook

Reader: TypeAlias = Callable[[Source, bool], Dataset]
"""`read_dataset`, or a stand-in that remembers what it has read."""

_LAYER_SEPARATOR = "::"
_DAMAGE = (
    *(ValueError, TypeError, AttributeError, EOFError, SyntaxError, RecursionError),
    *(NotImplementedError, csv.Error, sqlite3.Error, struct.error, zipfile.BadZipFile, zlib.error),
    *(pa.ArrowException, CalamineError, DataLayerError, DataSourceError, ShapelyError),
)
"""What the parsers raise on a damaged file."""


def read_dataset(source: Source, wants_shapes: bool = False) -> Dataset:
    """With `wants_shapes`, tables are passed over in an archive and refused on their own."""
    path, name = source.path, source.path.name
    try:
        with tempfile.TemporaryDirectory() as folder:
            dataset = _read(source, name, wants_shapes, Unpacker(Path(folder), name))
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except (OSError, *_DAMAGE) as error:
        cause = re.sub(r"'?\S*[/\\](layers?|table)\.\w+'?", "it", str(error))[:160]
        raise InputError(
            f"{name} cannot be read ({cause}). It may be damaged: copy or export it again."
        ) from error
    if wants_shapes and dataset.shapes is None:
        raise InputError(
            f"{dataset.name} holds no shapes. Use a shapefile, GeoJSON, GeoPackage, KML or "
            "GeoParquet."
        )
    if dataset.rows.shape[0] == 0:
        raise InputError(f"{dataset.name} holds no features.")
    return replace(dataset, chosen_decimal=source.decimal)


def read_for(layer: Choice, read: Reader, source: Source, wants_shapes: bool = False) -> Dataset:
    """A question of which layer to read points at the choice that answers it for this file."""
    try:
        return read(source, wants_shapes)
    except LayerChoiceError as question:
        raise LayerChoiceError(str(question), question.choices, layer) from None


def _read(source: Source, name: str, wants_shapes: bool, unpacker: Unpacker) -> Dataset:
    path = source.path
    if path.is_dir():
        files = {file.name: file for file in sorted(path.iterdir()) if file.name[0] != "."}
        return _read_one_of(files, source, name, wants_shapes, unpacker)
    if path.suffix.lower() in SHAPEFILE_PARTS[1:] and (wants_shapes or path.suffix != ".dbf"):
        main_part = gis_files.beside(path, ".shp")
        if main_part is None:
            raise InputError(f"{name} is one part of a shapefile. Bring its .shp file too.")
        path = main_part
    size = path.stat().st_size
    limits.require_within(size, limits.MAX_BYTES, "bytes", name, "Export only what is needed.")
    with path.open("rb") as file:
        head = file.read(2000)
    if head.startswith(b"PK\x03\x04") or head.startswith(b"PK\x05\x06"):
        if _is_workbook(path):
            return read_workbook(path, name, source.layer)
        return _read_one_of(unpacker.unzip(path), source, name, wants_shapes, unpacker)
    if head.startswith(b"\x1f\x8b"):
        return _read(replace(source, path=unpacker.gunzip(path)), name, wants_shapes, unpacker)
    return _read_plain(replace(source, path=path), head, name, wants_shapes)


def _read_plain(source: Source, head: bytes, name: str, wants_shapes: bool) -> Dataset:
    path = source.path
    if head.startswith(gis_files.SHAPEFILE_START):
        return gis_files.read_shapefile(path, name, source.encoding)
    if head.startswith(b"SQLite format 3\0"):
        return gis_files.read_geopackage(path, name, source.layer, wants_shapes)
    if head.startswith(b"PAR1"):
        return gis_files.read_parquet(path, name)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return read_workbook(path, name, source.layer)
    if path.suffix.lower() == ".dbf":
        return gis_files.read_dbf(path, name, source.encoding)
    text = head.decode(marked_encoding(head) or "utf-8", "ignore").lstrip()
    if re.match(r'[\[\s]*\{\s*["}]', text):
        return read_geojson(path, name, source.encoding)
    if re.match(r"<(\?xml|!--|!DOCTYPE|(\w+:)?kml|html|OGRVRT)", text, re.I):
        return read_kml(path, name, source.layer)
    return read_delimited(path, name, source.encoding)


def _is_workbook(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        return not {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}.isdisjoint(
            archive.namelist()
        )


def _read_one_of(
    files: dict[str, Path], source: Source, name: str, wants_shapes: bool, unpacker: Unpacker
) -> Dataset:
    """The chosen file of an archive or folder. `file::layer` names a layer within that file."""
    choices = _data_files(files, wants_shapes)
    if not choices:
        parts = [file for file in files if files[file].suffix.lower() in SHAPEFILE_PARTS]
        lack = "lacks the .shp file of its shapefile" if parts else "holds no file that can be read"
        raise InputError(f"{name} {lack}. Check what is in it.")
    wanted, _, inner = (source.layer or "").partition(_LAYER_SEPARATOR)
    if len(choices) == 1 and not inner and files[choices[0]].suffix in (".gpkg", ".xlsx", ".xls"):
        wanted, inner = "", "" if wanted in choices else wanted
    member = chosen_layer(choices, wanted or None, name)
    within = replace(source, path=files[member], layer=inner or None)
    try:
        return _read(within, f"{PurePosixPath(member).name} in {name}", wants_shapes, unpacker)
    except LayerChoiceError as error:
        for layer in error.choices:
            choices.append(f"{member}{_LAYER_SEPARATOR}{layer}")
        choices.remove(member)
        raise layer_question(choices, None, name) from None


def _data_files(files: dict[str, Path], wants_shapes: bool) -> list[str]:
    endings = LAYER_ENDINGS if wants_shapes else LAYER_ENDINGS + TABLE_ENDINGS
    names = [
        name
        for name, file in files.items()
        if file.suffix.lower() in endings
        and not (file.suffix.lower() == ".dbf" and gis_files.beside(file, ".shp"))
    ]
    papers = re.compile(r"\.txt$|metadata|read_?me|licen[cs]e", re.I)
    return [name for name in names if not papers.search(PurePosixPath(name).name)] or names
