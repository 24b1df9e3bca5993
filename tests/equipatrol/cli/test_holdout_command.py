from dataclasses import replace

import pandas as pd
import pytest

from equipatrol.cli.main import main
from equipatrol.planning import scoring
from equipatrol.studies import Study, save_study
from tests.equipatrol.towns import DAY, IDS, NIGHT, halves, town, town_file

pytestmark = pytest.mark.usefixtures("few_rounds")

ROWS = [f"{int(area)};{count}" for area, count in zip(IDS, NIGHT, strict=True)]


def holdout(folder, *options, day=DAY):
    territory, path = (
        replace(town(day=day), shift_hours={"day": "08:00-12:00"}),
        folder / "a.equipatrol",
    )
    save_study(Study(territory, {"Halves": halves(territory)[0]}), path)
    return main(["holdout", str(path), "--draws=20", f"--out={folder}", *options])


def counts_file(folder, rows):
    (folder / "later.csv").write_text("\n".join(["id;day", *rows]))
    return f"--other={folder / 'later.csv'}"


@pytest.mark.slow
@pytest.mark.parametrize("source", ["areas file", "incidents", "table that lost its leading zeros"])
def test_the_other_period_is_scored_as_its_own_shift_would_be(tmp_path, capsys, source):
    if source == "areas file":
        options = [f"--other={town_file(tmp_path)}", "--other-risk=night"]
    elif source == "incidents":
        rows = [
            f"{area},10:30" for area, count in zip(IDS, NIGHT, strict=True) for _ in range(count)
        ]
        (tmp_path / "later.csv").write_text("\n".join(["block,time", *rows, *["001,23:00"] * 50]))
        options = [f"--incidents={tmp_path / 'later.csv'}", "--incidents-area=block", "--when=time"]
    else:
        options = [counts_file(tmp_path, [*reversed(ROWS), "99;500"])]
    assert holdout(tmp_path, *options) == 0
    later = town(day=NIGHT)
    expected = scoring.result_at(later, halves(later)[0])
    table = pd.read_csv(tmp_path / "holdout.csv", index_col=["evidence", "minutes", "plan"])
    scores = table["w_s"].sort_index()["other period", "re-allocated"]
    assert scores["proposed"] == pytest.approx(expected.plan.w_s)
    assert scores["gain"] == pytest.approx(expected.plan.w_s - expected.current.w_s)
    words = (tmp_path / "holdout.txt").read_text(encoding="utf-8")
    assert "On the other period, with the minutes re-allocated" in words
    assert words == capsys.readouterr().out


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (ROWS[1:], "missing or negative for 001"),
        ([*ROWS, "1;4"], "repeated areas: 001"),
        (["1;many", *ROWS[1:]], "many"),
    ],
)
def test_a_faulty_table_of_counts_names_the_fault(tmp_path, capsys, rows, message):
    assert holdout(tmp_path, counts_file(tmp_path, rows)) == 2
    assert message in capsys.readouterr().err


@pytest.mark.slow
def test_a_weighted_risk_needs_its_number_of_incidents(tmp_path, capsys):
    shares = [count / 100 for count in DAY]
    assert holdout(tmp_path, day=shares) == 2
    assert "--incident-count" in capsys.readouterr().err
    assert holdout(tmp_path, "--incident-count=250", day=shares) == 0
    assert "rests on 250 incidents" in capsys.readouterr().out
