"""`borderfield answer`, and the reply that it writes."""

import email.policy
import json
import zipfile

import pandas as pd
import pyproj
import pytest

from analyzer.cli.main import main
from tests import cases
from tests.reply.world import SHORT_BORDER, complaint, drives, own_list, sector
from tests.report.reading import layout_faults, text

HOSTILE = "<b>NO-7</b> \x1b[2J=?utf-8?q?=0ABcc:_x@example.org?=\nBcc: y@example.org"
OURS = [
    sector(),
    sector(id="SECRET-2", pci=201),
    sector(id="SECRET-3", inside_m=-9000, azimuth_deg=90),
]


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    """13 dB over, and in doubt for resting on the PCI alone."""
    folder = tmp_path_factory.mktemp("complaint")
    report = {"reference": HOSTILE, "date": "2026-05-11", "contact": "Desk <desk@example.org>"}
    case = complaint(folder, drives(45), corners=SHORT_BORDER, report=report)
    with pytest.raises(SystemExit, match="0"):
        main(["bundle", str(case), "--out", str(folder / "evidence.zip")])
    return folder / "evidence.zip"


@pytest.fixture
def answer(cli, bundle, tmp_path, capsys):
    def run(*options, stations=OURS, file=bundle):
        capsys.readouterr()
        return cli(
            "answer",
            file,
            "--stations",
            own_list(tmp_path, stations),
            "--out",
            tmp_path / "out",
            *options,
        )

    return run


def sent(folder):
    """The e-mail, and all the words that go to the other side."""
    mail = email.message_from_bytes(
        (folder / "out/reply.eml").read_bytes(), policy=email.policy.default
    )
    (attached,) = mail.iter_attachments()
    pdf = (folder / "out/reply.pdf").read_bytes()
    assert attached.get_content() == pdf
    assert layout_faults(pdf) == []
    return mail, " ".join(f"{text(pdf)} {mail.get_body().get_content()}".split())


def test_the_json_the_reply_and_the_changed_list_agree(answer, tmp_path):
    run = answer("--json", "--change-date", "2026-06-15", "--reference", "PTS-1")
    document = json.loads(run.out)
    (cell,) = document["cells"]
    assert (run.status, document["verified"]) == (0, True)
    assert (cell["pci"], cell["frequency_mhz"], cell["station"]) == (200, 3600, "SE-1")
    assert [doubt["kind"] for doubt in document["doubts"]] == ["origin"]
    (advice,) = (option for option in cell["options"] if option["recommended"])

    listed = pd.read_csv(tmp_path / "out/stations.csv").set_index("id")
    for key in ("eirp_dbm", "azimuth_deg", "mechanical_tilt_deg", "electrical_tilt_deg", "pci"):
        assert listed.loc["SE-1", key] == advice[key]
    assert listed.loc[["SECRET-2", "SECRET-3"], "eirp_dbm"].tolist() == [60, 60]

    mail, words = sent(tmp_path)
    for expected in (
        "acknowledges the report <b>NO-7</b>",
        "our station SE-1",
        "15 June 2026",
        "PTS-1",
        document["bundle_sha256"],
        "Origin (",
    ):
        assert expected in words
    assert "SECRET" not in words
    assert (mail["To"], mail["Bcc"]) == ("desk@example.org", None)


def test_the_text_lists_the_doubts_and_nothing_that_a_terminal_obeys(answer):
    run = answer("--take", "power", "--margin-db", "5")
    assert "NR PCI 200 on 3600 MHz is SE-1." in run.out
    assert "power: e.i.r.p. from 60 dBm to 42 dBm" in run.out
    assert "The sender's doubts\n  Origin" in run.out
    assert "The border DIFFERS" in run.err
    assert "names no day for the change" in run.err
    assert "\x1b" not in run.out + run.err


@pytest.mark.parametrize(
    ("stations", "options", "says"),
    [
        (OURS[1:2], [], "no station in our records within range has that identity"),
        (
            [sector(id="SECRET-1"), sector(id="SECRET-2")],
            [],
            "two stations in our records could be",
        ),
        ([sector(id="SECRET-1")], ["--dispute", "It was off the air."], "It was off the air."),
    ],
)
def test_a_reply_that_announces_nothing_names_no_station(answer, tmp_path, stations, options, says):
    assert answer(*options, stations=stations).status == 0
    _, words = sent(tmp_path)
    assert says in words
    assert "SECRET" not in words
    assert "announce a change" not in words


def test_a_coordinated_station_is_the_ground_for_disputing(answer, tmp_path):
    answer(stations=[sector(coordination="coordinated")])
    _, words = sent(tmp_path)
    assert "We dispute the report" in words
    assert "By our records SE-1 is coordinated" in words


def test_a_changed_bundle_ends_in_status_1_and_a_reply_that_says_so(answer, bundle, tmp_path):
    with zipfile.ZipFile(bundle) as old, zipfile.ZipFile(tmp_path / "changed.zip", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name) + b"\n" * name.endswith("logs/0.csv"))
    run = answer("--json", file=tmp_path / "changed.zip")
    document = json.loads(run.out)
    assert (run.status, document["verified"], document["cells"]) == (1, False, [])
    _, words = sent(tmp_path)
    assert "could not be verified" in words
    assert "0.csv: has been changed" in words
    assert "SE-1" not in words
    assert not (tmp_path / "out/stations.csv").exists()


def test_our_own_case_gives_the_list_and_shows_where_their_rules_differ(cli, bundle, tmp_path):
    ours = cases.write_case(
        tmp_path, [], stations=OURS, complainant="SE", synchronised=True, corners=SHORT_BORDER
    )
    run = cli("answer", bundle, "--stations", ours)
    assert "is allowed 67 dB(µV/m)/5 MHz where the complaint holds it to 32" in run.out
    assert "synchronised DIFFERS from our own case" in run.err
    assert "border DIFFERS" not in run.err


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        (["--take", "tilt"], "has no cure of the kind tilt. Take power or"),
        (["--dispute", "No.", "--take", "power"], "Leave out --take"),
        (["--margin-db", "nan"], "--margin-db"),
        (["--terrain", "nowhere"], "nowhere: does not exist"),
    ],
)
def test_bad_input_is_refused_with_its_cure_and_writes_nothing(answer, tmp_path, options, cure):
    run = answer(*options)
    assert run.status == 2
    assert cure in run.err
    assert not (tmp_path / "out").exists()


def test_our_own_list_is_never_overwritten(cli, bundle, tmp_path):
    path = own_list(tmp_path, OURS).rename(tmp_path / "stations.csv")
    before = path.read_bytes()
    run = cli("answer", bundle, "--stations", path, "--out", tmp_path)
    assert run.status == 2
    assert "Name another folder" in run.err
    assert path.read_bytes() == before


def test_a_projected_list_with_a_pattern_from_above_gives_a_list_that_reads_back(
    cli, bundle, tmp_path
):
    cuts = (
        f"{x} 360\n" + "".join(f"{n} 0\n" for n in range(360)) for x in ("HORIZONTAL", "VERTICAL")
    )
    (tmp_path / "omni.msi").write_text("".join(cuts))
    row = sector(pattern_file="../omni.msi")
    row["easting"], row["northing"] = pyproj.Proj("EPSG:3006")(row.pop("lon"), row.pop("lat"))
    (tmp_path / "lists").mkdir()
    ours = ["--stations", own_list(tmp_path / "lists", [row]), "--out", tmp_path / "a" / "b"]
    assert "--stations-crs" in cli("answer", bundle, *ours).err
    assert cli("answer", bundle, *ours, "--stations-crs", "EPSG:3006").status == 0
    assert "is SE-1." in cli("answer", bundle, "--stations", tmp_path / "a/b/stations.csv").out
