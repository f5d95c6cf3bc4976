"""The form for an agreement."""

import datetime
import json
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyzer.case.agreement import built_in_agreements
from analyzer.web.models import Case, KeptFile
from analyzer.web.pages.forms.lists import RangesField, ranges_text
from analyzer.web.storage.agreements import agreement_of
from tests import cases
from tests.web.abroad import TYPED, new_case, parties, write_agreement
from tests.web.desk import content, words
from tests.web.pages import Shown, shown
from tests.web.running import named

pytestmark = pytest.mark.usefixtures("answers_only")

NEW, EDIT = "/agreements/new/", "/cases/1/agreement/"
BUILT_IN = built_in_agreements()["no-se-3600-2018"]
CLOCK = {"reply_days": "45", "reminder_days": "20", "silence_days": "65"}
SECOND = {"limit_2_distance_km": "6", "limit_2_dbuv_m": "29"}


def downloaded(desk, fields, address=NEW):
    return content(desk.admin.post(address, fields | {"do": "download"})).decode()


def levels():
    return [limit.dbuv_m for limit in agreement_of(Case.objects.get()).limits]


def test_every_field_reaches_the_file(desk):
    more = {"ends": "2030-12-31", "line": "coast", "propagation_model": "HCM", "note": "Draft"}
    more |= {"mcc_2": "901, 902", "pci_lte_1": "0-83", "clause": "5"}
    more |= {"reply_days": "30", "reminder_days": "10", "silence_days": "50"}
    conditions = {"synchronised": "False", "party": "2", "technology": "LTE"}
    conditions |= {"block_mhz": "3400 - 3450.5", "preferential_pci": "True"}
    more |= SECOND | {f"limit_2_{key}": value for key, value in conditions.items()}
    assert tomllib.loads(downloaded(desk, TYPED | more)) == {
        "format": 1,
        "name": "Made-up agreement of Westland and Eastland",
        "note": "Draft",
        "in_force": datetime.date(2020, 1, 1),
        "ends": datetime.date(2030, 12, 31),
        "band_mhz": [3400, 3800],
        "reference_bandwidth_mhz": 5,
        "time_percent": 10,
        "line": "coast",
        "propagation_model": "HCM",
        "parties": {"W": "Western Radio Office", "E": "Eastern Radio Office"},
        "countries": {"W": "Westland", "E": "Eastland"},
        "complaint": {"antenna_height_m": 3, "min_occasions": 2, "min_range_m": 100, "clause": "5"},
        "coordination": {"reply_days": 30, "reminder_days": 10, "silence_days": 50},
        "limits": [
            {"distance_km": 0, "dbuv_m": 41, "clause": "2a"},
            {
                "distance_km": 6,
                "dbuv_m": 29,
                "synchronised": False,
                "party": "E",
                "technology": "LTE",
                "block_mhz": [3400, 3450.5],
                "preferential_pci": True,
            },
        ],
        "pci": {"LTE": {"W": [[0, 83]]}, "NR": {"W": [[0, 167]], "E": [[168, 335], [400, 400]]}},
        "mcc": {"E": [901, 902]},
    }
    assert not KeptFile.objects.exists()


def test_the_command_line_takes_the_downloaded_agreement(desk, cli, tmp_path):
    text = downloaded(desk, TYPED | parties(("NO", "Norway"), ("SE", "Sweden")))
    path = cases.write_case(tmp_path, cases.two_days(), agreement="a.toml", synchronised=None)
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    finding = json.loads(cli("analyze", path, "--json").out)["findings"][0]
    assert finding["margin_db"] == pytest.approx(45 - 41, abs=0.05)


def test_an_agreement_gets_no_clock_until_one_is_typed(desk):
    new_case(desk)
    desk.do(EDIT, **shown(desk, EDIT) | {"name": "Renamed"})
    assert b"coordination" not in desk.get("/cases/1/agreement.toml")
    desk.do(EDIT, **shown(desk, EDIT) | CLOCK)
    assert b"silence_days = 65" in desk.get("/cases/1/agreement.toml")


def test_a_new_agreement_has_no_figure_filled_in(desk):
    filled = {name for name, value in shown(desk, NEW).items() if value}
    assert filled == {"csrfmiddlewaretoken", "line"}


@pytest.mark.parametrize(
    ("fields", "name", "cause"),
    [
        ({"time_percent": "60"}, "time_percent", "less than or equal to 50"),
        ({"ends": "2019-12-31"}, "ends", "ends before"),
        ({"band_mhz": "3800-3400"}, "band_mhz", "lowest and highest"),
        ({"code_2": "W"}, "code_2", "different codes"),
        ({"min_occasions": "0"}, "min_occasions", "greater than or equal to 1"),
        (CLOCK | {"silence_days": "0"}, "silence_days", "greater than or equal to 1"),
        (CLOCK | {"silence_days": ""}, "silence_days", "all three, or none"),
        ({"pci_nr_2": "160-335"}, "pci_nr_2", "overlap"),
        ({"pci_lte_1": "0-1.5"}, "pci_lte_1", "whole numbers"),
        ({"mcc_1": "two"}, "mcc_1", "Write numbers"),
        ({"limit_1_dbuv_m": "nan"}, "limit_1_dbuv_m", "Enter a number"),
        ({"limit_3_distance_km": "6", "limit_3_dbuv_m": ""}, "limit_3_dbuv_m", "Fill this in"),
        (SECOND | {"limit_2_distance_km": "201"}, "limit_2_distance_km", "equal to 200"),
        (SECOND | {"limit_2_block_mhz": "3500"}, "limit_2_block_mhz", "one block"),
        ({"limit_3_distance_km": "0", "limit_3_dbuv_m": "9"}, "limits", "Limits 1 and 3 have"),
        ({key: "" for key in TYPED if "limit" in key}, "limits", "at least one limit"),
    ],
)
def test_a_fault_stands_at_its_field_and_nothing_typed_is_lost(desk, fields, name, cause):
    refused = desk.admin.post(NEW, TYPED | fields)
    assert refused.status_code == 400
    assert list(refused.context["form"].errors) == [name]
    assert cause in words(refused)
    assert (TYPED | fields).items() <= Shown(refused).values.items()


def test_adding_a_limit_needs_no_script_and_saves_nothing(desk):
    page = desk.admin.post(NEW, {"name": "Half done", "limit_1_dbuv_m": "41", "do": "more"})
    values = Shown(page).values
    assert page.status_code == 200
    assert (values["name"], values["limit_1_dbuv_m"]) == ("Half done", "41")
    assert ("limit_2_dbuv_m" in values, "limit_3_dbuv_m" in values) == (True, False)
    assert not KeptFile.objects.exists()


def test_the_built_in_agreement_passes_through_the_form_whole(desk):
    address = f"{NEW}?from=no-se-3600-2018"
    ours = tomllib.loads(downloaded(desk, shown(desk, address), address))
    defaults = {"line": "border", "propagation_model": "ITU-R P.452"}
    assert ours == tomllib.loads(BUILT_IN.read_text(encoding="utf-8")) | defaults


def test_a_copy_for_other_parties_takes_their_border(desk):
    address = f"{NEW}?from=no-se-3600-2018"
    fields = shown(desk, address) | parties(("F", "France"), ("AND", "Andorra"))
    assert tomllib.loads(downloaded(desk, fields, address))["border"] == "ad-fr"


def test_an_uploaded_agreement_that_is_not_changed_keeps_its_bytes(desk):
    text = BUILT_IN.read_bytes().replace(b"dbuv_m = 32", b"dbuv_m = 40  # ours")
    filled = desk.do(NEW, file=named("a.toml", text)).url
    address = desk.do(filled, **shown(desk, filled)).url
    direction = f"{address.partition('=')[2]} SE"
    desk.do(address, title="Ours", direction=direction, regime="synchronised")
    assert desk.get("/cases/1/agreement.toml") == text


def test_a_faulty_file_is_refused_by_its_own_name(desk):
    refused = desk.admin.post(NEW, {"file": named("ours.toml", "format = 1\nnam = 'x'")})
    assert "ours.toml: unknown key nam. Did you mean name?" in words(refused)
    key = KeptFile.objects.get().sha256
    for address in (f"{NEW}?from={key}", f"/cases/new/?agreement={key}", f"{NEW}?from=x"):
        assert desk.admin.get(address).status_code == 404


def test_an_agreement_is_offered_before_it_has_a_case_and_after(desk):
    write_agreement(desk)
    assert "Eastland Written by you, and in no case" in desk.read("/cases/new/")
    new_case(desk)
    assert "Eastland Of the case “Abroad”" in desk.read(NEW, desk.user("two", "administrator"))


@pytest.mark.parametrize("make", [new_case, lambda desk: desk.new_case()], ids=["own", "built-in"])
def test_pages_that_are_saved_untouched_change_nothing(desk, make):
    case = make(desk)
    files = list(case.attachments.values_list())
    for page in (EDIT, "/cases/1/setup/"):
        desk.do(page, **shown(desk, page))
    after = Case.objects.get()
    assert (after.settings, after.version) == (case.settings, case.version)
    assert list(after.attachments.values_list()) == files


def test_an_edit_changes_the_findings_and_the_audit_log_and_no_filing(desk):
    case = desk.supported_case()
    filing = desk.file(case)
    filed = [desk.filed(filing, name) for name in ("report.pdf", "evidence.zip")]
    desk.do(EDIT, **shown(desk, EDIT) | {"limit_2_dbuv_m": "50"})
    desk.work()
    assert not desk.summary(case)["complaint_supported"]
    assert [desk.filed(filing, name) for name in ("report.pdf", "evidence.zip")] == filed
    before, after = desk.read("/audit/?q=changed+agreement").split("→", 1)
    assert ('"dbuv_m": 50' in before, '"dbuv_m": 50' in after) == (False, True)


def test_a_stale_page_keeps_the_others_limits(desk):
    new_case(desk)
    old = shown(desk, EDIT)
    desk.do(EDIT, **old | SECOND)
    desk.do(EDIT, **old | {"name": "Renamed"})
    assert (agreement_of(Case.objects.get()).name, levels()) == ("Renamed", [41, 29])
    assert "Someone else had changed “Limits”" in desk.read("/cases/1/")


def test_two_changes_of_the_limits_are_refused_once_also_after_adding_a_row(desk):
    new_case(desk)
    old = shown(desk, EDIT)
    desk.do(EDIT, **old | {"limit_1_dbuv_m": "42"})
    longer = Shown(desk.admin.post(EDIT, old | {"do": "more"})).values
    refused = desk.admin.post(EDIT, longer | SECOND)
    assert "Someone else has changed this" in words(refused)
    assert levels() == [42]
    desk.do(EDIT, **Shown(refused).values)
    assert levels() == [41, 29]


def test_a_stale_set_up_does_not_bring_the_old_agreement_back(desk):
    new_case(desk)
    old = shown(desk, "/cases/1/setup/")
    desk.do(EDIT, **shown(desk, EDIT) | SECOND)
    desk.do("/cases/1/setup/", **old | {"title": "Renamed"})
    assert levels() == [41, 29]


def test_an_edit_that_brings_regimes_is_saved_with_the_answer_and_not_before(desk):
    new_case(desk)
    regimes = {"limit_1_synchronised": "False", "limit_2_synchronised": "True"}
    address = desk.do(EDIT, **shown(desk, EDIT) | SECOND | regimes).url
    assert "The agreement has both regimes" in desk.read(address)
    assert levels() == [41]
    desk.do(address, **shown(desk, address) | {"regime": "synchronised"})
    assert (levels(), Case.objects.get().settings["synchronised"]) == ([41, 29], True)

    desk.do(EDIT, **shown(desk, EDIT) | dict.fromkeys(regimes, ""))
    assert "synchronised" not in Case.objects.get().settings


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.integers(0, 10**7).map(lambda x: x / 100), min_size=2, max_size=2)))
def test_ranges_are_read_back_as_they_are_shown(ranges):
    assert RangesField("").clean(ranges_text(ranges)) == ranges
