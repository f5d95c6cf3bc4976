"""The `[report]` table: what only the complainant can state."""

import datetime
from typing import Any

from pydantic import ConfigDict, Field

from analyzer.schema import Settings

MAX_TEXT = 5000

VICTIM_ITEMS = {
    "j": "victim_name",
    "k": "victim_frequency_assigned",
    "l": "victim_frequency_measured",
    "m": "victim_emission_class",
    "n": "victim_bandwidth",
    "o": "victim_location",
    "p": "victim_measured_from",
    "q": "receiver_name",
    "r": "receiver_location",
    "s": "occurrence",
    "t": "bearings",
    "u": "nature",
    "v": "wanted_field_strength",
    "w": "receiver_polarisation",
}
"""The key that fills each item of Appendix 10 about the stations interfered with."""
ITEM_KEYS = {"c": "emission_class", "g": "station_class", **VICTIM_ITEMS, "x": "action_requested"}
"""The same for every item that can be stated."""


def _text(title: str, description: str) -> Any:
    return Field("", title=title, description=description, max_length=MAX_TEXT)


class ReportDetails(Settings):
    """Every key is optional, and all but `date` are text. Titles and descriptions suit a form."""

    model_config = ConfigDict(coerce_numbers_to_str=True, str_strip_whitespace=True)

    reference: str = _text("Reference", "Your administration's number for this report.")
    date: datetime.date | None = Field(
        None, title="Date", description="The report's date. If empty, the day it is written."
    )
    contact: str = _text("Contact", "Where the other administration should reply.")
    signatory: str = _text("Signatory", "The name or office printed under the signature line.")

    emission_class: str = _text(
        "Class of the interfering emission",
        "Item c. If empty, W7W is printed for LTE and NR and marked as assumed.",
    )
    station_class: str = _text(
        "Class and service of the interfering station",
        "Item g. If empty, a base station of the mobile service is printed for LTE and NR.",
    )

    victim_station: str = _text(
        "Listed station interfered with",
        "The id of one of your own stations. It fills in j, k, m, n and o where they are empty.",
    )
    victim_name: str = _text(
        "Transmitting station interfered with", "Item j. Its name, call sign or cell identity."
    )
    victim_frequency_assigned: str = _text(
        "Assigned frequency of your transmitter", "Item k. With the unit."
    )
    victim_frequency_measured: str = _text(
        "Measured frequency of your transmitter", "Item l. With the date and the time in UTC."
    )
    victim_emission_class: str = _text(
        "Class of emission of your transmitter", "Item m. Such as 100MW7W."
    )
    victim_bandwidth: str = _text(
        "Bandwidth of your transmitter", "Item n. Say whether measured or estimated."
    )
    victim_location: str = _text("Location of your transmitter", "Item o. A position or an area.")
    victim_measured_from: str = _text(
        "Where your transmitter was measured from",
        "Item p. The location of the measuring facility.",
    )

    receiver_name: str = _text(
        "Receiving station interfered with", "Item q. Its name, or the terminals affected."
    )
    receiver_location: str = _text(
        "Location of the receiving station", "Item r. A position or an area."
    )
    occurrence: str = _text("When the interference occurred", "Item s. Dates, and times in UTC.")
    bearings: str = _text("Bearings or other particulars", "Item t. Bearings from true north.")
    nature: str = _text(
        "Nature of the interference",
        "Item u. How the service is degraded, obstructed or interrupted.",
    )
    wanted_field_strength: str = _text(
        "Field strength of the wanted emission", "Item v. With the date and the time in UTC."
    )
    receiver_polarisation: str = _text("Polarisation of the receiving antenna", "Item w.")

    action_requested: str = _text(
        "Action requested", "Item x. If empty, the report's standard request is printed."
    )


def missing_items(details: ReportDetails) -> dict[str, str]:
    """The key of each item from j to w that is still empty, by its letter."""
    return {letter: key for letter, key in VICTIM_ITEMS.items() if not getattr(details, key)}
