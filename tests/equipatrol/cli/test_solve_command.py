import csv
import json
import subprocess
import sys

import geopandas as gpd
import pandas as pd
import pytest

from equipatrol.cli.main import main
from equipatrol.studies import open_study
from tests.equipatrol.towns import town_file


def run(command, areas, out, *options):
    return main([command, str(areas), "--risk", "day", "--out", str(out), *map(str, options)])


def summary(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def test_solve_writes_a_results_folder_that_evaluate_scores_alike(tmp_path, capfd):
    areas, out = town_file(tmp_path), tmp_path / "out"
    extras = ("--report", "--gis", "--study", tmp_path / "s.equipatrol")
    assert (
        run("solve", areas, out, "--sectors", 2, "--current", "today", "--lambda", 1, *extras) == 0
    )
    assert {"sectors.geojson", "graph.csv", "report.html"} < {path.name for path in out.iterdir()}
    assert list(open_study(tmp_path / "s.equipatrol").scenarios) == ["out"]
    assert capfd.readouterr().out == ""

    run("evaluate", areas, tmp_path / "ours", "--plan", out / "assignment.csv", "--lambda", 1)
    run("evaluate", areas, tmp_path / "today", "--plan", "today", "--lambda", 1)
    assert summary(tmp_path / "ours")["w_s"] == pytest.approx(summary(out)["w_s"])
    assert summary(tmp_path / "today")["w_s"] == pytest.approx(summary(out)["current"]["w_s"])
    assert "current" not in summary(tmp_path / "today")


def test_frontier_writes_a_folder_for_each_lambda_and_a_table(tmp_path):
    out = tmp_path / "out"
    options = ("--sectors", 2, "--current", "today", "--lambdas", "1,.25,0", "--time-limit", 2)
    assert run("frontier", town_file(tmp_path), out, *options) == 0
    points = pd.read_csv(out / "frontier.csv")
    assert points["plan"].tolist() == ["optimised"] * 3 + ["current"] * 3
    for name, w_s in zip(("0", "0.25", "1"), points["w_s"][:3], strict=True):
        assert summary(out / f"lambda-{name}")["w_s"] == pytest.approx(w_s, abs=1e-6)


def test_steering_options_reach_the_solver_and_their_costs_are_written(tmp_path):
    (tmp_path / "locks.csv").write_text("area,sector\n004,East\n")
    options = "--sectors 2 --current today --lambda 1 --time-limit 3 --no-sharing --max-moves 4"
    options += " --lock-sector West --compactness 0.3 --max-contact 2 --costs --gain-by-moves"
    out = tmp_path / "out"
    assert (
        run("solve", town_file(tmp_path), out, *options.split(), "--locks", tmp_path / "locks.csv")
        == 0
    )
    assert summary(out)["current"]["moved_areas"] == 0
    cost = pd.read_csv(out / "costs.csv", index_col="control")["w_s_cost"]
    assert (len(cost), cost.idxmax()) == (5, "Locks")
    assert pd.read_csv(out / "gain_by_moves.csv")["moved"].max() == 0


def test_all_shifts_takes_a_length_for_each(tmp_path):
    options = "--risk night,day --shift-minutes 300,240 --all-shifts --sectors 2 --time-limit 1"
    assert run("solve", town_file(tmp_path), tmp_path / "out", *options.split()) == 0
    settings = summary(tmp_path / "out")["settings"]
    assert (settings["shift"], settings["shift_minutes"]) == ("night", 300)


@pytest.mark.parametrize(
    ("damage", "options", "message"),
    [
        ({}, "--risk dusk", "dusk"),
        ({"day": "many"}, "", "many"),
        ({"day": -1}, "", "egative"),
        ({"day": 0}, "", "risk"),
        ({"id": "same"}, "", "same"),
        ({}, "--sectors 13", "has 12 areas"),
        ({}, "--shift-minutes 5", "too short to travel"),
        ({}, "--risk day,night", "--all-shifts"),
        ({}, "--lock-sector North", "North"),
    ],
)
def test_bad_input_exits_2_with_a_message_and_writes_nothing(
    tmp_path, capsys, damage, options, message
):
    areas = town_file(tmp_path)
    gpd.read_file(areas).assign(**damage).to_file(areas)
    assert run("solve", areas, tmp_path / "out", "--sectors", 2, *options.split()) == 2
    assert message in capsys.readouterr().err.split("equipatrol: ")[1]
    assert not (tmp_path / "out").exists()


def test_results_never_replace_the_input(tmp_path, capsys):
    areas = town_file(tmp_path).rename(tmp_path / "areas.geojson")
    assert run("solve", areas, tmp_path, "--sectors", 2) == 2
    assert "would replace" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["madrid-night-2", "madrid-hotspot-6"])
def test_the_independent_checker_accepts_madrid_near_its_best_known_score(shared, tmp_path, name):
    with (shared / "data/cases.csv").open() as rows:
        case = next(row for row in csv.DictReader(rows) if row["case"] == name)
    areas = str(shared / "data/madrid/areas.geojson")
    model = [
        f"--{key.replace('_', '-')}={case[key]}" for key in ("risk", "sectors", "shift_minutes")
    ]
    assert main(["solve", areas, *model, "--lambda=1", f"--out={tmp_path}"]) == 0
    checker = [sys.executable, shared / "tools/check_plan.py", areas, tmp_path, *model]
    checked = json.loads(subprocess.check_output(checker))
    assert checked["w_s"] > float(case["best_known_w_s"]) - 0.002
