"""Do the walk of docs/walk.md in Chromium on a fresh desk, and remake the manual's pictures.

    python -m scripts.make_pictures

It needs the extra `dev`, and Chromium and `pdftoppm` on the PATH. It fails if the walk has a name
in bold that no page showed. Look at the pictures, and hold the walk's figures against them.
"""

import io
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, Page

from tests.web.browser import chromium, find_chromium

DOCS = Path(__file__).resolve().parents[1] / "docs"
COMMAND = [sys.executable, "-c", "from analyzer.cli.main import main; main()"]
PASSWORD = "a long made-up phrase"
WIDTH_PX = 900
MARGIN_PX = 12
PATIENCE_MS = 180_000


def save(png: bytes, path: Path) -> None:
    """With a palette. An octree keeps the few pixels of a legend's colours."""
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    path.parent.mkdir(exist_ok=True)
    picture.quantize(256, Image.Quantize.FASTOCTREE).save(path, optimize=True)
    print(f"Wrote {path.relative_to(DOCS.parent)}, {path.stat().st_size // 1000} kB")


class Walker:
    """Names each thing as the walk does, and keeps the text of every page that it passes."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self.seen = ""

    def settle(self) -> None:
        """While its case has work owed, a page may replace itself at any moment."""
        self.page.locator("body:not(:has(#work)) > main").wait_for()
        self.page.wait_for_load_state("networkidle")
        self.seen += self.page.locator("body").inner_text()

    def field(self, label: str) -> Locator:
        return self.page.get_by_label(label, exact=True).first

    def text(self, words: str) -> Locator:
        return self.page.get_by_text(words).first

    def press(self, name: str, role: str = "button") -> None:
        with self.page.expect_navigation():
            self.page.get_by_role(role, name=name, exact=True).last.click()
        self.settle()

    def follow(self, name: str) -> None:
        self.press(name, "link")

    def picture(self, name: str, first: Locator | str, last: Locator | str) -> None:
        """The page's whole width, from the top of `first` to the foot of `last`."""
        self.page.mouse.move(0, 0)
        self.page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
        upper, lower = (
            (self.page.locator(x).first if isinstance(x, str) else x).bounding_box()
            for x in (first, last)
        )
        assert upper and lower, name
        top = max(upper["y"] - MARGIN_PX, 0)
        height = lower["y"] + lower["height"] + MARGIN_PX - top
        png = self.page.screenshot(
            full_page=True, clip={"x": 0, "y": top, "width": WIDTH_PX, "height": height}
        )
        save(png, DOCS / "pictures" / f"{name}.png")


def start(user: Walker, link: str) -> None:
    user.page.goto(link)
    user.settle()
    user.field("User name").fill("admin")
    for box in user.page.locator("[type=password]").all():
        box.fill(PASSWORD)
    user.press("Save and sign in")
    user.picture("home", "header", ".first")


def set_up(user: Walker, demo: Path) -> None:
    user.follow("Add equipment")
    user.field("Name").fill("Car 1")
    user.field("Antenna height, m").fill("3")
    user.field("Antenna gain, dBi").fill("5")
    user.field("Cable loss, dB").fill("2")
    user.press("Save")
    user.follow("Home")
    user.follow("New case")
    user.field("Title").fill("Iddefjord")
    user.field("Norway complains of stations in Sweden").check()
    user.field("The networks are not synchronised").check()
    user.field("Practice case").check()
    user.field("Station list").set_input_files(demo / "stations.csv")
    user.field("Terrain").set_input_files(demo / "terrain/iddefjord.tif")
    user.field("Roads").set_input_files(demo / "roads.geojson")
    user.settle()
    user.picture("new-case", "h1", user.text("For training, or made-up data"))
    user.press("Create the case")


def upload(user: Walker, logs: Path) -> None:
    def send(*names: str) -> None:
        user.field("Logs and GPS tracks").set_input_files([logs / name for name in names])
        user.field("Equipment").select_option(label="Car 1")
        user.press("Upload")

    user.follow("Drives")
    send("may04.csv")
    print(user.page.locator(".answer").inner_text())
    user.follow("Upload another drive")
    send("may06-levels.csv", "may06.gpx")
    user.field("Time zone of the logger's clock").fill("Europe/Oslo")
    user.picture("question", "h1", ".note.warning")
    user.press("Answer")
    print(user.page.locator(".answer").inner_text())


def read_findings(user: Walker) -> None:
    user.follow("Findings")
    while not user.page.locator("#robustness").count():  # it follows the answer
        user.page.reload()
        user.settle()
    user.page.locator("#map[data-drawn]").wait_for()
    user.settle()
    print(user.page.locator(".answer").inner_text())
    user.picture("findings", ".answer", "figure.map")


def name_the_victim(user: Walker) -> None:
    user.follow("Report")
    user.follow("Fill in the details")
    user.field("Your station that is interfered with").select_option("NO-SAMPLE-1")
    user.press("Fill in from the list")
    user.page.get_by_label("Nature of the interference").fill("Connections are interrupted.")
    user.picture("victim", "[role=status]", user.page.locator("textarea").nth(1))
    user.press("Save")


def file_the_report(user: Walker) -> None:
    user.follow("Check and file the report")
    user.page.locator("#points").wait_for()
    user.settle()
    for box in user.page.get_by_role("checkbox").all():
        box.check()
    user.field("Your e-mail address").fill("us@example.org")
    user.field("The other administration's").fill("them@example.org")
    user.picture("filing", "#points", "form.filing .actions")
    user.press("File the report")
    user.follow("Get the e-mail and the PDF")
    user.picture("filed", "h1", "main form")
    with user.page.expect_download() as download:
        user.page.get_by_role("link", name="The e-mail", exact=True).click()
    assert b"Subject: MADE-UP DATA" in download.value.path().read_bytes()
    user.press("Record")


@contextmanager
def fresh_desk(folder: Path) -> Iterator[str]:
    """Yields the link that makes the first administrator."""
    command = [*COMMAND, "serve", "--data", str(folder), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            links = (re.search(r"http\S+/welcome/\S+", line) for line in server.stdout or ())
            yield next(link[0] for link in links if link)
        finally:
            server.terminate()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        demo = Path(folder) / "demo"
        subprocess.run([*COMMAND, "demo", "--out", str(demo)], check=True, capture_output=True)
        first_page = ["pdftoppm", "-png", "-r", "80", "-singlefile", str(demo / "report.pdf")]
        save(subprocess.check_output(first_page), DOCS / "report-page.png")
        with fresh_desk(Path(folder) / "desk") as link, chromium(find_chromium()) as browser:
            user = Walker(browser.new_page(viewport={"width": WIDTH_PX, "height": 700}))
            user.page.set_default_timeout(PATIENCE_MS)
            start(user, link)
            set_up(user, demo)
            upload(user, demo / "logs")
            read_findings(user)
            name_the_victim(user)
            file_the_report(user)
    walk = " ".join((DOCS / "walk.md").read_text(encoding="utf-8").split())
    if unseen := [name for name in re.findall(r"\*\*(.+?)\*\*", walk) if name not in user.seen]:
        sys.exit(f"docs/walk.md names what no page showed: {', '.join(unseen)}")


if __name__ == "__main__":
    main()
