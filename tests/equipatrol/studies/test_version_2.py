"""A study as format 2 wrote it. Every later release must open it, so never write the file again."""

import json
import zipfile
from pathlib import Path

import pytest

from equipatrol.model.settings import Settings
from equipatrol.planning import scoring
from equipatrol.studies import open_study
from equipatrol.studies.archive import study_from_bytes, study_to_bytes
from geodata.calls import RecordedResponse

FILE = Path(__file__).with_name("version-2.equipatrol")


@pytest.fixture(scope="module", params=["as written", "saved again"])
def study(request):
    opened = open_study(FILE)
    return opened if request.param == "as written" else study_from_bytes(study_to_bytes(opened))


def test_the_file_is_of_version_2():
    with zipfile.ZipFile(FILE) as archive:
        assert json.loads(archive.read("study.json"))["version"] == 2


def test_the_streets_calls_and_halves_are_whole(study):
    streets, calls, halves = study.territory.streets, study.territory.calls, study.territory.halves
    assert (len(streets.ends), streets.metres.sum()) == (160, pytest.approx(13_510.76))
    assert "Simulated St 1 E-W" in streets.names
    assert (calls.count["day"].sum(), calls.minutes["night"].sum()) == pytest.approx((2, 40))
    assert calls.recorded == {"night": RecordedResponse(40, 6.5, 5.0, 12.0)}
    assert halves.earlier.sum().to_dict() == {"day": 49, "night": 50}
    assert halves.first_later_day == "2025-07-02"


def test_the_practical_settings_are_kept(study):
    assert study.scenarios["By car"].settings == Settings(
        sectors=2,
        patrols=2,
        shift="night",
        current="today",
        speed=500,
        forecast=True,
        leave_out_empty_islands=True,
        area_cap=3,
        compactness=0.5,
        share_hot_spots_only=True,
        workload_within=0.1,
        response=0.3,
    )


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("By car", (0.7045, 0.9783, 14.0870, 0.1, 0.6756)),
        ("On foot", (0.3987, 0.7666, 40.7761, 0.4, 2.5657)),
    ],
)
def test_each_scenario_scores_as_it_did_when_it_was_saved(study, name, figures):
    result = scoring.result_at(study.territory, study.scenarios[name])
    plan, links = result.plan, result.graph["minutes"].sum()
    found = plan.w_s, plan.w_c, links, plan.workload_imbalance, plan.call_travel
    assert found == pytest.approx(figures, abs=5e-4)
