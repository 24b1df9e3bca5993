from pathlib import Path

import pytest

from equipatrol.files.companions import completes, main_files


@pytest.mark.parametrize(
    ("names", "main"),
    [
        ("a.cpg a.DBF a.prj a.sbn a.shp a.shp.xml a.shx", "a.shp"),
        ("a.gpkg a.gpkg-shm a.gpkg-wal", "a.gpkg"),
        ("a.dat a.id a.ind a.map a.tab b.mid b.mif", "a.tab b.mif"),
        ("jan.csv feb.dbf mar.dat", "jan.csv feb.dbf mar.dat"),
        ("a.prj a.shx", "a.prj"),
    ],
)
def test_companions_are_not_main_files_but_lone_tables_are(names, main):
    assert [path.name for path in main_files(list(map(Path, names.split())))] == main.split()


@pytest.mark.parametrize(
    ("sent", "held", "added"),
    [
        ("a.prj", "a.shp a.dbf", True),
        ("a.shp", "a.dbf", True),
        ("a.gpkg-wal", "a.gpkg", True),
        ("a.mid", "a.mif", True),
        ("b.prj", "a.shp", False),
        ("a.shp a.prj", "a.shp a.dbf", False),
        ("a.csv", "a.shp", False),
    ],
)
def test_only_missing_parts_are_added_to_what_is_held(sent, held, added):
    assert completes(sent.split(), held.split()) == added
