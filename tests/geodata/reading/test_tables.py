import datetime as dt

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from geodata import InputError, limits
from geodata.choices import Choice, Hint
from geodata.reading.cells import as_text, read_numbers
from geodata.reading.dataset import Dataset, Source
from geodata.reading.files import read_dataset
from geodata.reading.times import read_moments
from tests.geodata.samples import written

TABLE = "sección,calle,valor\n007,Peñón,1.5\n008,Alcalá,1250.25\n"


def assert_is_the_table(path):
    dataset = read_dataset(Source(path))
    column = dataset.column
    assert list(as_text(dataset.rows[column("sección")])) == ["007", "008"]
    assert list(as_text(dataset.rows[column("calle")]).str.title()) == ["Peñón", "Alcalá"]
    values = read_numbers(dataset.rows[[column("valor")]], dataset).values
    assert list(values.iloc[:, 0]) == [1.5, 1250.25]


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850", "mac_roman"]
)
def test_any_encoding_gives_the_same_table(tmp_path, encoding):
    assert_is_the_table(written(tmp_path, TABLE, encoding=encoding))


@pytest.mark.parametrize(
    "text",
    [
        TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
        TABLE.replace(",", "\t").replace("1250", "1 250"),
        TABLE.replace(",", "|"),
        TABLE.replace("1250.25", '"1,250.25"'),
        TABLE.replace(",", " , "),
        TABLE.replace(",Peñón", ', "Peñón"'),
        TABLE.replace("\n", "\r\n"),
        TABLE.replace("\n", "\r"),
        TABLE.replace("\n", "\n\n,,\n"),
        TABLE.replace("\n", ",\n"),
        TABLE.replace("007", '="007"'),
        TABLE.replace("1.5", "1.500E+00").replace("1250.25", "1.25025E+03"),
        TABLE.upper(),
        TABLE.rstrip(),
        "sep=;\n" + TABLE.replace(",", ";"),
        "Census of 2011\nMadrid, Comunidad de\n\n" + TABLE,
        '"A title\nof two lines",,\n,,\n' + TABLE,
        TABLE.replace("\n008", "\nsección,calle,valor\n008"),
    ],
)
def test_any_spelling_gives_the_same_table(tmp_path, text):
    assert_is_the_table(written(tmp_path, text))


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yy hh:mm"}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number + 1, 1, row)
    return path


def test_a_workbook_with_a_title_and_numbers_as_text_gives_the_same_table(tmp_path):
    rows = [["Census"], [], ["sección", "calle", "valor"], ["007", "Peñón", 1.5]]
    rows.append(["008", "Alcalá", "1250,25"])
    assert_is_the_table(workbook(tmp_path / "t.xlsx", notes=[["Read"], ["me"]], data=rows))


def test_two_sheets_of_data_need_a_choice(tmp_path):
    path = workbook(tmp_path / "t.xlsx", y2019=[["a", "b"], [1, 2]], y2020=[["a", "b"], [3, 4]])
    with pytest.raises(InputError, match="Choose one of: y2019, y2020"):
        read_dataset(Source(path))
    assert read_dataset(Source(path, "y2020")).rows.to_numpy().tolist() == [[3, 4]]


def test_excel_dates_and_times_are_read_as_shown(tmp_path):
    rows = [["day", "time"], [dt.date(2024, 2, 1), dt.time(15)], [dt.date(2024, 2, 2), dt.time(0)]]
    cells = read_dataset(Source(workbook(tmp_path / "t.xlsx", data=rows))).rows
    moments = read_moments(cells, "t", None, needs_days=True)
    assert list(moments.minute) == [900, 0]
    assert list(moments.day) == [19754, 19755]


def test_a_second_header_of_labels_is_no_row(tmp_path):
    dataset = read_dataset(Source(written(tmp_path, "GEO,P1,P2\nId,Total,White\n1,20,10\n2,9,3\n")))
    assert len(dataset.rows) == 2
    assert dataset.labels["P2"] == "White"


def test_another_script_is_recognised_with_a_warning(tmp_path):
    path = written(tmp_path, "id,name\n1,Центральный район\n2,Северный округ\n", encoding="cp1251")
    dataset = read_dataset(Source(path))
    assert (dataset.rows["name"][1], dataset.notes[0].level) == ("Северный округ", "warning")


def test_a_named_encoding_settles_a_code_page(tmp_path):
    path = written(tmp_path, "id,name\n1,Łódź\n", encoding="cp1250")
    assert read_dataset(Source(path)).notes[0].hints == (Hint(Choice.ENCODING),)
    assert read_dataset(Source(path, encoding="cp1250")).rows["name"][0] == "Łódź"


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "is empty"),
        ("a,b\n", "no rows"),
        ("a,b,c\n" + "1,x,3\n" * 9 + "7,High St, 4,3\n", "starts “7, High St, 4” has 4 cells"),
        ('a,b,c\n1,2,"open\n4,5,6\n7,8,9\n', "never closed"),
    ],
)
def test_a_table_whose_cells_could_be_misread_is_refused(tmp_path, text, fault):
    with pytest.raises(InputError, match=fault):
        read_dataset(Source(written(tmp_path, text)))


def test_too_many_rows_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 1)
    with pytest.raises(InputError, match="2 rows; the limit is 1"):
        read_dataset(Source(written(tmp_path, TABLE)))


def numbers(*cells, whole=False, **dataset):
    rows = pd.DataFrame({"n": cells}, dtype="str")
    return list(read_numbers(rows, Dataset("t", rows, **dataset), whole=whole).values["n"])


def test_withheld_figures_are_missing_and_not_zero():
    assert np.isnan(numbers("", "-", "(X)", "*", "..", "<5", "NULL", "-666666666")).all()


def test_one_point_two_three_four_is_asked_about_unless_something_settles_it():
    with pytest.raises(InputError, match=r"“1\.234” could be a decimal number or 1234"):
        numbers("1.234", "56")
    with pytest.raises(InputError, match="which decimal mark"):
        numbers("1.234", "56", whole=True, decimal=".")
    assert numbers("1.234", "56", chosen_decimal=",") == [1234, 56]
    assert numbers("1.234", "0.5") == [1.234, 0.5]
    assert numbers("1.234", "1.000.000") == [1234, 1_000_000]
    assert numbers("1,234", "56", whole=True, decimal=".") == [1234, 56]


def test_one_mistyped_number_does_not_turn_thousands_into_decimals():
    read = numbers("1,234", "2,345", "3,456", "1,5", whole=True, decimal=".")
    assert read[:3] == [1234, 2345, 3456]
    assert np.isnan(read[3])


@pytest.mark.parametrize(
    "header",
    [
        "Tract,2010,,2020,\n,Local,Foreign,Local,Foreign",
        ",2010,,2020,\nTract,Local,Foreign,Local,Foreign",
        "Tract,2010,2010,2020,2020\n,Local,Foreign,Local,Foreign",
        "Census\nTract,2010,,2020,\n,Local,Foreign,Local,Foreign",
    ],
)
def test_a_header_of_two_rows_names_each_column_by_both(tmp_path, header):
    dataset = read_dataset(Source(written(tmp_path, f"{header}\na,1,2,3,4\nb,5,6,7,8\n")))
    assert list(dataset.rows[dataset.column("Tract")]) == ["a", "b"]
    assert list(dataset.rows[dataset.column("2020 Local")]) == ["3", "7"]
    assert dataset.find("Local") is None


def test_a_merged_heading_is_not_taken_for_the_first_column_under_it(tmp_path):
    path = written(tmp_path, "Tract,Total,Origin,\n,,Local,Foreign\na,3,1,2\nb,11,5,6\n")
    assert read_dataset(Source(path)).columns == ["Tract", "Total", "Local", "Foreign"]


def test_columns_are_found_by_their_codes_beneath_their_labels(tmp_path):
    text = "Area,Born here,Born abroad\nCODE,P_1,P_2\na,1,2\nb,3,4\n"
    dataset = read_dataset(Source(written(tmp_path, text)))
    assert list(dataset.rows[dataset.column("p_2")]) == ["2", "4"]
    assert dataset.matching("P_*") == ["Born here", "Born abroad"]


def test_of_two_different_columns_of_one_name_neither_is_taken_unasked(tmp_path):
    dataset = read_dataset(Source(written(tmp_path, "id,n,n,id\na,1,2,a\nb,3,4,b\n")))
    assert dataset.column("id") == "id"
    with pytest.raises(InputError, match=r"no column “n”.*n \(2\), n \(3\)"):
        dataset.column("n")


def test_a_fault_in_a_workbook_names_its_column(tmp_path):
    rows = [["id", "Seen"], [1, "01/02/2024"], [2, "03/04/2024"]]
    cells = read_dataset(Source(workbook(tmp_path / "t.xlsx", data=rows))).rows[["Seen"]]
    with pytest.raises(InputError, match="in column Seen"):
        read_moments(cells, "t", None, needs_days=True)
