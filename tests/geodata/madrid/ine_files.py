"""Invented figures in the layout of INE's two archives."""

import geopandas as gpd

from geodata import schematic_madrid
from geodata.madrid.centro import BARRIOS
from geodata.madrid.download import CARTOGRAPHY, INDICATORS
from tests.geodata.samples import UTM, block, shapefile_parts, zipped


def write_ine_files(folder):
    """Centro and one section beyond it. Each has 1,000 residents; the first hides 300 of them."""
    codes = [f"2807901{code:03d}" for b in BARRIOS.values() for code in b.codes[: b.sections]]
    codes.append("2807902001")
    shapes = [*schematic_madrid().shapes.to_crs(UTM), block(0, -9000, 100, -8900)]
    columns = {"CUSEC": codes, "CUDIS": [code[:7] for code in codes]}
    parts = shapefile_parts(folder, gpd.GeoDataFrame(columns, geometry=shapes, crs=UTM))
    del parts[".cpg"]
    zipped(folder / CARTOGRAPHY, {f"SECC_CPV_E_20111101_01_R_INE{e}": b for e, b in parts.items()})

    header = "ccaa,cpro,cmun,dist,secc,t1_1," + ",".join(f"t4_{n}" for n in range(1, 9))
    cells = ["700,,,,,,,"] + ["700,60,20,40,100,20,40,20"] * (len(codes) - 1)
    rows = [f"13,28,079,{c[5:7]},{c[7:]},1000,{row}" for c, row in zip(codes, cells, strict=True)]
    tables = {
        "C2011_ccaa12_Indicadores.csv": f"{header}\n12,15,001,01,001,5,5,,,,,,,\n",
        "C2011_ccaa13_Indicadores.csv": "\n".join([header, *rows]),
    }
    zipped(folder / INDICATORS, tables)
