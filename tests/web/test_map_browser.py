"""The map and a drive's chart in Chromium, with a tile service of the test's own."""

import io
import math
import re
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pandas as pd
from PIL import Image

from tests import cases
from tests.web.browser import chromium, find_chromium
from tests.web.desk import EQUIPMENT, case_form, log_file
from tests.web.running import PATIENCE_S

TILE_COLOUR = (200, 240, 200)
MORE_THAN_20_DB_OVER = (0x2B, 0x0B, 0x3F)


@contextmanager
def tile_service(asked):
    Image.new("RGB", (256, 256), TILE_COLOUR).save(tile := io.BytesIO(), "PNG")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append((self.path, self.headers["Referer"]))
            self.send_response(503 if service.is_down else 200)
            self.send_header("Cache-Control", "no-store")
            self.end_headers()
            self.wfile.write(b"" if service.is_down else tile.getvalue())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as service:
        service.is_down = False
        threading.Thread(target=service.serve_forever, daemon=True).start()
        try:
            yield service
        finally:
            service.shutdown()


def set_up(server, folder):
    """Two cells under the limit, but for one reading: the 61st of the Swedish cell on day two."""
    swedish = cases.live_days(cases.every(5), field=25.0)
    swedish[1].loc[60, "ss_rsrp_dbm"] = 60 - cases.RSRP_TO_FIELD_DB
    own = cases.live_days(cases.every(5), field=15.0, pci=cases.NORWEGIAN_PCI, seed=1)
    admin = server.first_administrator()
    admin.post("/equipment/new/", **EQUIPMENT)
    admin.post("/cases/new/", **case_form(folder))
    for name, *logs in zip(("monday.csv", "onsdag (2).csv"), swedish, own, strict=True):
        log = pd.concat(logs)
        admin.post("/cases/1/drives/", files=log_file(name, log), equipment=1)
    admin.wait_until_idle()
    return admin


def after(page, action):
    """Do what makes the map ask for a view, and wait until that is drawn."""
    with page.expect_response("**/view?*"):
        action()
    page.locator("#map[data-drawn]").wait_for()


def pixels_of(page, colour):
    """Where on the map the screen shows this colour, as x and y."""
    shot = Image.open(io.BytesIO(page.locator("#map").screenshot())).convert("RGB")
    return np.argwhere((np.array(shot) == colour).all(axis=2))[:, ::-1]


def kilometres(page):
    return sorted(float(x[3:]) for x in page.locator("#map-names .kilometre").all_text_contents())


def choose(page, label, words):
    select = page.locator("#map-choosers").get_by_label(label)
    value = select.get_by_role("option", name=words).get_attribute("value")
    after(page, lambda: select.select_option(value))


def tiles_of_the_road(zoom):
    """By the slippy map's formula."""
    lat, lon = map(float, cases.position(1200, 50))
    shares = (lon + 180) / 360, (1 - math.asinh(math.tan(math.radians(lat))) / math.pi) / 2
    return "/{}/{}/{}.png".format(zoom, *(int(share * 2**zoom) for share in shares))


def use_the_map(page):
    marks = kilometres(page)
    assert 1.2 in marks and marks[0] > 0.5 and marks[-1] < 2
    choose(page, "Readings", "PCI 200")
    choose(page, "Occasion", "1: 2026-05-04")
    assert not len(pixels_of(page, MORE_THAN_20_DB_OVER))
    choose(page, "Occasion", "2: 2026-05-06")
    x, y = pixels_of(page, MORE_THAN_20_DB_OVER).mean(axis=0)
    page.locator("#map").tap(position={"x": x, "y": y})
    popup = page.locator(".leaflet-popup")
    popup.get_by_role("link", name="onsdag (2).csv, line").wait_for()
    if popup.get_by_label("Highest reading").count():
        popup.get_by_label("Highest reading").tap()
    source = popup.get_by_role("link", name="onsdag (2).csv, line 62")
    assert source.get_attribute("href") == "/drives/2/"
    assert "28.0 dB over" in popup.inner_text()
    assert popup.get_by_role("link", name="Open the segment").count() == 1
    assert page.locator("#map-cell-note").is_hidden()
    popup.get_by_label("Close popup").tap()

    choose(page, "Readings", "PCI 100")
    assert "does not bind" in page.locator("#map-cell-note").inner_text()
    assert not len(pixels_of(page, MORE_THAN_20_DB_OVER))
    page.locator("#map").press("Enter")
    popup.get_by_text("NR PCI 100 on 3600 MHz", exact=True).wait_for()
    page.keyboard.press("Escape")
    for _ in range(2):
        after(page, lambda: page.keyboard.press("Minus"))
    assert np.diff(kilometres(page)).min() > np.diff(marks).min() * 1.5


def read_the_chart(page):
    page.locator("#levels[data-drawn]").wait_for()
    assert page.locator("#levels-plot .limit").first.get_attribute("d")
    with page.expect_response("**/levels?cell=*"):
        page.locator("#levels-cell").select_option(label="NR PCI 200 on 3600 MHz")
    page.locator("#levels[data-drawn]").wait_for()
    assert "PCI 100" not in page.locator("#levels-legend").inner_text()
    for _ in range(61):
        page.locator("#levels-plot").press("ArrowRight")
    said = "2026-05-06 08:01:00 · NR PCI 200 on 3600 MHz: 60.0, limit 32.0"
    assert page.locator("#levels-readout").inner_text() == said
    with page.expect_response("**/levels?*start_s*"):
        page.get_by_label("Show a shorter time").tap()
    page.locator("#levels[data-drawn]").wait_for()
    page.locator("#levels-plot").press("ArrowRight")
    assert "08:00:4" in page.locator("#levels-readout").inner_text()  # 32 s about 08:01:00
    page.get_by_text("The chart in figures").tap()
    row = page.locator("#levels").get_by_role("row", name="PCI 200")
    assert re.search(r"\s81\s.*\s60\.0\s+32\.0\s+1$", row.inner_text())


def test_the_map_and_the_chart_on_a_phone_with_a_tile_service_that_goes_down(serve, tmp_path):
    path, asked, faults = find_chromium(), [], []
    with tile_service(asked) as service, chromium(path) as browser:
        url = f"http://127.0.0.1:{service.server_port}/{{z}}/{{x}}/{{y}}.png"
        server = serve("--tile-url", url, "--tile-credit", "<b>Made-up tiles</b>")
        cookies = set_up(server, tmp_path / "source").cookies
        size = {"width": 390, "height": 800}
        context = browser.new_context(base_url=server.url, viewport=size, has_touch=True)
        context.add_cookies(
            [{"name": k, "value": v, "url": server.url} for k, v in cookies.items()]
        )
        page = context.new_page()
        page.set_default_timeout(PATIENCE_S * 1000)
        page.on("pageerror", faults.append)

        after(page, lambda: page.goto("/cases/1/"))
        page.wait_for_load_state("networkidle")
        assert len(pixels_of(page, TILE_COLOUR)) > 100_000
        assert "<b>Made-up tiles</b>" in page.locator("#map-credits").inner_text()
        zoom = int(asked[0][0].split("/")[1])
        assert (tiles_of_the_road(zoom), f"{server.url}/") in asked  # and it learns of no case

        service.is_down = True
        after(page, page.reload)
        assert not len(pixels_of(page, TILE_COLOUR))
        use_the_map(page)
        after(page, lambda: page.goto("/drives/2/"))
        read_the_chart(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
        assert not faults
