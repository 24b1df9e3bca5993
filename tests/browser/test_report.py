import re

import pytest

from equipatrol.model.settings import Settings
from equipatrol.planning import scoring
from equipatrol.report import report_html
from geodata import schematic_madrid
from geodata.madrid.additions import with_additions


@pytest.mark.parametrize(
    ("paper", "plan", "more"), [("A4", "barrio", False), ("Letter", "side", True)]
)
def test_the_report_draws_without_a_request_and_prints_a_page_for_each_sector(
    page, paper, plan, more
):
    madrid = with_additions(schematic_madrid(), streets=more, calls=more)
    sectors = madrid.current[plan]
    settings = Settings(sectors=len(sectors), patrols=3, shift="SATT3", current=plan)
    scenario = scoring.evaluate(madrid, settings, sectors)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.set_content(report_html(madrid, scenario, scoring.result_at(madrid, scenario)))

    assert [url for url in requests if not url.startswith("data:")] == []
    assert page.locator("img").evaluate("image => image.naturalWidth") > 0
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    def printed_pages():
        return len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))

    whole = printed_pages()
    page.locator(".sector").evaluate_all("pages => pages.forEach(each => each.remove())")
    assert whole - printed_pages() == len(sectors)
