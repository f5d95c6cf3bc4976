"""What an analysis gives: plain tables, from the readings to the verdicts.

Levels are in dB(µV/m) per the agreement's reference bandwidth. A cell is `technology`,
`frequency_mhz` and `pci`; in every table `pci` is -1 for band power, which names no cell.
"""

import datetime
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from analyzer.arrays import Floats
from analyzer.case.case import Case
from analyzer.compared import Comparison
from analyzer.geometry.roads import Roads

CELL = ["technology", "frequency_mhz", "pci"]
VERDICTS = ("exceeded", "exceeded_once", "insufficient", "within")
"""From the gravest to the mildest."""
PREDICTED = ["predicted_10_dbuv_m", "predicted_50_dbuv_m", "predicted_50_cluttered_dbuv_m"]


@dataclass(frozen=True)
class Input:
    """A file that the findings rest on."""

    role: str
    """case, agreement, border, stations, pattern, log, track, calibration, terrain, ..."""
    name: str
    path: Path
    _stamp: tuple[int, int] | None = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_stamp", self._stamp_now())

    def changed(self) -> bool:
        """Whether the file has been written or removed since the analysis took it up."""
        return self._stamp != self._stamp_now()

    def _stamp_now(self) -> tuple[int, int] | None:
        try:
            status = self.path.stat()
        except OSError:
            return None
        return status.st_size, status.st_mtime_ns


@dataclass(frozen=True, eq=False)
class Findings:
    case: Case
    screening: bool
    inputs: tuple[Input, ...]

    logs: pd.DataFrame
    """A row a log: `file`, `drive` (index into the case's drives), `format`, `total`, `used`,
    and the `start` and `end` of its readings."""

    readings: pd.DataFrame
    """Every reading, used or not: the columns that `read_log` gives, `drive`,
    `field_dbuv_m`, `noise_dbuv_m` (a stated floor), `depth_m` (inside the complainant), `line_km`,
    `chainage_m` (along that line), `standing` and `occasion` (0 where set aside). `set_aside` is
    missing for those used. The readings of a stop all have the position of its middle fix, and
    those of one channel have one frequency."""

    occasions: pd.DataFrame
    """`id` (from 1), `start`, `end`, `readings`. Those of one segment lie a long pause apart."""

    steps: pd.DataFrame
    """Where the receivers were: a row for each segment, occasion and `step` of road with a scan.
    `line_km`, `technology`, `frequency_mhz`, `segment`, `counts` (whether the occasion covers that
    segment), `road`, `occasion`, `scans`, `time` (the earliest), `drive`, the chainages `first_m`
    and `last_m`, and the `lat`, `lon` and `depth_m` of its first scan along the road."""

    votes: pd.DataFrame
    """The votes that have a level, one for each scan and cell: `step_row` (into `steps`), `pci`,
    `field_dbuv_m`, `length_m` (the road that it speaks for), `reading` (into `readings`), and
    `readings`, which is 1. The others are in `misses`."""

    segments: pd.DataFrame
    """Indexed by segment: `line_km`, `technology`, `frequency_mhz`, `road`, `road_start_m`,
    `road_end_m`, `road_m` (its length), `angle_deg` (to the border's course), `crosses` (it is too
    steep to count), `occasions` (how many cover it), `common_m` (border that those have in common),
    the chainages `start_m` and `end_m`, the `lat` and `lon` of its middle on the line, and the
    `road_lat`, `road_lon` and `depth_m` of its middle on the road. With no occasion, it is a scrap
    that was driven too briefly or too thinly, or only crosses."""

    findings: pd.DataFrame
    """A row for each segment and cell, indexed by finding: `segment` and its columns, `pci`,
    its `stretch`, `near` (as "3 km south-east of Halden") and `road_name`, which may be empty,
    `origin` (a party; missing if unknown), `origin_basis` (mcc, station, pci, declared, unknown),
    `origin_note` (a key of `analyzer.doubts`, or empty), `station` (id), `limit_dbuv_m`, `verdict`,
    `reason` (why insufficient, else empty), `margin_db`, `beyond_uncertainty`, `coordination` (the
    status in effect, else empty), `supports_complaint`, `firm`, `wrong_pci` (a foreign cell on the
    complainant's PCI set), `predicted_10_dbuv_m`, `predicted_50_dbuv_m`, and where the case has
    no clutter or land cover, `predicted_50_cluttered_dbuv_m` (on built-up ground)."""

    medians: pd.DataFrame
    """A row for each finding and occasion with votes in its segment: `finding`, `occasion`,
    `counts`, `median_dbuv_m` (its lower bound; NaN for not detected), `upper_dbuv_m` (infinite if
    unknown), `low_dbuv_m` (lower end of its 95 % interval), `votes`, `detected`, `measurements`
    (independent ones), `range_m`, `time` (the earliest), `depth_m` (mean), `receiver`,
    `limit_dbuv_m` (on that date), `excused` (coordinated that day, with no level on record),
    `uncertainty_db`, `above`, `within`, `held` (one held value decides it, so it does not count),
    and the figures that the doubts are raised on."""

    stretches: pd.DataFrame
    """Neighbouring findings of one cell on one road with the same outcome, gravest first, indexed
    by stretch (`findings.stretch`): the columns that they share (`line_km`, `road`, the cell,
    `origin`, `origin_basis`, `station`, `limit_dbuv_m`, `verdict`, `reason`, `coordination`,
    `supports_complaint`, `firm`, `wrong_pci`), `start_m`, `end_m`, `road_start_m`, `road_end_m`,
    `depth_m` (at the largest margin), `segments`, `min_margin_db`, `max_margin_db`,
    `max_median_dbuv_m`, `beyond_uncertainty` (in any segment), `lat`, `lon`, `near` and
    `road_name`."""

    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    credits: tuple[str, ...] = ()
    """For the outside data used: border, coast, terrain."""

    comparisons: tuple[Comparison, ...] = ()
    """Measured against predicted, for each cell with a known station."""

    robustness: pd.DataFrame | None = None
    """Only where asked for. A row for each finding that supports the complaint and each other
    choice of method: `finding`, `choice` (in words), `holds`, `margin_db` (under that choice)."""

    since: datetime.date | None = None
    """The day from which readings were judged, if one was asked for."""

    doubts: pd.DataFrame = field(default_factory=pd.DataFrame)
    """What could overturn the findings that support the complaint: `finding`, `kind`, `cause` (a
    key of `analyzer.doubts`), `text`, `cure`."""

    blind_spots: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Only where nothing is supported: `kind`, `cause`, `text`, `cure`, and the `segments`."""

    misses: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The votes without a level, gathered by step: `step_row`, `pci`, `votes` (how many),
    `upper_dbuv_m` (the most that the cell can have had), `length_m` (of each)."""

    receivers: pd.DataFrame = field(default_factory=pd.DataFrame)
    """A row for each log and channel: `log` (into `logs`), `drive`, `technology`, `frequency_mhz`,
    `floor_dbuv_m`, `floor_stated` (or else it is the log's lowest level), `ceiling_dbuv_m`,
    `serving_only` (one cell a scan), `logged_share` (of a steady logger's scans)."""

    roads: Roads = field(default_factory=lambda: Roads(pd.DataFrame()))
    """The roads that were driven. `paths` gives that of any segment."""

    own_warnings: tuple[str, ...] = ()
    """Those `warnings` that concern the sender's folder and settings, and not the evidence."""

    prediction_failure: str = ""
    """Why a prediction that was called for is missing. One of the warnings says the same."""

    @property
    def cautions(self) -> tuple[str, ...]:
        """The warnings that go with the evidence, in the report and the bundle."""
        return tuple(x for x in self.warnings if x not in self.own_warnings)

    def paths(self, rows: pd.DataFrame) -> list[Floats]:
        """The road of each of some segments, findings or stretches, as longitude and latitude."""
        return self.roads.paths(rows["road"], rows["road_start_m"], rows["road_end_m"])

    @property
    def complaint_firm(self) -> bool:
        """Whether a finding supports the complaint and has no doubt."""
        return bool(self.findings["firm"].any())

    @property
    def complaint_supported(self) -> bool:
        return bool(self.findings["supports_complaint"].any())

    @property
    def set_aside(self) -> dict[str, int]:
        """How many readings were set aside for each reason, the commonest first."""
        counts = self.readings["set_aside"].value_counts()
        pairs = sorted(((str(r), int(n)) for r, n in counts.items() if n), key=lambda x: x[0])
        return dict(sorted(pairs, key=lambda pair: -pair[1]))
