"""Resuming and the table. Runs are solved in this process; test_workers.py has the real workers."""

import json
from dataclasses import replace
from functools import partial

import pandas as pd
import pytest

from equipatrol.analysis.sweep import folder as sweep_folder
from equipatrol.analysis.sweep.folder import run_sweep
from equipatrol.analysis.sweep.grid import Grid, solve_run
from equipatrol.model.settings import Settings
from equipatrol.planning import solving
from geodata import InputError
from tests.equipatrol.towns import DAY, town, with_calls

pytestmark = pytest.mark.usefixtures("few_rounds")

BASE = Settings(sectors=2, shift="day")
GRID = Grid(base=BASE, shifts=("day", "night"), sectors=(2,), lambdas=(0.5, 1.0), seeds=(0,))


@pytest.fixture
def solved(monkeypatch):
    """The shift and K of each run that gets solved."""
    log = []

    def here(territory, runs, lambdas, processes):
        for run in runs:
            log.append((run.shift, run.sectors))
            yield solve_run(territory, run, lambdas)

    monkeypatch.setattr(sweep_folder, "on_this_machine", here)
    return log


def interrupt(_):
    raise KeyboardInterrupt


@pytest.mark.slow
def test_each_row_of_the_table_has_a_results_folder_with_its_scores(solved, tmp_path):
    run_sweep(town(), replace(GRID, seeds=(0, 5)), tmp_path)
    table = pd.read_csv(tmp_path / "sweep.csv")
    assert len(table.drop_duplicates(["shift", "lambda", "seed"])) == len(table) == 8
    for row in table.to_dict("records"):
        summary = json.loads((tmp_path / row["folder"] / "summary.json").read_bytes())
        assert all(
            summary[key] == pytest.approx(row[key])
            for key in ("w_s", "w_c", "gap", "lambda", "seed")
        )
        assert summary["settings"]["shift_minutes"] == {"day": 240, "night": 300}[row["shift"]]
        assert summary["current"]["w_s"] == pytest.approx(row["current_w_s"])


@pytest.mark.slow
def test_an_interrupted_sweep_resumes_with_the_runs_that_are_left(solved, tmp_path):
    with pytest.raises(KeyboardInterrupt):
        run_sweep(town(), GRID, tmp_path, notify=interrupt)
    begun = (tmp_path / "sweep.csv").read_text()
    assert len(run_sweep(town(), GRID, tmp_path)) == 4
    assert solved == [("day", 2), ("night", 2)]
    assert begun.count("\nday,") == 2
    assert (tmp_path / "sweep.csv").read_text().startswith(begun)


@pytest.mark.slow
def test_only_new_and_incomplete_runs_are_solved_again(solved, tmp_path):
    run_sweep(town(), GRID, tmp_path)
    (tmp_path / "night/k-2/seed-0/lambda-1/graph.csv").unlink()
    run_sweep(town(), replace(GRID, sectors=(2, 3)), tmp_path)
    assert solved[2:] == [("day", 3), ("night", 2), ("night", 3)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("day", "changes", "cause"),
    [
        (DAY[::-1], {}, "territory"),
        (DAY, {"base": replace(BASE, speed=200), "seeds": (1,)}, "speed"),
        (DAY, {"lambdas": (0.5,)}, "lambdas"),
    ],
)
def test_results_of_other_inputs_are_never_mixed_in(solved, tmp_path, day, changes, cause):
    grid = replace(GRID, shifts=("day",))
    run_sweep(town(), grid, tmp_path)
    before = (tmp_path / "sweep.csv").read_bytes()
    with pytest.raises(InputError, match=f"differs in {cause}"):
        run_sweep(town(day=day), replace(grid, **changes), tmp_path)
    assert (tmp_path / "sweep.csv").read_bytes() == before


@pytest.mark.slow
@pytest.mark.parametrize(("count", "minutes_each"), [(0.1, 40), (0.2, 10)])
def test_results_of_other_calls_are_never_mixed_in(solved, tmp_path, count, minutes_each):
    grid = replace(GRID, shifts=("day",), lambdas=(1.0,))
    run_sweep(with_calls(town(), [0.1] * 12, 20), grid, tmp_path)
    with pytest.raises(InputError, match="differs in calls"):
        run_sweep(with_calls(town(), [count] * 12, minutes_each), grid, tmp_path)


def test_each_run_is_compared_with_the_configuration_nearest_to_its_own_size():
    territory = town()
    rows = {str(row): tuple(territory.ids[4 * row : 4 * row + 4]) for row in range(3)}
    territory = replace(territory, current={**territory.current, "rows": rows})
    runs = replace(GRID, shifts=("day",), sectors=(2, 3, 5)).runs(territory)
    assert [run.current for run in runs] == ["today", "rows", "rows"]


def test_the_table_says_which_runs_were_cut_short(solved, tmp_path, monkeypatch):
    grid = replace(GRID, shifts=("day",), lambdas=(1.0,))
    run_sweep(town(), grid, tmp_path)
    monkeypatch.setattr(solving, "solve", partial(solving.solve, should_stop=lambda: True))
    table = run_sweep(town(), replace(grid, seeds=(0, 1)), tmp_path)
    assert table["cut_short"].tolist() == [False, True]


def test_a_run_that_cannot_be_solved_says_why_and_the_rest_go_on(solved, tmp_path):
    table = run_sweep(town(), replace(GRID, shifts=("day",), sectors=(13, 2)), tmp_path)
    assert list(table["w_s"].notna()) == [False, False, True, True]
    assert "12" in table["problem"][0]


def test_a_shift_named_like_a_path_stays_inside_the_folder(solved, tmp_path):
    territory = town()
    odd = replace(
        territory,
        risk=territory.risk[["day"]].set_axis(["../up"], axis=1),
        shift_minutes={"../up": 240},
    )
    table = run_sweep(odd, replace(GRID, shifts=("../up",)), tmp_path / "out")
    assert table["folder"][0] == "up/k-2/seed-0/lambda-0.5"
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_a_sweep_from_before_a_setting_existed_resumes_unless_that_setting_is_used(
    solved, tmp_path
):
    grid = replace(GRID, shifts=("day",), lambdas=(1.0,))
    run_sweep(town(), grid, tmp_path)
    terms = json.loads((tmp_path / "sweep.json").read_bytes())
    del terms["compactness"]
    (tmp_path / "sweep.json").write_text(json.dumps(terms))
    run_sweep(town(), grid, tmp_path)
    assert solved == [("day", 2)]
    capped = replace(grid, base=replace(BASE, area_cap=2))
    with pytest.raises(InputError, match="differs in area_cap"):
        run_sweep(town(), capped, tmp_path)
    assert run_sweep(town(), capped, tmp_path / "capped")["reserve_minutes"].notna().all()
    with pytest.raises(InputError, match="differs in area_cap"):
        run_sweep(town(), grid, tmp_path / "capped")
