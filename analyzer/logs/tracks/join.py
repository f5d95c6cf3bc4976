"""Give readings their positions from tracks, by time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analyzer.errors import InputError
from analyzer.logs.clock import GPS_ROLLOVER_US
from analyzer.logs.draft import Draft, Reason
from analyzer.logs.options import LogOptions
from analyzer.logs.tracks.track import Track, distance_m
from analyzer.tables.decoding import Text
from analyzer.tables.questions import question
from analyzer.tables.times import iso
from analyzer.tables.zones import SECOND_US

_SAME_CAR_M = 100


def join_tracks(
    text: Text, draft: Draft, tracks: Sequence[Track], options: LogOptions, *, required: bool
) -> None:
    """Place the readings that have no position. If `required`, the log has no other positions."""
    rows = np.flatnonzero(draft.usable & np.isnan(draft.lat))
    time = draft.time[rows]
    lat, lon = np.full(len(rows), np.nan), np.full(len(rows), np.nan)
    spanned = np.zeros(len(rows), bool)
    text.used |= {"track", "track_gap_s"}.union(*(track.used for track in tracks))
    overlapping = [found for track in tracks if (found := _overlapping(text, track, time))]
    for track in overlapping:
        text.warnings += track.warnings
        spanned |= track.spans(time)
        its_lat, its_lon = track.positions(time, options.track_gap_s)
        if (elsewhere := distance_m(lat, lon, its_lat, its_lon) > _SAME_CAR_M).sum() > len(
            rows
        ) / 20:
            raise InputError(
                f"{text.name}: at {iso(time[np.argmax(elsewhere)])}, {track.name} is "
                "somewhere else "
                "than another track. Give each car's logs and tracks as a drive of their own."
            )
        lat, lon = np.where(np.isnan(lat), its_lat, lat), np.where(np.isnan(lon), its_lon, lon)
        lat[elsewhere] = lon[elsewhere] = np.nan
    if required and not overlapping:
        ranges = "; ".join(
            f"{t.name} from {iso(t.time[0])} to {iso(t.time[-1])}" for t in tracks[:10]
        )
        raise InputError(
            f"{text.name}: does not overlap its track in time. The log runs from "
            f"{iso(time.min())} to "
            f"{iso(time.max())}, and {ranges}. Check that it is the right track, and the drive's "
            "timezone, track_timezone, date and clock_offset_s."
        )
    placed = ~np.isnan(lat)
    if required and 2 * placed.sum() < len(rows):
        _explain_loss(text, overlapping, placed, spanned, options)

    draft.lat, draft.lon = draft.lat.copy(), draft.lon.copy()
    draft.lat[rows], draft.lon[rows] = lat, lon
    draft.accuracy_m[rows] = np.nan
    in_gap = np.zeros(len(draft.line), bool)
    in_gap[rows] = spanned & ~placed
    draft.set_aside(in_gap, Reason.TRACK_GAP)
    draft.set_aside(np.isnan(draft.lat), Reason.OFF_TRACK if required else Reason.NO_POSITION)


def _overlapping(text: Text, track: Track, time: np.ndarray) -> Track | None:
    if track.spans(time).any():
        return track
    later = replace(track, time=track.time + GPS_ROLLOVER_US)
    if not later.spans(time).any():
        return None
    text.warnings.append(
        f"{track.name}: is dated {iso(track.time[0])}, exactly 1,024 weeks before {text.name} "
        "(a GPS week rollover). Its dates were corrected."
    )
    return later


def _explain_loss(
    text: Text,
    tracks: Sequence[Track],
    placed: np.ndarray,
    spanned: np.ndarray,
    options: LogOptions,
) -> None:
    """Most readings got no position: say why."""
    steps_s = np.concatenate([np.diff(track.time) for track in tracks]) / SECOND_US
    usual_s = float(np.median(steps_s)) if steps_s.size else 0
    if usual_s > options.track_gap_s and not placed.any():
        cause = (
            f"{text.name}: its track has a point only every {usual_s:.0f} s, which counts as a gap."
        )
        raise question(cause, "track_gap_s", int(usual_s * 1.5))
    text.warnings.append(
        f"{text.name}: only {placed.sum():,} of {len(placed):,} readings got a position: "
        f"{(~spanned).sum():,} lie outside the track's time, and the rest in gaps of over "
        f"{options.track_gap_s:g} s. Check timezone, clock_offset_s and track_gap_s."
    )
