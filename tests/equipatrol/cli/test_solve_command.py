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

pytestmark = pytest.mark.usefixtures("few_rounds")


def run(command, areas, out, *options):
    risk = [] if {"--risk"} & set(options) else ["--risk", "day"]
    return main([command, str(areas), *risk, "--out", str(out), *map(str, options)])


def summary(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


@pytest.mark.slow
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


@pytest.mark.slow
def test_frontier_writes_a_folder_for_each_lambda_and_a_table(tmp_path):
    out = tmp_path / "out"
    options = ("--sectors", 2, "--current", "today", "--lambdas", "1,.25,0")
    assert run("frontier", town_file(tmp_path), out, *options) == 0
    points = pd.read_csv(out / "frontier.csv")
    assert points["plan"].tolist() == ["optimised"] * 3 + ["current"] * 3
    for name, w_s in zip(("0", "0.25", "1"), points["w_s"][:3], strict=True):
        assert summary(out / f"lambda-{name}")["w_s"] == pytest.approx(w_s, abs=1e-6)


@pytest.mark.slow
def test_rule_options_reach_the_solver_and_their_costs_are_written(tmp_path):
    (tmp_path / "locks.csv").write_text("area,sector\n004,East\n")
    options = "--sectors 2 --current today --lambda 1 --no-sharing --max-moves 4"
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


@pytest.mark.slow
def test_all_shifts_takes_a_length_for_each(tmp_path):
    options = "--risk night,day --shift-minutes 300,240 --all-shifts --sectors 2"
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
    options += " --sectors 2" * ("--sectors" not in options)
    assert run("solve", areas, tmp_path / "out", *options.split()) == 2
    assert message in capsys.readouterr().err.split("equipatrol: ")[1]
    assert not (tmp_path / "out").exists()


def test_results_never_replace_the_input(tmp_path, capsys):
    areas = town_file(tmp_path).rename(tmp_path / "areas.geojson")
    assert run("solve", areas, tmp_path, "--sectors", 2) == 2
    assert "would replace" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize("name", ["madrid-night-2", "madrid-hotspot-6"])
def test_the_independent_checker_accepts_madrid_near_its_best_known_score(
    shared, tmp_path, monkeypatch, name
):
    monkeypatch.undo()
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


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "values"),
    [
        ("", (False, None, 0, False, False, 100)),
        ("--practical", (True, 3, 0.5, True, True, 100)),
        ("--practical --shift-minutes 90", (True, 3, 0.5, True, True, 500)),
        ("--practical --shift-minutes 90 --speed 100", (True, 3, 0.5, True, True, 100)),
        ("--compactness 0 --no-forecast --practical", (False, 3, 0, True, True, 100)),
        ("--practical --area-cap none --speed car", (True, None, 0.5, True, True, 500)),
        ("--area-cap 2 --leave-out-empty-islands", (False, 2, 0, False, True, 100)),
    ],
)
def test_practical_sets_each_part_unless_its_own_option_is_given(tmp_path, options, values):
    areas, out = town_file(tmp_path), tmp_path / "out"
    assert run("solve", areas, out, "--sectors", 1, *options.split()) == 0
    parts = "forecast area_cap compactness share_hot_spots_only leave_out_empty_islands speed"
    assert tuple(summary(out)["settings"][part] for part in parts.split()) == values
    assert summary(out)["travel"].startswith("on foot" if values[-1] == 100 else "by car")


@pytest.mark.slow
@pytest.mark.parametrize("command", ["frontier", "evaluate", "paper"])
def test_every_command_that_takes_the_model_takes_the_practical_one(tmp_path, command):
    areas, written = town_file(tmp_path), []
    own = "--plan=today" if command == "evaluate" else "--sectors=1"
    name = {"frontier": "frontier.csv", "evaluate": "assignment.csv", "paper": "table2.csv"}
    for model in ([], ["--practical", "--area-cap=1"]):
        assert run(command, areas, tmp_path / "out", own, *model) == 0
        written.append((tmp_path / "out" / name[command]).read_text())
    assert written[0] != written[1]


@pytest.mark.slow
def test_the_independent_checker_accepts_a_practical_plan_with_islands_left_out(shared, tmp_path):
    areas = str(shared / "data/new_york/areas.geojson")
    model = ["--risk=risk", "--shift-minutes=40000", "--speed=500", "--sectors=1"]
    assert main(["solve", areas, *model, "--practical", "--lambda=1", f"--out={tmp_path}"]) == 0
    checker = [sys.executable, shared / "tools/check_plan.py", areas, tmp_path, *model]
    subprocess.run([*checker, "--forecast", "--area-cap=3"], check=True)
    assert "no residents and no risk: 36061000100, 36085990100" in summary(tmp_path)["notices"][0]
