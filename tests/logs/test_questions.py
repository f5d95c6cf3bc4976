"""What a file leaves open is asked, and the answer settles it."""

import pytest

from tests.logs.helpers import HEADER, read, refusal, row, stamp, table, usable

PLACE = f"{stamp(0)},59,11.4"

QUESTIONS = {
    "no zone": (
        table(HEADER, row(0).replace("Z", "")),
        "timezone",
        "Europe/Oslo",
        "time",
        "2026-05-04 06:00:00+00:00",
    ),
    "day or month": (
        table(HEADER, "03/04/2026 08:00:00Z,59,11.4,3600,1,-90"),
        "date_order",
        "month-first",
        "time",
        "2026-03-04 08:00:00+00:00",
    ),
    "no date": (
        table(HEADER, "08:00:00+00:00,59,11.4,3600,1,-90"),
        "date",
        "2026-05-04",
        "time",
        "2026-05-04 08:00:00+00:00",
    ),
    "rollover": (
        table(HEADER, "2006-09-18T08:00:00Z,59,11.4,3600,1,-90"),
        "clock_offset_s",
        619315200,
        "time",
        "2026-05-04 08:00:00+00:00",
    ),
    "no channel": (
        table("time,lat,lon,pci,ss_rsrp_dbm", f"{PLACE},1,-90"),
        "frequency_mhz",
        3600,
        "frequency_mhz",
        "3600.0",
    ),
    "positive": (table(HEADER, row(0, 90)), "level_unit", "-dBm", "level", "-90.0"),
    "two levels": (
        table(f"{HEADER},RSRP", f"{row(0)},-70"),
        "columns.level",
        "ss_rsrp_dbm",
        "level",
        "-90.5",
    ),
    "one name twice": (table(f"{HEADER},pci", f"{row(0)},7"), "columns.pci", "#7 pci", "pci", "7"),
    "only CSI": (
        table(HEADER.replace("ss_", "csi_"), row(0)),
        "columns.level",
        "csi_rsrp_dbm",
        "level",
        "-90.5",
    ),
    "unknown name": (
        table(HEADER.replace("time", "when"), row(0)),
        "columns.time",
        "when",
        "time",
        "2026-05-04 08:00:00+00:00",
    ),
    "level of what": (
        table(HEADER.replace("ss_rsrp_dbm", "Level"), row(0)),
        "quantity",
        "ss_rsrp_dbm",
        "technology",
        "NR",
    ),
    "RSRP of what": (
        table(HEADER.replace("ss_", ""), row(0, pci=900)),
        "technology",
        "NR",
        "quantity",
        "ss_rsrp_dbm",
    ),
    "field in what": (
        table("time,lat,lon,freq,field", f"{PLACE},3600,0.1"),
        "level_unit",
        "V/m",
        "level",
        "100.0",
    ),
    "channel or kHz": (
        table("time,lat,lon,freq,ss_rsrp", f"{PLACE},640000,-90"),
        "columns.arfcn",
        "freq",
        "frequency_mhz",
        "3600.0",
    ),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_an_ambiguous_file_is_refused_until_one_setting_settles_it(name, tmp_path):
    content, setting, answer, column, expected = QUESTIONS[name]
    asked = refusal(tmp_path, content)
    key, _, role = setting.partition(".")
    assert asked.setting == setting
    assert not asked.choices or answer in asked.choices
    assert str(asked).startswith("log.csv")
    assert f"Add {key} = " in str(asked)
    assert ("--column " if role else f"--{key.replace('_', '-')} ") in str(asked)
    log = read(tmp_path, content, **{key: {role: answer} if role else answer})
    assert str(usable(log)[column][0]) == expected


def test_any_table_is_read_through_columns(tmp_path):
    content = table("Når;B;L;Celle;Styrke", f"{stamp(0)};59,5;11,4;7;-90")
    columns = {"time": "når", "lat": "B", "lon": "L", "pci": "Celle", "ss_rsrp_dbm": "Styrke"}
    log = read(tmp_path, content, columns=columns, frequency_mhz=3600)
    assert usable(log)[["lat", "pci", "technology", "level"]].values.tolist() == [
        [59.5, 7, "NR", -90]
    ]
    assert log.columns["level"] == "Styrke"


def test_a_misspelt_key_or_name_in_columns_is_refused(tmp_path):
    content = table(HEADER, row(0))
    assert 'no key "levle"' in str(refusal(tmp_path, content, columns={"levle": "pci"}))
    assert 'no column is called "Signal"' in str(
        refusal(tmp_path, content, columns={"level": "Signal"})
    )


def test_two_level_columns_that_never_meet_are_both_read(tmp_path):
    log = read(tmp_path, table(f"{HEADER},rsrp_dbm", f"{row(0)},", f"{row(1, '')},-70"))
    assert usable(log)[["technology", "level"]].values.tolist() == [["NR", -90.5], ["LTE", -70]]


@pytest.mark.parametrize(
    ("name", "value", "quantity", "level"),
    [
        ("power_dbm", "-60", "power_dbm", -60),
        ("Power (dBµV)", "46.99", "power_dbm", -60),
        ("field_dbuv_m", "5", "field_dbuv_m", 5),
        ("Level [dB(µV/m)]", "48", "field_dbuv_m", 48),
        ("E (V/m)", "0.001", "field_dbuv_m", 60),
        ("Field strength", "10 mV/m", "field_dbuv_m", 80),
    ],
)
def test_a_levels_unit_is_converted(name, value, quantity, level, tmp_path):
    found = usable(
        read(tmp_path, table(f"time,lat,lon,frequency_mhz,{name}", f"{PLACE},3600,{value}"))
    )
    assert found[["quantity", "level"]].values.tolist() == [[quantity, pytest.approx(level)]]


def test_rsrp_as_field_strength_is_not_taken_for_band_power(tmp_path):
    content = table(HEADER.replace("ss_rsrp_dbm", "SS-RSRP [dBuV/m]"), row(0, 40))
    for options in ({}, {"level_unit": "dBuV"}):
        assert "dBuV/m is not a unit of what it measures" in str(
            refusal(tmp_path, content, **options)
        )


@pytest.mark.parametrize(
    ("header", "options", "said"),
    [
        (HEADER.replace("ss_rsrp_dbm", "RSRP"), {}, "taken as LTE"),
        (HEADER.replace("ss_", "csi_"), {"columns": {"level": "csi_rsrp_dbm"}}, "not SS-RSRP"),
        (HEADER.replace("pci", "code"), {}, "name no cell"),
        (HEADER, {"frequency_mhz": 700}, "channels of its own"),
    ],
)
def test_what_was_assumed_is_said(header, options, said, tmp_path):
    assert said in read(tmp_path, table(header, row(0)), **options).warnings[0]
