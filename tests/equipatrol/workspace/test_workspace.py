import shutil
from dataclasses import replace

import pytest

from equipatrol import editing
from equipatrol.jobs.mailbox import Mailbox, Request
from equipatrol.scenario import Progress, Scenario
from equipatrol.scoring import evaluate
from equipatrol.studies import Study, open_study
from equipatrol.workspace.choices import changed_settings, first_settings, table_request
from equipatrol.workspace.comparison import PlanName, compare, overview, under_every_shift
from equipatrol.workspace.store import Workspace, workspace_for
from geodata import InputError, schematic_madrid
from geodata.generated import generated_territory
from geodata.territory import GraphEdits

MADRID = schematic_madrid()
BARRIOS = PlanName("barrio", in_use=True)


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path / "before")


@pytest.fixture
def desk(workspace):
    """With the barrios as a solved scenario called "plan"."""
    desk = workspace.desk
    desk.keep("plan", replace(evaluate(MADRID, desk.choices.settings, barrios()), fixed=False))
    return desk


def barrios():
    return MADRID.current["barrio"]


def restarted(workspace):
    """From what is on disk alone."""
    return Workspace(shutil.copytree(workspace.folder, workspace.folder.with_name("after")))


def move_an_area(desk):
    desk.edit(editing.give(desk.draft(), barrios()["Sol"][:1], "Cortes"))


def test_a_first_visit_has_madrid_and_writes_nothing(workspace):
    assert workspace.desk.choices.settings.sectors == 6
    assert workspace.desk.choices.settings.current == "barrio"
    assert not workspace.folder.exists()


def test_one_owner_has_one_workspace_and_no_name_is_a_path():
    ours, theirs = workspace_for("../ours"), workspace_for("theirs")
    assert workspace_for("../ours") is ours
    assert ours.folder != theirs.folder
    assert ours.folder.parent == theirs.folder.parent


def test_choices_scenarios_and_undo_survive_a_restart(workspace, desk):
    desk.choose(speed=250.0, lambda_=0.25)
    move_an_area(desk)
    again = restarted(workspace).desk
    assert (again.scenarios, again.choices) == (desk.scenarios, desk.choices)
    again.undo()
    assert again.draft().sectors == barrios()


def test_an_edit_is_scored_by_the_one_function_and_leaves_the_solved_scenario(desk):
    solved = desk.scenario
    move_an_area(desk)
    assert list(desk.scenarios) == ["plan", "plan, edited"]
    assert desk.scenarios["plan"] == solved
    sectors = desk.draft().sectors
    assert sectors != barrios()
    assert desk.scenario == evaluate(MADRID, solved.settings, sectors, payoff=solved.payoff)


def test_an_edit_that_cannot_be_scored_changes_nothing(desk):
    desk.keep("short", replace(desk.scenario, settings=replace(desk.scenario.settings, speed=40.0)))
    everything_but_one = [area for areas in barrios().values() for area in areas[1:]]
    with pytest.raises(InputError, match="travel alone"):
        desk.edit(editing.give(desk.draft(), everything_but_one, "Sol"))
    assert (desk.choices.shown, desk.history.done) == ("short", ())


def test_a_lock_is_a_setting_for_the_next_solve_and_can_be_undone(desk):
    desk.edit(editing.lock_sector(desk.draft(), "Sol"))
    assert list(desk.scenarios) == ["plan"]
    assert changed_settings(desk.scenario.settings, desk.choices.settings) == ["locks"]
    desk.undo()
    assert desk.choices.settings == desk.scenario.settings


def test_lambda_moves_the_scenario_shown_without_making_it_out_of_date(desk):
    desk.choose(lambda_=1.0)
    assert desk.scenario.settings.lambda_ == 1
    assert changed_settings(desk.scenario.settings, desk.choices.settings) == []


def test_a_name_in_use_never_replaces_a_scenario(desk):
    desk.keep("plan", desk.scenario)
    with pytest.raises(InputError, match="no other scenario"):
        desk.rename_scenario("plan (2)", "plan")
    desk.delete_scenario("plan (2)")
    assert (list(desk.scenarios), desk.choices.shown) == (["plan"], "plan")


def test_the_best_plan_of_an_interrupted_solve_is_there_after_a_restart(workspace, desk):
    mailbox = Mailbox(desk.path.with_suffix(".job"))
    mailbox.post_request(
        Request("solve", Scenario(settings=desk.choices.settings, plans=()), "new")
    )
    mailbox.post_progress(Progress(message="", fraction=0.5, best=desk.scenario))
    again = restarted(workspace).desk
    assert again.scenarios["new"] == desk.scenario
    assert "closed while the solver was at work" in again.news.text
    assert not again.path.with_suffix(".job").exists()


def test_a_damaged_study_is_reported_and_left_untouched(workspace, desk):
    desk.path.write_bytes(damaged := desk.path.read_bytes()[:-100])
    again = restarted(workspace)
    again.desk.choose(sectors=3)
    assert "is damaged" in again.desk.news.text
    assert (again.folder / desk.path.name).read_bytes() == damaged


def test_a_failed_save_is_reported_and_the_work_stays_in_memory(workspace):
    workspace.folder.write_text("a file where the folder should be")
    workspace.desk.choose(sectors=3)
    assert "Cannot write" in workspace.desk.save_fault
    assert workspace.desk.study().choices["settings"]["sectors"] == 3


def test_a_new_territory_starts_a_study_and_keeps_the_old_one(workspace, desk):
    workspace.set_territory(generated_territory(12, seed=0))
    assert not workspace.desk.scenarios
    assert list(open_study(desk.path).scenarios) == ["plan"]
    assert {study.name for study in restarted(workspace).studies()} == {
        desk.name,
        workspace.desk.name,
    }


def test_graph_edits_before_any_solve_stay_one_study(workspace):
    town = generated_territory(12, seed=0)
    workspace.set_territory(town)
    workspace.set_territory(replace(town, edits=GraphEdits(corners=True)))
    assert len(workspace.studies()) == 1


def test_a_deleted_study_stays_deleted(workspace, desk):
    workspace.delete(desk.path)
    desk.choose(sectors=3)
    assert workspace.studies() == []
    assert not workspace.desk.scenarios


@pytest.mark.parametrize("choices", [{}, {"settings": {"sectors": 2, "shift": "no such shift"}}])
def test_a_study_from_the_command_line_opens_on_its_last_scenario(workspace, desk, choices):
    workspace.add(Study(MADRID, desk.scenarios, "other", choices))
    assert workspace.desk.choices.shown == "plan"
    assert workspace.desk.choices.settings == desk.scenario.settings


def test_a_table_belongs_to_the_question_that_it_answers(desk):
    asked = table_request("patrols", desk.scenario, counts=[2, 3]).name
    assert asked == table_request("patrols", desk.scenario, counts=[2, 3]).name
    desk.choose(lambda_=1.0)
    assert asked != table_request("patrols", desk.scenario, counts=[2, 3]).name


def test_a_comparison_with_today_agrees_with_the_result(desk):
    move_an_area(desk)
    pair = compare(desk, BARRIOS, PlanName("plan, edited"))
    assert (pair.before.w_s, pair.before.w_c) == (pair.after.current.w_s, pair.after.current.w_c)
    assert pair.moves.to_numpy().tolist() == [[barrios()["Sol"][0], ("Sol",), ("Cortes",)]]


def test_two_scenarios_are_compared_under_one_shift_and_matched_by_overlap(desk):
    numbered = {str(number): areas for number, areas in enumerate(barrios().values())}
    other_shift = replace(desk.choices.settings, shift="MONT2", lambda_=1.0)
    desk.keep("monday", evaluate(MADRID, other_shift, numbered))
    pair = compare(desk, PlanName("monday"), PlanName("plan"))
    assert pair.before.w_s == pytest.approx(pair.after.plan.w_s)
    assert pair.moves.empty


def test_other_staffing_is_said_once(desk):
    notices = compare(desk, PlanName("side", in_use=True), PlanName("plan")).notices
    assert sum("staffing differs" in notice for notice in notices) == 1


def test_every_plan_is_listed_and_scored_under_every_shift(desk):
    assert overview(desk)["plan"].tolist() == ["Today: barrio", "Today: side", "plan"]
    table = under_every_shift(desk).set_index(["plan", "shift"])["w_s"]
    assert table["plan"].nunique() == 3
    assert table["plan"].tolist() == pytest.approx(table["Today: barrio"].tolist())


@pytest.mark.parametrize(("areas", "seconds"), [(20, None), (100, 10), (400, 30), (1500, 60)])
def test_the_first_time_budget_grows_with_the_territory(areas, seconds):
    assert first_settings(generated_territory(areas, seed=0)).time_limit == seconds
