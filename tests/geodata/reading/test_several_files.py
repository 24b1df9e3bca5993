import pandas as pd
import pytest

from equipatrol.cli.main import main
from geodata import InputError, read_territory
from geodata.importing.recipe import Filter, Incidents
from geodata.reading import gis_files, several_files
from geodata.reading.dataset import Source
from tests.geodata.samples import imported, said, saved, town, with_incidents, written, xy, zipped

MARCH = f"date,x,y\n2024-03-01,{xy(5, 5)}\n2024-03-20,{xy(105, 5)}\n"
APRIL = f"Y,X,Date\n{','.join(xy(105, 5).split(',')[::-1])},2024-04-02\n"


def counted(folder, first, *more):
    return imported(saved(folder), incidents=Incidents(first, more=more))


def test_every_file_named_on_the_command_line_counts(tmp_path):
    files = [
        f"--incidents={written(tmp_path, t, f'{n}.csv')}" for n, t in enumerate((MARCH, APRIL))
    ]
    assert main(["prepare", str(saved(tmp_path)), *files, f"--out={tmp_path / 'o.json'}"]) == 0
    assert list(read_territory(tmp_path / "o.json").risk["risk"][:2]) == [1, 2]


def test_files_may_differ_in_columns_that_nobody_chose(tmp_path):
    first = Source(written(tmp_path, f"case no,date,x,y\n7,2024-03-01,{xy(5, 5)}\n", "a.csv"))
    assert counted(tmp_path, first, Source(written(tmp_path, APRIL))).risk["risk"].sum() == 2


def test_a_zip_of_months_counts_whole_and_a_mixed_one_by_a_pattern(tmp_path):
    months = {"03/03-street.csv": MARCH, "04/04-street.csv": APRIL}
    assert counted(tmp_path, Source(zipped(tmp_path / "t.zip", months))).risk["risk"].sum() == 3
    mixed = zipped(tmp_path / "t.zip", months | {"03/03-stops.csv": f"x,y\n{xy(5, 5)}\n"})
    with pytest.raises(InputError, match="differ in their columns"):
        counted(tmp_path, Source(mixed))
    assert counted(tmp_path, Source(mixed, "*-street.csv")).risk["risk"].sum() == 3


def test_layers_in_different_systems_count_together(tmp_path):
    points = town().set_geometry(town().centroid)
    first = saved(tmp_path, points.head(2), "a.gpkg")
    second = saved(tmp_path, points.tail(1).to_crs(4326), "b.geojson")
    assert list(counted(tmp_path, Source(first), Source(second)).risk["risk"]) == [1, 1, 0, 0, 0, 1]


def test_a_file_given_twice_or_lacking_a_column_is_refused(tmp_path):
    march = Source(written(tmp_path, MARCH, "a.csv"))
    with pytest.raises(InputError, match="would count twice"):
        counted(tmp_path, march, Source(written(tmp_path, MARCH, "b.csv")))
    with pytest.raises(InputError, match=r"b\.csv has no column “x”"):
        counted(tmp_path, march, Source(written(tmp_path, APRIL.replace("X", "E"), "b.csv")))


def test_files_that_overlap_or_add_nothing_are_warned_of(tmp_path):
    texts = (MARCH, MARCH + f"2024-03-25,{xy(5, 5)}\n", "date,x,y\n2024-04-01,-3.7,40.4\n")
    found = counted(
        tmp_path, *(Source(written(tmp_path, t, f"{n}.csv")) for n, t in enumerate(texts))
    )
    assert "2 rows of 1.csv have the place and day" in said(found, "warning")
    assert "No row counts from 2.csv" in said(found, "warning")


@pytest.mark.parametrize("ending", [".csv", ".parquet"])
def test_a_large_file_is_counted_to_its_end_in_the_columns_needed(tmp_path, monkeypatch, ending):
    monkeypatch.setattr(several_files, "_TOP_BYTES", 200)
    monkeypatch.setattr(several_files, "_LEAST_TOP_BYTES", 200)
    monkeypatch.setattr(gis_files, "_TOP_ROWS", 10)
    rows = [f'a,"one,\ntwo",{xy(5, 5)}'] * 90 + [f"b,,{xy(105, 5)}"] * 9 + ["b,no place,,"]
    path = written(tmp_path, "\n".join(["kind,remark,x,y", *rows]))
    if ending == ".parquet":
        pd.read_csv(path).to_parquet(path := path.with_suffix(ending))
    found = with_incidents(tmp_path, path, where=(Filter("kind", "b"),))
    assert "100 rows read = 9 used + 90 filtered out + 1 without coordinates" in said(found)
