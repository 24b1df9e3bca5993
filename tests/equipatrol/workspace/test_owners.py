import pytest

from equipatrol.studies import Study, save_study
from equipatrol.workspace.store import Workspace, account_workspace, workspace_for
from tests.equipatrol.towns import town


@pytest.fixture(autouse=True)
def studies(tmp_path, monkeypatch):
    monkeypatch.setenv("EQUIPATROL_HOME", str(tmp_path))
    return tmp_path / "studies"


def names(workspace):
    return sorted(study.name for study in workspace.studies())


def test_the_account_finds_the_studies_of_lost_cookies_where_they_are(studies):
    for cookie in ("one", "two"):
        save_study(Study(town(), name=cookie), studies / cookie / "first.equipatrol")
    account = account_workspace("new cookie")
    assert names(account) == ["one", "two"]
    for cookie in ("one", "two"):
        account.open(studies / cookie / "first.equipatrol")
        assert Workspace(account.folder, is_account=True).session.name == cookie


def test_the_account_and_other_people_do_not_see_each_others_studies():
    account, guest = account_workspace("own cookie"), workspace_for("other cookie")
    account.add(Study(town(), name="ours"))
    guest.add(Study(town(), name="theirs"))
    assert (names(account), names(guest)) == (["ours"], ["theirs"])


def test_work_done_before_a_browser_was_recognised_is_found_once_it_is():
    workspace_for("own cookie").add(Study(town(), name="early"))
    assert names(account_workspace("own cookie")) == ["early"]
