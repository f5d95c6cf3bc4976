"""The filing page in Chromium, on a phone."""

import pytest

from tests import cases
from tests.web.browser import chromium, find_chromium
from tests.web.desk import EQUIPMENT, case_form, log_file, pdf_text
from tests.web.running import PATIENCE_S


@pytest.fixture
def administrator(serve, tmp_path):
    admin = serve().first_administrator()
    stations = [cases.station(), cases.station(inside_m=900, id="N1", pci=42)]
    assert admin.post("/equipment/new/", **EQUIPMENT).status == 302
    assert admin.post("/cases/new/", **case_form(tmp_path / "source", stations)).status == 302
    logs = [log_file(f"day{number}.csv", log) for number, log in enumerate(cases.two_days())]
    assert admin.post("/cases/1/drives/", files=logs, equipment=1).status == 302
    admin.wait_until_idle()
    return admin


def test_a_report_is_mended_acknowledged_and_filed(request):
    path = find_chromium()
    admin, faults = request.getfixturevalue("administrator"), []
    with chromium(path) as browser:
        size = {"width": 390, "height": 800}
        context = browser.new_context(base_url=admin.server.url, viewport=size)
        cookies = admin.cookies.items()
        context.add_cookies([{"name": k, "value": x, "url": admin.server.url} for k, x in cookies])
        page = context.new_page()
        page.set_default_timeout(PATIENCE_S * 1000)
        page.on("pageerror", lambda error: faults.append(error))
        button = page.get_by_role("button", name="File the report")
        boxes = page.get_by_role("checkbox")

        page.goto("/cases/1/report/")
        page.get_by_role("link", name="Check and file").click()
        button.wait_for()
        assert boxes.count() == 15  # j to w, and the polarisation
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]

        page.get_by_role("link", name="Fill it in").first.click()
        page.get_by_label("Nature of the interference").fill("Calls drop")
        page.get_by_label("Your station that is interfered with").select_option("N1")
        page.get_by_role("button", name="Fill in from the list").click()
        page.get_by_text("Filled in from the list: j, k, m, n, o").wait_for()
        page.get_by_label("Our reference").press("Enter")
        button.wait_for()
        assert boxes.count() == 9
        preview = page.get_by_role("link", name="Open the preview").get_attribute("href")
        assert "N1, NR PCI 42" in pdf_text(page.request.get(preview).body())

        page.get_by_label("Your e-mail address").fill("us@example.org")
        page.get_by_label("The other administration's").fill("them@example.org")
        for box in boxes.all()[1:]:
            box.check()
        button.click()
        assert boxes.first.evaluate("box => box === document.activeElement")
        boxes.first.check()
        button.click()
        page.get_by_role("link", name="Get the e-mail").click()
        page.get_by_text("acknowledged (9)").click()
        page.get_by_text("Item f is empty").wait_for()
    assert not faults
