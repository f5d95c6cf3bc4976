import hashlib
import io
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pypdf
import pytest

import analyzer
from analyzer.errors import InputError
from analyzer.report.pdf import render_report
from analyzer.report.pdf.listed import emission_bandwidth
from tests.cases import (
    DAY_1,
    DAY_2,
    DAY_3,
    as_quantity,
    drive,
    every,
    live_days,
    one_receiver,
    station,
    two_days,
    write_case,
)
from tests.report import scenarios
from tests.report.reading import DATE, layout_faults, pages, report_of, text


def test_the_first_page_is_a_letter_with_its_reservations(rendered):
    first = pages(rendered(scenarios.supported))[0]
    for expected in (
        "Report of harmful interference",
        "From Norwegian Communications Authority (Nkom)",
        "To Swedish Post and Telecom Authority (PTS)",
        "1 June 2026",
        "support a complaint against Sweden",
        "13.0 dB over 32",
        "about 50 m inside Norway",
        "PCI set alone",
        "harmful is the statement of Norwegian Communications Authority",
        "Action requested",
    ):
        assert expected in first
    assert "MADE-UP" not in first


def test_the_form_has_items_a_to_x_and_says_what_is_not_provided(rendered):
    form = pages(rendered(scenarios.supported))[1]
    assert re.findall(r" ([a-x]) [A-Z][a-z]", form) == list("abcdefghijklmnopqrstuvwx")
    assert form.count("not provided") == 14 + 2  # j to w, the bandwidth and the polarisation
    assert "45.0 dB(µV/m)/5 MHz, 2026-05-06 08:00 UTC" in form
    assert "W7W (assumed)" in form


def test_a_stated_class_of_emission_is_not_called_assumed(tmp_path):
    case = scenarios.supported(tmp_path, report={"emission_class": "98M3G7W"})
    form = pages(report_of(case))[1]
    assert "Class of emission 98M3G7W d" in form


@pytest.mark.parametrize(
    ("mhz", "code"),
    [(20, "20M0"), (98.28, "98M3"), (100, "100M"), (5, "5M00"), (99.96, "100M"), (0.2, "200K")],
)
def test_a_bandwidth_is_written_as_in_an_emission_designator(mhz, code):
    assert emission_bandwidth(mhz) == code


def test_each_interfering_cell_has_a_form_and_a_domestic_one_has_none(tmp_path):
    logs = [log for pci in (200, 201, 100) for log in two_days(pci=pci)]
    forms = re.findall(r"Form \d of 2: NR PCI (\d+)", text(report_of(write_case(tmp_path, logs))))
    assert sorted(forms) == ["200", "201"]


def test_band_power_is_not_given_a_class_or_the_receivers_bandwidth(rendered):
    form = pages(rendered(scenarios.band_power))[1]
    assert (
        "c Class of emission not provided d Bandwidth (measured or estimated) not provided" in form
    )
    assert "declared in the case" in form


@pytest.mark.parametrize(
    ("scenario", "cause", "unmet"),
    [
        (scenarios.one_occasion, "not yet on two occasions", "1 (2026-05-04) Not met"),
        (scenarios.far_from_the_border, "9,000 m from the border", "counts Not met"),
        (scenarios.wrong_height, "No drive in the band had its antenna at 3 m", "1.5 m Not met"),
        (scenarios.too_short, "100 m along the line", "too short Not met"),
        (scenarios.domestic, "Norway's own", "Norway (basis: station list) Not met"),
        (scenarios.coordinated, "is coordinated", "coordinated Not met"),
    ],
)
def test_without_a_complaint_it_is_a_measurement_report(rendered, scenario, cause, unmet):
    first, *others = pages(rendered(scenario))
    assert "Measurement report" in first
    assert cause in first.partition("What is missing")[2]
    assert unmet in others[0]
    assert not re.search("harmful|Appendix 10|Action requested", " ".join([first, *others]))


def test_a_screening_never_reads_as_a_complaint(tmp_path):
    first, second, *_ = pages(report_of(scenarios.wrong_height(tmp_path), screening=True))
    assert "Measurement report Screening only" in first
    assert "1.5 m Not met" in second


def test_an_excluded_drive_is_printed_with_its_reason(rendered):
    assert "Excluded: The mast had sagged." in text(rendered(scenarios.all_excluded))


def test_the_6_km_line_is_named_with_its_own_limit(rendered):
    pdf = rendered(scenarios.synchronised)
    assert "about 6,200 m inside Norway" in pages(pdf)[0]
    assert "the limit is 49 (clause 2.3)" in text(pdf)
    assert "Chainage along the 6 km line" in text(pdf)


def test_a_prediction_without_terrain_says_so(rendered):
    words = text(rendered(scenarios.synchronised))
    assert "over a smooth earth" in words
    assert "Lbfsg" in words


def test_an_agreed_level_is_not_passed_off_as_the_agreements(tmp_path):
    stations = [station(coordination="coordinated", agreed_dbuv_m=40)]
    words = text(report_of(write_case(tmp_path, two_days(), stations=stations)))
    assert "the limit is 40 (as agreed for this station)" in words


def test_a_finding_that_depends_on_the_method_is_owned_up_to_on_the_first_page(tmp_path):
    same_day = [drive(DAY_1), drive(DAY_1.replace("T08", "T18"))]
    pdf = report_of(write_case(tmp_path, same_day))
    assert re.search(r"was tried: 0 of \d", pages(pdf)[0])
    assert "24 h between occasions: too few readings or occasions" in text(pdf)


def test_of_many_occasions_those_that_decide_are_shown(rendered):
    assert "Highest of 45: 38.0, 38.0, 38.0, 38.0" in text(rendered(scenarios.many_occasions))


def test_a_large_case_has_a_short_body_and_a_whole_form_for_every_cell(rendered):
    every_page = pages(rendered(scenarios.many_cells))
    (annex,) = (n for n, page in enumerate(every_page) if "Annex: the other forms" in page)
    assert annex <= 16
    assert "summarised as stretches" in " ".join(every_page[:annex])
    forms = {
        int(title[1]): re.findall(r" ([a-x]) [A-Z][a-z]", page)
        for page in every_page
        if (title := re.search(r"Form \d+ of 40: NR PCI (\d+)", page))
    }
    assert forms == {pci: list("abcdefghijklmnopqrstuvwx") for pci in range(336, 376)}
    assert "Form 40 of 40" in every_page[-1]


def test_an_excess_by_a_hair_shows_in_the_figures_and_is_owned_up_to(tmp_path):
    pdf = report_of(write_case(tmp_path, two_days(field=32.02)))
    first, form, conditions, *_ = pages(pdf)
    for page in (first, form, conditions):
        assert "uncertainty of 4 dB, with fading over three segments searched, could" in page
    assert re.search(r"32\.0[23], 32\.0[23] dB\S+ MHz; the limit is 32 ", conditions)


def test_a_clear_excess_is_not_called_uncertain(rendered):
    assert "uncertainty" not in " ".join(pages(rendered(scenarios.supported))[:2])


def test_the_first_page_gives_the_votes_whole_range_of_depth_and_any_excluded_drive(tmp_path):
    logs = [*two_days(inside_m=np.linspace(100, 300, 101)), drive(DAY_3)]
    drive_of = {"antenna_height_m": 3, "antenna_gain_dbi": 0}
    drives = [
        drive_of | {"files": ["logs/0.csv", "logs/1.csv"]},
        drive_of | {"files": "logs/2.csv", "exclude": "Loose cable"},
    ]
    first = pages(report_of(write_case(tmp_path, logs, drives=drives)))[0]
    assert "about 100 to 300 m inside Norway" in first
    assert "lists one excluded drive" in first


def test_the_form_says_on_how_many_occasions_the_limit_was_kept(tmp_path):
    form = pages(report_of(write_case(tmp_path, [*two_days(), drive(DAY_3, field=20)])))[1]
    assert "above it on 2 of 3 occasions" in form


def test_a_pci_that_two_stations_use_is_two_cells_and_no_bystander_is_accused(tmp_path):
    far = [drive(day.replace("T08", "T09"), every(4, 15_000, 15_400)) for day in (DAY_1, DAY_2)]
    logs = [*two_days(), *two_days(pci=201, field=20), *far]
    stations = [station(), station(id="S1b", pci=201), station(15_200, id="S2")]
    pdf = report_of(write_case(tmp_path, logs, stations=stations))
    assert "Two cells in Sweden exceeded" in pages(pdf)[0]
    assert "S1 and" not in pages(pdf)[0]
    assert sorted(re.findall(r"Form \d of 2: .{22}, station (S\d)", text(pdf))) == ["S1", "S2"]


def test_band_power_is_not_called_a_cell_and_its_bandwidth_is_printed(rendered):
    assert "One source in Sweden" in pages(rendered(scenarios.band_power))[0]
    assert "bandwidth 100 MHz" in text(rendered(scenarios.band_power))


def test_a_level_near_the_noise_is_not_said_to_be_under_the_limit(tmp_path):
    logs = [as_quantity(log.drop(columns="pci"), "power_dbm", -80.0) for log in two_days()]
    meter = {"bandwidth_mhz": 100, "noise_floor_dbm": -82, "source": "SE"}
    conditions = pages(report_of(write_case(tmp_path, logs, equipment=meter)))[1]
    assert conditions.count("may be noise") == 2


def test_a_coordination_that_does_not_allow_the_level_is_not_said_to(tmp_path):
    stations = [station(coordination="coordinated", agreed_dbuv_m=40)]
    conditions = pages(report_of(write_case(tmp_path, [drive(DAY_1)], stations=stations)))[1]
    assert "Recorded as: coordinated Met" in conditions


def test_each_input_is_listed_with_its_sha_256(tmp_path):
    words = text(report_of(scenarios.supported(tmp_path)))
    for name in ("case.toml", "line.geojson", "logs/0.csv", "logs/1.csv"):
        assert f"{name} {hashlib.sha256((tmp_path / name).read_bytes()).hexdigest()}" in words


def test_a_log_that_changed_since_the_analysis_is_not_vouched_for(tmp_path):
    findings = analyzer.analyze(scenarios.supported(tmp_path))
    (tmp_path / "logs" / "0.csv").write_text("other")
    with pytest.raises(InputError, match=r"0\.csv: has changed"):
        render_report(findings)


def test_a_file_whose_hash_is_given_is_not_opened(tmp_path):
    findings = analyzer.analyze(scenarios.supported(tmp_path))
    log = tmp_path / "logs" / "0.csv"
    log.unlink()
    assert "ab" * 32 in text(render_report(findings, hashes={log: "ab" * 32}))


def test_the_same_inputs_give_the_same_bytes_wherever_they_lie(tmp_path, monkeypatch):
    def case_with_a_warning_that_names_a_file(folder):
        return write_case(folder, two_days(), stations=[station(remark="new", inside_m=-900)])

    here = report_of(case_with_a_warning_that_names_a_file(tmp_path / "first place"))
    monkeypatch.chdir(case_with_a_warning_that_names_a_file(tmp_path / "b").parent)
    assert report_of(Path("case.toml")) == here
    assert report_of(Path("../b/case.toml")) == here
    assert "first place" not in text(here)


def test_a_note_that_holds_a_path_is_printed_without_it(tmp_path):
    findings = analyzer.analyze(scenarios.supported(tmp_path))
    notes = (f"{tmp_path / 'case.toml'}: look.", f"See {tmp_path / 'other.csv'}.")
    words = text(render_report(type(findings)(**vars(findings) | {"warnings": notes})))
    assert "• case.toml: look. • See other.csv." in words


def test_reports_written_at_once_do_not_mix(tmp_path):
    cases = [
        write_case(tmp_path / name, [drive(DAY_2)], report={"contact": name})
        for name in ("Áŋ", "Øž", "Ǩǯ")
    ]
    findings = [analyzer.analyze(case) for case in cases] * 2
    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(lambda x: render_report(x, date=DATE), findings))
    assert together == [render_report(x, date=DATE) for x in findings[:3]] * 2


def test_a_users_own_agreement_reads_in_its_own_terms(shared):
    pdf = report_of(shared / "cases" / "south-bend" / "case.toml")
    words = text(pdf)
    assert "1.5 m above the ground 1.5 m Met" in words
    assert {"LTE PCI 14"} <= set(re.findall(r"Form \d of \d: (LTE PCI \d+)", words))
    assert not re.search(
        r"Norw|Swed|Nkom|clause|\b3 m\b|OpenStreetMap", words.split("Assumptions")[0]
    )
    assert layout_faults(pdf) == []


def test_the_first_sentence_says_firm_or_not_and_the_doubts_follow_in_its_type(tmp_path, rendered):
    assert (
        "Sweden, and it is firm." in pages(report_of(write_case(tmp_path, live_days(mcc=240))))[0]
    )
    pdf, sizes = rendered(scenarios.supported), {}
    assert re.search(r"but it is not firm\. • Origin \(NR PCI 200.*PCI sets alone", pages(pdf)[0])
    pypdf.PdfReader(io.BytesIO(pdf)).pages[0].extract_text(
        visitor_text=lambda words, *where: sizes.update({words: where[-1]})
    )
    assert (
        len({size for words, size in sizes.items() if re.search(r"not firm|Origin \(", words)}) == 1
    )


def test_a_pci_alone_does_not_meet_the_condition_of_origin(tmp_path, rendered):
    assert "(basis: PCI set alone) Not proved" in text(rendered(scenarios.supported))
    assert "(basis: decoded MCC) Met" in text(report_of(write_case(tmp_path, live_days(mcc=240))))


def test_the_report_names_the_road_converts_one_reading_and_states_the_floor(tmp_path):
    equipment = {"antenna_gain_dbi": 5, "cable_loss_db": 2, "noise_floor_dbm": -145}
    stations = [station(frequency_mhz=3620)]
    words = text(
        report_of(write_case(tmp_path, two_days(), equipment=equipment, stations=stations))
    )
    for expected in (
        "of the road 50 m from the border, from 59.0",
        "SS-RSRP as logged, dBm −125.48 From dBm to dB(µV) at 50 Ω +106.99 Antenna factor +36.36",
        "Cable loss less preamplifier gain +2.00 From one subcarrier to full load in 5 MHz +22.14",
        "Field strength, dB(µV/m)/5 MHz 42.01",
        "The receiver's floor, as stated, is 22.5 dB(µV/m)/5 MHz",
        "3600 MHz (the SSB, as logged; the channel's centre is 3620 MHz as listed)",
        "scaled from the power of one subcarrier to that of the channel at full load",
        "predicted mean (clause 2.2)",
        "measured median (clause 3.1)",
    ):
        assert expected in words


def test_advice_for_the_sender_is_not_printed_for_the_recipient(tmp_path):
    findings = analyzer.analyze(write_case(tmp_path, two_days(bandwidth_mhz=33)))
    assert "Check bandwidth_mhz" in " ".join(findings.warnings)
    words = text(render_report(findings))
    assert "so 100 MHz was used." in words
    assert not re.search("Check bandwidth|Decode its|Drive it again", words)


def test_a_measurement_report_lists_the_blind_spots(rendered):
    assert "one cell a scan on 3600 MHz" in pages(rendered(scenarios.domestic))[0]


def test_a_cell_that_was_never_heard_is_not_said_to_need_no_reduction(tmp_path):
    logs = one_receiver(two_days(pci=100, field=70), [log[::20] for log in two_days(field=55)])
    words = text(report_of(write_case(tmp_path, logs, stations=[station()])))
    assert re.search(r"S1 NR 3600 PCI 200 n\.d\. [\d. –to]+ not heard", words)
