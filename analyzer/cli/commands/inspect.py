from pathlib import Path
from typing import Annotated, Any

import typer

from analyzer.errors import InputError


def _option(metavar: str, explanation: str) -> Any:
    return typer.Option(metavar=metavar, help=explanation, show_default=False)


def command(
    files: Annotated[list[Path], typer.Argument(help="Logs, tracks or station lists.")],
    csv: Annotated[bool, typer.Option("--csv", help="Print the readings as a plain log.")] = False,
    timezone: Annotated[
        str | None, _option("ZONE", "For times without a zone: Europe/Oslo.")
    ] = None,
    date: Annotated[str | None, _option("YYYY-MM-DD", "For times without a date.")] = None,
    date_order: Annotated[
        str | None, _option("ORDER", "day-first, month-first or year-first.")
    ] = None,
    clock_offset_s: Annotated[float | None, _option("S", "Added to the log's times.")] = None,
    track: Annotated[list[Path] | None, _option("FILE", "Positions by time. Repeatable.")] = None,
    track_timezone: Annotated[
        str | None, _option("ZONE", "For a track's times without one.")
    ] = None,
    track_gap_s: Annotated[float | None, _option("S", "A longer pause is a gap (15).")] = None,
    frequency_mhz: Annotated[float | None, _option("MHZ", "For a log without a channel.")] = None,
    bandwidth_mhz: Annotated[float | None, _option("MHZ", "For a log without one.")] = None,
    technology: Annotated[str | None, _option("LTE|NR", "For a log that does not say.")] = None,
    quantity: Annotated[
        str | None, _option("NAME", "ss_rsrp_dbm, rsrp_dbm, power_dbm or field_dbuv_m.")
    ] = None,
    level_unit: Annotated[
        str | None, _option("UNIT", "dBm, -dBm, dBuV, dBuV/m, V/m, mV/m or uV/m.")
    ] = None,
    level_offset_db: Annotated[float | None, _option("DB", "Added to a sweep to give dBm.")] = None,
    crs: Annotated[str | None, _option("EPSG:N", "For projected coordinates.")] = None,
    part: Annotated[str | None, _option("NAME", "The sheet, or the file in a zip.")] = None,
    column: Annotated[
        list[str] | None, _option("OURS=THEIRS", "Name a column: level=Signal. Repeatable.")
    ] = None,
) -> None:
    """Say what was understood of logs, tracks and station lists."""
    given = {key: value for key, value in locals().items() if value is not None}

    from analyzer.cli.inspection import inspect_files
    from analyzer.logs.options import LogOptions
    from analyzer.schema import check_settings

    settings = {key: value for key, value in given.items() if key in LogOptions.model_fields}
    options = check_settings(settings | {"columns": _columns(column or [])}, LogOptions, "inspect")
    inspect_files(files, track or [], options, as_csv=csv)


def _columns(pairs: list[str]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"--column {pair}: give our name and the file's, as in level=Signal.")
    return dict(pair.split("=", 1) for pair in pairs)
