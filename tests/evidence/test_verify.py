import io
import json
import re
from pathlib import Path

import pypdf
import pytest

from analyzer.case import agreement
from tests.cases import station, write_case
from tests.evidence.bundles import (
    bundle,
    edited,
    fading_days,
    members_of,
    pattern_text,
    rehashed,
    with_json,
)

FORMAT_1 = Path(__file__).with_name("format-1.zip")
LOG, CASE, ORIGINAL = "case/logs/0.csv", "case/case.toml", "originals/case.original.toml"


def from_another_release(members):
    """Whose PDF may differ in its bytes and wording."""
    return with_json(members, "manifest.json", lambda x: x["software"].update(borderfield="0.0"))


def with_finding(members, change):
    changed = with_json(members, "findings.json", lambda document: change(document["findings"][0]))
    return rehashed(changed)


def test_a_sound_bundle_verifies_when_zipped_again_with_folders(members, verify):
    run = verify({"case/": b"", **members})
    assert (run.status, run.err) == (0, "")
    assert "support a complaint against Sweden" in run.out
    assert "border DIFFERS from the built-in" in run.out


def test_a_bundle_of_format_1_verifies_for_ever(cli):
    """Made-up data. Never write this file again: make the release read it."""
    run = cli("verify", FORMAT_1)
    assert run.status == 0, run.out
    assert json.loads(members_of(FORMAT_1)["findings.json"])["complaint_supported"]


def test_an_earlier_methods_bundle_is_shown_beside_todays_result(cli):
    out = cli("verify", FORMAT_1).out
    assert "Verified by today's method" in out
    assert re.search(r"NR PCI 200 on 3600 MHz +km 1.000 to 1.130, \+15.1 dB +km 1.000 to", out)


@pytest.mark.parametrize(
    ("name", "words"),
    [("held-value", "is no longer accused"), ("best-beam", "the stated margin is 5.8 dB above")],
)
def test_an_earlier_finding_that_todays_method_overturns_is_not_verified(cli, name, words):
    """Made-up data, bundled by release 0.1.0. Never write these files again."""
    run = cli("verify", FORMAT_1.with_name(f"0.1.0-{name}.zip"))
    assert run.status == 1
    assert "NOT VERIFIED: 1 difference." in run.out and words in run.out
    assert "The method has changed since Borderfield 0.1.0" in run.out


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        (
            "findings.json",
            '"margin_db":15.139189,"beyond',
            '"margin_db":17,"beyond',
            "does not follow from",
        ),
        ("findings.json", "15.1 dB over", "17.1 dB over", "does not state the largest excess"),
        (
            "findings.json",
            '"complaint_supported": true',
            '"complaint_supported": false',
            "does not follow",
        ),
        ("findings.csv", ",exceeded,", ",within,", "is not as in findings.json"),
        (LOG, "-123.6", "-123.7", "does not state the SHA-256 of logs/0.csv"),
    ],
)
def test_an_earlier_methods_bundle_must_agree_with_itself(verify, name, old, new, words):
    run = verify(rehashed(edited(members_of(FORMAT_1), name, old, new)))
    assert run.status == 1
    assert words in run.out


def test_claiming_an_earlier_method_excuses_nothing(members, verify):
    members = with_finding(members, lambda x: x.update(margin_db=x["margin_db"] + 1))
    run = verify(with_json(members, "manifest.json", lambda manifest: manifest.pop("method")))
    assert run.status == 1
    assert "margin_db is stated as" in run.out


def test_changed_missing_and_unlisted_members_are_each_named(members, verify):
    tampered = members | {"README.txt": b"other", "extra.txt": b""}
    del tampered["report.pdf"]
    run = verify(tampered)
    assert run.status == 1
    for line in (
        "README.txt: has been changed",
        "report.pdf: is missing",
        "extra.txt: is not list",
    ):
        assert line in run.out


@pytest.mark.parametrize(
    "name", ["report.pdf", "findings.json", "findings.csv", CASE, ORIGINAL, LOG]
)
def test_a_member_taken_out_of_the_manifest_too_is_missed(members, verify, name):
    run = verify(rehashed({key: x for key, x in members.items() if key != name}))
    assert run.status == 1
    assert Path(name).name in run.out


def test_an_edited_log_is_found_though_the_hashes_are_redone(members, verify):
    run = verify(rehashed(from_another_release(edited(members, LOG, ",-12", ",-15"))))
    assert run.status == 1
    assert "NR PCI 200 on 3600 MHz from km 1.000" in run.out
    assert "verdict is stated as 'exceeded', recomputed as 'exceeded_once'" in run.out


def test_an_edit_that_moves_no_figure_is_found_by_the_reports_hashes(members, verify):
    run = verify(rehashed(members | {LOG: members[LOG] + b"\n"}))
    assert run.status == 1
    assert "report.pdf: is not the report" in run.out


def test_an_edited_case_is_found_though_the_hashes_are_redone(members, verify):
    for name in (CASE, ORIGINAL):
        members = edited(members, name, "antenna_gain_dbi = 0.0", "antenna_gain_dbi = 3.0")
    run = verify(rehashed(from_another_release(members)))
    assert run.status == 1
    assert "margin_db is stated as" in run.out


def test_the_case_that_runs_must_be_the_one_that_the_report_lists(members, verify):
    tampered = edited(members, ORIGINAL, "antenna_height_m = 3.0", "antenna_height_m = 1.5")
    run = verify(rehashed(from_another_release(tampered)))
    assert run.status == 1
    assert "drives[1].antenna_height_m is 3.0, but 1.5 in" in run.out


def test_a_log_that_the_report_does_not_list_is_named(members, verify):
    tampered = with_json(members, "manifest.json", lambda manifest: manifest["inputs"].pop())
    run = verify(from_another_release(tampered))
    assert run.status == 1
    assert "case/logs/1.csv: the case reads it as log" in run.out


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda x: x.update(verdict="within"), "verdict is stated as 'within'"),
        (lambda x: x.update(margin_db=x["margin_db"] + 0.02), "margin_db is stated as"),
        (lambda x: x.update(predicted_10_dbuv_m=None), "predicted_10_dbuv_m is stated as none"),
        (lambda x: x.update(supports_complaint=1), "supports_complaint is stated as 1"),
        (lambda x: x.update(pci=201), "PCI 201 on 3600 MHz from km 1.000 of the border: is stated"),
        (lambda x: x.update(start_m=x["start_m"] + 1), "but it is not stated"),
        (lambda x: x.update(firm=False), "firm is stated as false"),
        (lambda x: x["doubts"].append({"kind": "road", "text": ""}), "doubts is stated as 'road'"),
        (lambda x: x["path"][0].reverse(), "an end of its path"),
        (lambda x: x.pop("origin"), "origin is stated as nothing"),
        (lambda x: x.pop("occasions"), "'occasions' is missing"),
        (lambda x: x["occasions"][0].update(votes=99), "occasion 1: votes is stated as 99"),
        (lambda x: x["occasions"].append(x["occasions"][0]), "stated twice"),
        (lambda x: x["robustness"][0].update(holds="maybe"), "holds is stated as 'maybe'"),
        (lambda x: x.update(margin_db=float("nan")), "NaN is not a number"),
    ],
)
def test_edited_findings_are_named_though_the_hashes_are_redone(members, verify, change, words):
    run = verify(with_finding(members, change))
    assert run.status == 1
    assert words in run.out


def test_an_edited_table_is_named_though_the_hashes_are_redone(members, verify):
    run = verify(rehashed(edited(members, "findings.csv", ",exceeded,", ",within,")))
    assert run.status == 1
    assert "findings.csv: NR PCI 200" in run.out


def test_wording_last_digits_and_keys_of_other_releases_make_no_difference(members, verify):
    def reword(document):
        document.update(answer=[*document["answer"], "More."], warnings=["More."], new_key=1)
        del document["method"]["beam_gain_db"]
        finding = document["findings"][0]
        finding.update(margin_db=finding["margin_db"] + 0.004, start_m=finding["start_m"] - 0.01)
        finding["robustness"][0]["choice"] = "In other words"

    members = with_json(members, "findings.json", reword)
    members = with_json(members, "manifest.json", lambda manifest: manifest.update(new_key=1))
    members = edited(members, "findings.csv", ",32.0000,", ",32.004,")
    members = edited(members, "findings.csv", ",credit\r\n", ",new_column\r\n")
    run = verify(with_report(members, reprinted(members, "Finding", "Result"), "another release"))
    assert run.status == 0


EXCUSES = {
    "none": lambda manifest: None,
    "another release": lambda manifest: manifest["software"].update(borderfield="0.0"),
    "another library": lambda manifest: manifest["software"].update(zlib="0.0"),
    "not reproducible": lambda manifest: manifest.update(report_reproducible=False),
}


def with_report(members, pdf, excuse):
    return with_json(rehashed(members | {"report.pdf": pdf}), "manifest.json", EXCUSES[excuse])


def reprinted(members, old, new):
    """The bundle's report with some of its text changed, as a PDF editor would."""
    writer = pypdf.PdfWriter(io.BytesIO(members["report.pdf"]))
    streams = [page.get_contents() for page in writer.pages]
    assert any(old.encode() in stream.get_data() for stream in streams)
    for page, stream in zip(writer.pages, streams, strict=True):
        stream.set_data(stream.get_data().replace(old.encode(), new.encode()))
        page.replace_contents(stream)
    writer.write(output := io.BytesIO())
    return output.getvalue()


@pytest.mark.parametrize("excuse", EXCUSES)
def test_nothing_in_the_manifest_excuses_the_report_of_another_case(members, verify, excuse):
    run = verify(with_report(members, members_of(FORMAT_1)["report.pdf"], excuse))
    assert run.status == 1
    assert "report.pdf: does not state the SHA-256 of case.toml" in run.out


def test_a_report_that_is_no_pdf_is_a_difference(members, verify):
    run = verify(with_report(members, b"%PDF-1.4 another", "another release"))
    assert (run.status, run.err) == (1, "")
    assert "has no text that can be read" in run.out


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("measurements support", "measurements do not support", '"The measurements support'),
        ("occasions is 1", "occasions is 2", "the largest excess"),
        ("(4", "(5", "at 2026-05-04 08:00 UTC for NR PCI 200"),
        ("PCI 200", "PCI 201", "the form of NR PCI 200"),
        ("1 June", "2 June", "the date"),
    ],
)
def test_an_edited_finding_in_the_report_is_named_under_any_release(
    members, verify, old, new, words
):
    run = verify(with_report(members, reprinted(members, old, new), "another release"))
    assert run.status == 1
    assert words in run.out.partition("\n\n")[0]


@pytest.mark.parametrize(("excuse", "status"), [("another library", 1), ("another release", 0)])
def test_only_another_release_may_word_the_report_otherwise(members, verify, excuse, status):
    run = verify(with_report(members, reprinted(members, "Name and title", "Signed by"), excuse))
    assert run.status == status
    assert "Only in the sender's: Signed by" in run.out
    assert "Only in the recomputed: Name and title" in run.out


@pytest.mark.parametrize(("excuse", "status"), [("none", 1), ("another library", 0)])
def test_only_other_software_may_give_the_same_text_in_other_bytes(members, verify, excuse, status):
    run = verify(with_report(members, reprinted(members, "Finding", "Finding"), excuse))
    assert run.status == status
    assert "It has the same lines of text" in run.out
    assert ("NOT CONFIRMED" in run.out) == (status == 0)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda x: x["assumptions"].pop(0), "assumptions[0] is stated as"),
        (lambda x: x.pop("assumptions"), "assumptions[0] is stated as nothing"),
        (lambda x: x["findings"][0].pop("robustness"), "robustness[0] is stated as nothing"),
        (lambda x: x["comparisons"][0].update(sentences=["Too strong."]), "'Too strong.'"),
    ],
)
def test_beside_the_very_same_report_no_sentence_may_differ(members, verify, change, words):
    run = verify(rehashed(with_json(members, "findings.json", change)))
    assert run.status == 1
    assert words in run.out


def test_the_answer_in_the_findings_must_agree_under_any_release(members, verify):
    members = edited(members, "findings.json", "measurements support", "measurements deny")
    run = verify(with_report(members, reprinted(members, "Finding", "Finding"), "another release"))
    assert run.status == 1
    assert "findings.json: its answer does not state" in run.out


def test_an_added_file_and_an_edited_readme_are_named_though_listed(members, verify):
    run = verify(rehashed(members | {"report-final.pdf": b"x", "README.txt": b"Real data."}))
    assert run.status == 1
    assert "report-final.pdf: is no input and no result" in run.out
    assert "README.txt: is not the one" in run.out


def test_a_corrected_built_in_agreement_is_noted_and_fails_nothing(
    members, verify, tmp_path, monkeypatch
):
    text = (agreement.BUILT_IN / "no-se-3600-2018.toml").read_text()
    text = text.replace("dbuv_m = 32", "dbuv_m = 60").replace("border =", "# border =")
    (tmp_path / "no-se-3600-2018.toml").write_text(text)
    monkeypatch.setattr(agreement, "BUILT_IN", tmp_path)
    run = verify(members)
    assert run.status == 0
    assert "agreement DIFFERS from the built-in no-se-3600-2018 in: limits." in run.out


def test_a_method_other_than_the_default_is_noted(members, verify):
    run = verify(rehashed(edited(members, CASE, "occasion_gap_h = 6", "occasion_gap_h = 1")))
    assert "occasion_gap_h = 1.0 (default 6)" in run.out


def test_a_rewritten_station_list_must_say_what_its_original_does(tmp_path, verify):
    (tmp_path / "panel.msi").write_text(pattern_text())
    stations = [station(azimuth_deg=270, pattern_file="../panel.msi")]
    bundle(write_case(tmp_path / "case", fading_days(), stations=stations), tmp_path / "b.zip")
    original = "originals/stations.original.csv"
    tampered = edited(members_of(tmp_path / "b.zip"), original, ",270,", ",90,")
    run = verify(rehashed(from_another_release(tampered)))
    assert run.status == 1
    assert f"{original}: does not hold the stations" in run.out
