"""From an empty desk to the filed PDF, in Chromium. The field team is on a phone."""

import re

from tests import cases
from tests.web.abroad import TYPED
from tests.web.browser import chromium, find_chromium
from tests.web.desk import pdf_text
from tests.web.running import PASSWORD, PATIENCE_S

MARKUP = "<img src=x>"
NOTE_PROGRESS = """new MutationObserver(() => {
  sessionStorage.progress += document.querySelector("form.stack").innerText;
}).observe(document.querySelector("form.stack"), { childList: true, subtree: true })"""
"""Keeps all that the form says, however briefly."""


class Watched:
    """Pages whose errors, and requests to anywhere but the desk, are noted."""

    def __init__(self, browser, server):
        self.browser, self.server, self.faults = browser, server, []

    def page(self, width, **options):
        size = {"width": width, "height": 800}
        context = self.browser.new_context(base_url=self.server.url, viewport=size, **options)
        page = context.new_page()
        page.set_default_timeout(PATIENCE_S * 1000)
        page.on("pageerror", self.faults.append)
        page.on("console", lambda x: x.type == "error" and self.faults.append(x.text))
        page.on("request", lambda x: x.url.startswith(self.server.url) or self.faults.append(x.url))
        return page


def as_file(name, log):
    return {"name": name, "mimeType": "text/csv", "buffer": log.to_csv(index=False).encode()}


def settle(page):
    """While its case has work owed, a page may replace itself at any moment."""
    page.locator("body:not(:has(#work)) > footer").wait_for()
    page.wait_for_load_state()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).press("Enter")


def send(page, name):
    with page.expect_navigation():
        press(page, name)
    settle(page)


def follow(page, name):
    with page.expect_navigation():
        page.get_by_role("link", name=name).first.press("Enter")
    settle(page)


def sees(page, text):
    page.get_by_text(text).first.wait_for()
    settle(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def limit_upload(network, bytes_per_s):
    line = {"offline": False, "latency": 0, "downloadThroughput": -1}
    network.send("Network.enable")
    network.send("Network.emulateNetworkConditions", line | {"uploadThroughput": bytes_per_s})


def set_password(page):
    page.get_by_label("New password").fill(PASSWORD)
    page.keyboard.press("Tab")
    page.keyboard.type(PASSWORD)
    page.keyboard.press("Enter")
    sees(page, "Your password is set")


def set_up(admin, server, folder):
    """Returns the field team's link."""
    admin.goto(server.link)
    admin.get_by_label("User name").fill("admin")
    set_password(admin)

    cases.write_case(folder, [], stations=[cases.station(id=MARKUP)])
    follow(admin, "New case")
    admin.get_by_label("Title").fill("Straight border")
    admin.get_by_label("Norway complains").check()
    admin.get_by_label("not synchronised").check()
    admin.get_by_label("Station list", exact=True).set_input_files(folder / "stations.csv")
    admin.get_by_label("Your own border").set_input_files(folder / "line.geojson")
    admin.get_by_text("Propagation", exact=True).press("Enter")
    admin.get_by_label("lapse rate").fill("390")
    admin.get_by_text("Propagation", exact=True).press("Enter")
    press(admin, "Create the case")
    admin.get_by_label("lapse rate").fill("39")  # the refusal has unfolded it
    admin.get_by_label("Sea-level refractivity").fill("319")
    press(admin, "Create the case")
    sees(admin, "There are no findings yet")

    admin.goto("/equipment/new/")
    admin.get_by_label("Name").fill("Car 1")
    admin.get_by_label("Antenna height").fill("3")
    admin.get_by_label("Antenna gain").first.fill("0")
    press(admin, "Save")
    sees(admin, "Car 1 is saved")

    admin.goto("/users/new/")
    admin.get_by_label("User name").fill("car1")
    admin.keyboard.press("Enter")
    return admin.get_by_label("One-time link").input_value()


def drive_twice(phone):
    first, second = cases.two_days(cases.every(0.1), interval_s=0.1)
    follow(phone, "Straight border")
    phone.evaluate(NOTE_PROGRESS)
    files = phone.get_by_label("Logs and GPS tracks")
    files.set_input_files({"name": "big.csv", "mimeType": "text/csv", "buffer": b"x" * 1_100_000})
    press(phone, "Upload")
    sees(phone, "one upload may hold 1 MB.")
    files.set_input_files(as_file("monday.csv", first))
    limit_upload(network := phone.context.new_cdp_session(phone), 100_000)
    send(phone, "Upload")
    limit_upload(network, -1)
    assert re.search(r"Sent \d+ kB of \d+ kB", phone.evaluate("sessionStorage.progress"))
    sees(phone, re.compile("First occasion on 40[05] m"))
    sees(phone, "Received and kept")

    follow(phone, "Upload another drive")
    dropped = phone.evaluate_handle(
        "x => { const d = new DataTransfer(); d.items.add(new File([x], 'w.csv')); return d }",
        second.assign(time=second["time"].str.rstrip("Z")).to_csv(index=False),
    )
    phone.dispatch_event("body", "drop", {"dataTransfer": dropped})
    send(phone, "Upload")
    phone.get_by_label("Time zone").fill("Europe/Oslo")
    send(phone, "Answer")
    sees(phone, re.compile("Second occasion on 40[05] m"))
    phone.locator("#map[data-drawn]").wait_for()
    assert phone.locator("#map-names .country").all_text_contents() == ["NORWAY", "SWEDEN"]


def test_from_upload_to_the_filed_pdf(serve, tmp_path):
    path = find_chromium()
    server = serve("--max-upload-mb", "1")
    with chromium(path) as browser:
        watched = Watched(browser, server)
        admin, phone = watched.page(1200), watched.page(360)
        phone.goto(set_up(admin, server, tmp_path / "source"))
        set_password(phone)
        drive_twice(phone)

        admin.goto("/cases/1/")
        sees(admin, "support a complaint against Sweden")
        admin.locator("#map[data-drawn]").wait_for()
        assert admin.locator("#map-names .accused").all_text_contents() == [MARKUP]
        scale = admin.locator(".leaflet-control-scale-line")
        before = scale.inner_text()
        admin.locator("#map").focus()
        admin.keyboard.press("Minus")
        scale.filter(has_not_text=before).wait_for()
        assert "Occasion 2, 2026-05-06" in admin.locator("#chart .legend").inner_text()
        assert admin.locator("#chart > svg .band").first.bounding_box()["height"] > 10
        admin.locator("#chart a").first.click()
        sees(admin, "monday.csv")

        follow(admin, "Report")
        follow(admin, "Fill in the details")
        admin.get_by_label("Nature of the interference").fill("Calls drop at Sør-Åsen")
        send(admin, "Save")
        send(admin, "Make a preview")
        preview = admin.get_by_role("link", name="Open the preview").get_attribute("href")
        assert "Draft, not filed" in pdf_text(admin.request.get(preview).body())
        follow(admin, "Check and file")
        for box in admin.get_by_role("checkbox").all():
            box.check()
        admin.get_by_label("Your e-mail address").fill("us@example.org")
        admin.get_by_label("The other administration's").fill("them@example.org")
        send(admin, "File the report")
        reference = admin.get_by_role("link", name="-0001").inner_text()
        follow(admin, "Get the e-mail")
        filed = admin.get_by_role("link", name="The report (PDF)").get_attribute("href")
        text = pdf_text(admin.request.get(filed).body())
        assert reference in text
        assert "Calls drop at Sør-Åsen" in text
        with admin.expect_download() as download:
            admin.get_by_role("link", name="The e-mail").press("Enter")
        assert download.value.suggested_filename == f"{reference}.eml"
        (refusal,) = watched.faults
        assert "status of 400" in refusal

        phone.route("**/map/*/start*", lambda route: route.abort())
        phone.reload()
        sees(phone, "The map did not arrive")


def test_an_agreement_and_its_case_are_entered_on_a_phone_without_scripts(serve):
    path = find_chromium()
    server = serve()
    with chromium(path) as browser:
        page = Watched(browser, server).page(360, java_script_enabled=False)
        page.goto(server.link)
        page.get_by_label("User name").fill("admin")
        set_password(page)
        follow(page, "New case")
        follow(page, "Enter an agreement")
        send(page, "Add a limit")  # though nothing is filled in yet
        typed = TYPED | {"country_1": "Andorra", "country_2": "France"}
        for name, text in typed.items():
            if name != "line":
                page.locator(f"[name={name}]").fill(text)
        second = page.get_by_role("group", name="Limit 2")
        second.get_by_label("Distance").fill("6")
        second.get_by_label("Distance").press("Enter")  # which saves, and adds no row
        sees(page, "Fill this in.")
        second.get_by_label("Level").fill("29")
        send(page, "Save, and set up the case")
        page.get_by_label("Title").fill("Pas de la Casa")
        page.get_by_label("Andorra complains").check()
        press(page, "Create the case")
        page.get_by_text("The case is saved").wait_for()
        page.goto("/cases/1/agreement/")
        assert second.get_by_label("Level").input_value() == "29"
