"""Reloads, killed workers, killed servers and other people's browsers."""

import psutil
from playwright.sync_api import expect

from equipatrol.studies import open_study
from geodata.generated import generated_territory
from tests.browser import steps


def wait_for_a_plan(page):
    expect(page.get_by_text("Best so far")).to_be_visible()


def keep_improving(page):
    steps.button(page, "Keep improving").click()
    wait_for_a_plan(page)


def test_a_long_solve_survives_a_reload_a_stop_a_killed_worker_and_a_killed_server(
    new_page, start_server, tmp_path
):
    page, server = new_page(maps=False), start_server()
    steps.open_study_of(page, server, generated_territory(600, seed=0), tmp_path)
    steps.go_to(page, "Solve")
    steps.set_time_budget(page, 600)
    steps.button(page, "Solve").click()
    wait_for_a_plan(page)
    page.reload()
    wait_for_a_plan(page)
    steps.button(page, "Stop").click()
    expect(page.get_by_text("was stopped. The best plan so far is kept")).to_be_visible()
    assert steps.scores(page)[0] > 0

    keep_improving(page)
    (worker,) = psutil.Process(server.process.pid).children()
    worker.kill()
    expect(page.get_by_text("crashed or was killed. The best plan so far is kept")).to_be_visible()

    keep_improving(page)
    family = psutil.Process(server.process.pid).children(recursive=True)
    assert family
    server.kill()
    _, left = psutil.wait_procs(family, timeout=5)
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in left)

    server.start()
    steps.visit(page, server, "solve")
    expect(
        page.get_by_text("The dashboard was closed while the solver was at work")
    ).to_be_visible()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("1 scenario")
    assert steps.scores(page)[0] > 0


def test_five_browsers_solve_at_once_and_each_keeps_only_its_own(new_page, server, tmp_path):
    pages = {sectors: new_page(maps=False) for sectors in range(2, 7)}
    for sectors, page in pages.items():
        steps.visit(page, server, "solve")
        steps.unfold(page, "Time, speed and method")
        steps.fill(page, "Number of sectors", sectors)
        steps.fill(page, "Time budget (seconds)", 1)
    for page in pages.values():
        steps.button(page, "Solve").click()

    for sectors, page in pages.items():
        expect(page.get_by_test_id("stSidebar")).to_contain_text("1 scenario")
        steps.visit(page, server, "studies")
        expect(page.get_by_text("Open now", exact=True)).to_have_count(1)
        expect(page.locator('[class*="st-key-kept_"]')).to_have_count(1)
        (scenario,) = open_study(
            steps.download(page, "Save to a file", tmp_path)
        ).scenarios.values()
        assert {len(plan) for plan in scenario.plans} == {sectors}


def test_behind_a_login_work_follows_the_person_and_not_the_browser(new_page, start_server):
    server = start_server(STREAMLIT_SERVER_TRUSTED_USER_HEADERS='{"X-Remote-User": "login"}')

    def studies_page_of(login):
        page = new_page(maps=False, extra_http_headers={"X-Remote-User": login})
        steps.visit(page, server, "studies")
        return page

    steps.fill(studies_page_of("first"), "Study name", "Night watch")
    expect(studies_page_of("first").get_by_label("Study name")).to_have_value("Night watch")
    expect(studies_page_of("second").get_by_text("Nothing is kept yet")).to_be_visible()
