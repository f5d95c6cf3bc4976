import pytest

from analyzer.logs import is_track
from tests.logs.helpers import (
    FIXTURES,
    HEADER,
    gga,
    gpx,
    read,
    refusal,
    row,
    save,
    sentence,
    set_aside,
    stamp,
    table,
    usable,
)
from tests.logs.resaving import zipped


def levels(*seconds):
    return table(
        "time,frequency_mhz,pci,ss_rsrp_dbm", *(f"{stamp(s)},3600,200,-90" for s in seconds)
    )


def points(*seconds):
    return [(stamp(second), 59 + second / 10_000) for second in seconds]


def test_positions_are_interpolated_but_never_across_a_gap_or_beyond_an_end(tmp_path):
    log = read(tmp_path, levels(0, 3, 12, 40, 72, 73), [gpx(points(2, 12, 72))])
    assert list(usable(log)["lat"]) == pytest.approx([59.0003, 59.0012, 59.0072])
    assert set_aside(log) == {2: "outside the track", 5: "gap in the track", 7: "outside the track"}


def test_a_break_between_segments_is_a_gap_however_short(tmp_path):
    log = read(tmp_path, levels(1, 3, 5), [gpx(points(0, 2), points(4, 6))])
    assert set_aside(log) == {3: "gap in the track"}


def test_a_sparse_track_needs_its_gap_stated(tmp_path):
    track = gpx(points(0, 30, 60))
    assert refusal(tmp_path, levels(10), [track]).setting == "track_gap_s"
    assert usable(read(tmp_path, levels(10), [track], track_gap_s=30))["lat"][0] == pytest.approx(
        59.001
    )


def test_no_overlap_is_refused_with_both_ranges(tmp_path):
    message = str(refusal(tmp_path, levels(100, 110), [gpx(points(0, 9))]))
    assert all(stamp(second) in message for second in (100, 110, 0, 9))


def test_the_clock_offset_moves_the_log_and_not_the_track(tmp_path):
    log = read(tmp_path, levels(100), [gpx(points(0, 9))], clock_offset_s=-95)
    assert usable(log)["lat"][0] == pytest.approx(59.0005)


def test_each_reading_takes_the_track_of_its_time(tmp_path):
    log = read(
        tmp_path, levels(1, 101), [gpx(points(100, 102)), gpx(points(0, 2)), gpx(points(900))]
    )
    assert list(usable(log)["lat"]) == pytest.approx([59.0001, 59.0101])


def test_two_cars_tracks_at_one_time_are_refused(tmp_path):
    other = gpx([(stamp(0), 60), (stamp(2), 60)])
    assert "somewhere else" in str(refusal(tmp_path, levels(1), [gpx(points(0, 2)), other]))


def test_a_log_with_positions_of_its_own_keeps_them(tmp_path):
    log = read(
        tmp_path,
        table(HEADER, row(0, lat=58), row(1, lat=""), row(50, lat="")),
        [gpx(points(0, 2))],
    )
    assert list(usable(log)["lat"]) == pytest.approx([58, 59.0001])
    assert set_aside(log) == {4: "no position"}


def test_a_track_one_gps_rollover_early_is_corrected_and_flagged(tmp_path):
    log = read(tmp_path, levels(1), [gpx(points(0, 2)).replace("2026-05-04", "2006-09-18")])
    assert usable(log)["lat"][0] == pytest.approx(59.0001)
    assert "rollover" in log.warnings[0]


def test_a_track_without_dates_is_in_local_time_whatever_it_says(tmp_path):
    track = gpx(points(0, 2)).replace("2026-05-04T08", "T10")
    assert refusal(tmp_path, levels(1), [track], date="2026-05-04").setting == "timezone"
    log = read(tmp_path, levels(1), [track], date="2026-05-04", timezone="Europe/Oslo")
    assert usable(log)["lat"][0] == pytest.approx(59.0001)


def test_a_track_may_keep_another_zone_than_its_log(tmp_path):
    log = levels(1).replace("T08", " 10").replace("Z", "")
    found = read(
        tmp_path,
        log,
        [gpx(points(0, 2)).replace("Z", "")],
        timezone="Europe/Oslo",
        track_timezone="UTC",
    )
    assert usable(found)["lat"][0] == pytest.approx(59.0001)


def test_a_track_cut_off_gives_up_its_whole_points(tmp_path):
    log = read(tmp_path, levels(1, 3), [gpx(points(0, 2, 4))[:-45]])
    assert set_aside(log) == {3: "outside the track"}
    assert "cut off" in log.warnings[0]


@pytest.mark.parametrize("name", ["track.gpx", "track.nmea", "track.kml"])
def test_only_true_fixes_are_in_a_track(name, tmp_path):
    content = (FIXTURES / name).read_bytes()
    log = read(tmp_path, levels(0, 2, 3), [content])
    assert list(usable(log)["lat"]) == pytest.approx([59, 59.0002])
    assert set_aside(log) == {4: "outside the track"}
    assert is_track(save(tmp_path, content, "any.csv"))
    assert not is_track(save(tmp_path, levels(0), name))


def test_gga_sentences_alone_need_a_date(tmp_path):
    track = table(gga(0), gga(2))
    assert refusal(tmp_path, levels(1), [track]).setting == "date"
    zda = table(sentence("GPZDA,080002,04,05,2026,00,00"))
    for log in (
        read(tmp_path, levels(1), [zda + track]),
        read(tmp_path, levels(1), [track + zda]),
        read(tmp_path, levels(1), [table(*(f"NMEA,{gga(s)},177788160{s}000" for s in (0, 2)))]),
        read(tmp_path, levels(1), [track], date="2026-05-04", timezone="Europe/Oslo"),
    ):
        assert usable(log)["lat"][0] == pytest.approx(59.0001)


def test_a_table_of_positions_is_a_track_too(tmp_path):
    track = table("time,lat,lon", *(f"{time},{lat},11.4" for time, lat in points(0, 2)))
    assert usable(read(tmp_path, levels(1), [track]))["lat"][0] == pytest.approx(59.0001)


def zoneless(*hours):
    """Three points in each of those hours, which lie one degree apart."""
    rows = (f"2026-05-04 {h:02}:00:0{s},{50 + h},11.4" for h in hours for s in range(3))
    return table("time,lat,lon", *rows)


@pytest.mark.parametrize(("hour", "zone"), [(8, "UTC"), (10, "Europe/Oslo")])
@pytest.mark.parametrize("options", [{}, {"timezone": "Europe/Oslo"}])
def test_a_track_without_a_zone_that_fits_in_one_zone_alone_is_read_so(
    hour, zone, options, tmp_path
):
    log = read(tmp_path, levels(1), [zoneless(hour)], **options)
    assert usable(log)["lat"][0] == 50 + hour
    assert f"were taken as {zone}" in log.warnings[0]


@pytest.mark.parametrize("tracks", [[zoneless(8, 10)], [zoneless(8), zoneless(10)]])
def test_a_track_that_fits_in_two_zones_is_asked_about(tracks, tmp_path):
    assert refusal(tmp_path, levels(1), tracks, timezone="Europe/Oslo").setting == "track_timezone"
    assert usable(read(tmp_path, levels(1), tracks, track_timezone="UTC"))["lat"][0] == 58


def test_kml_placemarks_with_times_are_a_track_and_their_levels_are_not_lost_in_silence(tmp_path):
    marks = "".join(
        f"<Placemark><description>RSRP -90</description><TimeStamp><when>{time}</when></TimeStamp>"
        f"<Point><coordinates>11.4,{lat},0</coordinates></Point></Placemark>"
        for time, lat in points(0, 2)
    )
    log = read(tmp_path, levels(1), [zipped(doc=f"<kml>{marks}</kml>")])
    assert usable(log)["lat"][0] == pytest.approx(59.0001)
    assert "also holds what looks like levels" in log.warnings[0]


def test_kml_times_and_positions_are_never_paired_by_guess(tmp_path):
    track = (FIXTURES / "track.kml").read_text().replace("<gx:coord>11.4 59.0 60</gx:coord>", "")
    assert "3 times and 2 positions" in str(refusal(tmp_path, levels(1), [track]))
