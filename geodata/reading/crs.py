"""Coordinate reference systems: read without touching other files, and held against the numbers."""

import re

import numpy as np
from pyproj import CRS, Transformer
from pyproj.aoi import AreaOfInterest
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

from geodata.choices import Choice
from geodata.errors import InputError
from geodata.shapes import LON_LAT, Floats
from geodata.territory import Note

_NAMES_A_FILE = re.compile(
    r"(grids|file)\s*=\s*(?!@null\b)|init\s*=\s*(?!(epsg|esri):)|PARAMETERFILE|PROJ4_GRIDS", re.I
)
_CODE = re.compile(r"\b(EPSG|ESRI)\W+(?:[\d.]*[:/#])?(\d+)\s*$", re.I)
_WKT_START = re.compile(r"\b(COMPD_CS|COMPOUNDCRS|BOUNDCRS|PROJCS|PROJCRS|GEOGCS|GEOGCRS)\s*\[")
_DOUBTFUL_DEGREES_OFF, _IMPOSSIBLE_DEGREES_OFF = 3, 20


def parse_crs(text: str) -> CRS:
    """A CRS from a code, WKT or a PROJ string."""
    if _NAMES_A_FILE.search(text):
        raise InputError("That CRS refers to another file. Give a code such as EPSG:25830 instead.")
    code = _CODE.search(text)
    try:
        if text.strip().isdecimal():
            crs = CRS.from_epsg(text.strip())
        else:
            crs = CRS.from_authority(code[1].upper(), code[2]) if code else CRS(text.strip())
    except ProjError:
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise InputError(f"“{text[:60]}” is not a known CRS. Give a code such as EPSG:25830.")
    return crs.to_2d()


def declared_crs(text: str | None) -> CRS | None:
    """The CRS that a file states, also inside a word processor's markup; None if unusable."""
    if not text:
        return None
    if start := _WKT_START.search(text):
        text = text[start.start() : text.rfind("]") + 1]
    try:
        crs = parse_crs(text)
    except InputError:
        return None
    return None if crs.name.startswith("Undefined") else crs


def crs_name(crs: CRS) -> str:
    code = crs.to_authority(min_confidence=100)
    return f"{crs.name} ({':'.join(code)})" if code else crs.name


def crs_text(crs: CRS) -> str:
    """The shortest text that `parse_crs` reads back."""
    code = crs.to_authority(min_confidence=100)
    return ":".join(code) if code else crs.to_wkt()


def fits_degrees(points: Floats) -> bool:
    """Whether nearly all of these rows of x and y could be longitude and latitude."""
    return bool((np.abs(points) <= [180.001, 90.001]).all(axis=1).mean() >= 0.9)


def transformed(points: Floats, source: CRS | str, target: CRS | str = LON_LAT) -> Floats:
    transformer = Transformer.from_crs(source, target, always_xy=True)
    # pyproj takes an array of one number for a scalar, and warns of it.
    x, y = points.T.tolist() if len(points) == 1 else points.T
    return np.column_stack(transformer.transform(x, y))


def settle_crs(
    points: Floats, declared: CRS | None, chosen: str | None, source: str, choice: Choice | None
) -> tuple[CRS, list[Note]]:
    """The CRS of a layer whose shapes lie at `points`. The analyst's choice outranks the file's."""
    crs = parse_crs(chosen) if chosen else declared
    hints, where = ([choice], "") if choice else ([], " in its .prj file")
    x, y = np.median(points, axis=0)
    place = f"x = {x:,.3f}, y = {y:,.3f}"
    if crs is None and fits_degrees(points):
        text = "It states no usable CRS. The numbers fit longitude and latitude, so those are used."
        return CRS(LON_LAT), [Note(source, text, "warning")]
    if fits_degrees(points[:, ::-1]) and not fits_degrees(points):
        raise InputError(
            f"{source} has latitude where longitude belongs ({place}). Export it again with "
            "longitude first."
        )
    if crs is None:
        raise InputError(
            f"{source} states no usable CRS, and its coordinates ({place}) are not longitude and "
            "latitude. Add its .prj file"
            + (", or give the CRS as a code such as EPSG:25830." if choice else "."),
            *hints,
        )
    off = _degrees_outside(crs, x, y)
    tiny = fits_degrees(points) and np.ptp(points, axis=0).max() < 20
    if (crs.is_geographic and not fits_degrees(points)) or (crs.is_projected and tiny):
        fault = "look like longitude and latitude" if crs.is_projected else "are not degrees"
    elif off > _IMPOSSIBLE_DEGREES_OFF:
        fault = "lie far from where that CRS is used"
    else:
        text = f"Its shapes lie outside the region of its CRS, {crs_name(crs)}. Check the map."
        return crs, [Note(source, text, "warning")] if off > _DOUBTFUL_DEGREES_OFF else []
    raise InputError(
        f"The CRS of {source}, {crs_name(crs)}, contradicts its coordinates ({place}), which "
        f"{fault}. Give the true CRS{where}.",
        *hints,
    )


def _degrees_outside(crs: CRS, x: float, y: float) -> float:
    try:
        lon, lat = transformed(np.array([[x, y]]), crs)[0]
    except ProjError:
        return np.inf
    if not np.isfinite([lon, lat]).all():
        return np.inf
    region = crs.area_of_use
    if region is None and (code := crs.to_epsg()):
        region = CRS.from_epsg(code).area_of_use
    if region is None:
        return 0.0
    width = (region.east - region.west) % 360 or 360
    from_middle = abs((lon - region.west - width / 2 + 180) % 360 - 180)
    return float(max(from_middle - width / 2, region.south - lat, lat - region.north, 0))


def likely_crs(point: Floats, bounds: Floats) -> list[str]:
    """Projected systems under which the point falls within the longitude and latitude bounds."""
    west, south, east, north = bounds
    found = []
    for info in query_crs_info("EPSG", PJType.PROJECTED_CRS, AreaOfInterest(*bounds)):
        crs = CRS.from_epsg(info.code)
        try:
            to_degrees = Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)
        except ProjError:
            continue
        lon, lat = to_degrees.transform(*point)
        if west <= lon <= east and south <= lat <= north:
            found.append(f"EPSG:{info.code} ({info.name})")
    return found
