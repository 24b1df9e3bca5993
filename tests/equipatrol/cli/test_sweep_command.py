import argparse

import pandas as pd
import pytest

from equipatrol.cli.main import main
from equipatrol.cli.sweep import whole_numbers
from tests.equipatrol.towns import town_file


def sweep(folder, *options):
    return main(["sweep", str(town_file(folder)), f"--out={folder / 'out'}", *options])


@pytest.mark.slow
def test_a_sweep_covers_its_grid_and_a_second_one_solves_nothing(tmp_path, capsys):
    grid = ["--risk=day,night", "--shift-minutes=240,300", "--sectors=2-3", "--lambdas=0,1"]
    grid += ["--current=today", "--no-sharing", "--processes=1"]
    assert sweep(tmp_path, *grid) == 0
    table = pd.read_csv(tmp_path / "out/sweep.csv")
    assert table[["shift", "sectors", "lambda"]].values.tolist() == [
        [shift, count, balance]
        for shift in ("day", "night")
        for count in (2, 3)
        for balance in (0, 1)
    ]
    assert set(table["shared_areas"]) == {0}
    assert set(table["current"]) == {"today"}
    capsys.readouterr()
    assert sweep(tmp_path, *grid) == 0
    assert capsys.readouterr().err.endswith("Resuming: 4 of 4 runs already done.\n")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--sectors=13", "No run could be solved"),
        ("--lambdas=0,2", "Give a number from 0"),
        ("--processes=0", "at least 1 process"),
    ],
)
def test_a_sweep_that_can_do_nothing_exits_2(tmp_path, capsys, option, message):
    assert (
        sweep(tmp_path, "--risk=day", *{"--sectors=2"} if "sectors" not in option else (), option)
        == 2
    )
    assert message in capsys.readouterr().err


def test_whole_numbers_take_lists_and_ranges():
    assert whole_numbers("8, 2-4,3") == (8, 2, 3, 4)


@pytest.mark.parametrize("text", ["", "2.5", "6-2", "-1", "1-99999999999"])
def test_anything_else_is_not_whole_numbers(text):
    with pytest.raises(argparse.ArgumentTypeError):
        whole_numbers(text)
