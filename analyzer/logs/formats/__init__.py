"""One file a format. A new CSV dialect is a declaration there, and an entry here."""

from analyzer.logs.formats import (
    field_meter,
    gnettrack,
    nemo_csv,
    network_survey,
    numbered,
    opencellid,
    qualipoc,
    romes,
    sigcap,
    tems,
    towercollector,
    xcal,
)

DIALECTS = (
    sigcap.SIGCAP,
    sigcap.SIGCAP_WIDE,
    romes.ROMES_NR,
    romes.ROMES_LTE,
    qualipoc.QUALIPOC,
    nemo_csv.NEMO_CSV,
    nemo_csv.NEMO_ANALYZE,
    tems.TEMS,
    tems.TEMS_LTE,
    xcal.XCAL,
    gnettrack.GNETTRACK,
    network_survey.NETWORK_SURVEY,
    towercollector.TOWERCOLLECTOR,
    opencellid.OPENCELLID,
    field_meter.EXPOM,
    field_meter.BAND_COLUMNS,
    numbered.NUMBERED,
)
"""The first that fits is taken. A table that fits none is read by `plain.COMMON`."""
