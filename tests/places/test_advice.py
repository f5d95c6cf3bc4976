"""The answer advises only what can still help."""

import datetime

import analyzer
from analyzer.report.answer import answer_text, headline
from tests.agreements.texts import case_under
from tests.cases import DAY_1, live_days, station, write_case


def test_a_station_that_is_listed_is_not_to_be_added_to_the_list(tmp_path):
    stations = [station(inside_m=-2000), station(inside_m=2100, id="S2", country="NO")]
    findings = analyzer.analyze(write_case(tmp_path, live_days(field=60), stations=stations))
    lack = headline(findings)[2]
    assert "its country is not known. It is listed on both sides of the border" in lack
    assert "station list" not in lack


def test_nobody_is_sent_out_again_once_the_agreement_has_ended(tmp_path):
    ends = datetime.date(2020, 6, 30)
    logs = live_days(field=70, days=[DAY_1.replace("2026", "2020")])
    findings = analyzer.analyze(case_under(tmp_path, {"ends": ends}, logs))
    assert "drive there again" in headline(findings, ends)[2]
    said = answer_text(findings)
    assert "the agreement ended on 2020-06-30, so no new drive can count" in said
    assert "again" not in said.replace("against", "")
