"""Every doubt and blind spot, in the words that all outputs use.

`says` is for any reader. `cure` is advice to those who measure, and is never printed for the
recipient of a complaint. Where the cure is a drive, `needs` names it for the plan.
"""

from typing import NamedTuple

from analyzer import cures


class Cause(NamedTuple):
    kind: str
    says: str
    cure: str
    needs: str = ""


ANOTHER_OCCASION = "another occasion"
MORE_LENGTH = "more length"
SLOWER_DRIVE = "a slower drive"
FIRST_DRIVE = "a first drive"
A_SCANNER = "a scanner"
A_BETTER_RECEIVER = "a better receiver"
A_DECODED_CELL = "a decoded cell"
A_DIRECTIONAL_ANTENNA = "a directional antenna"
ANOTHER_ROAD = "another road"

_SETTLE = "Decode its MCC on this road."
_PAST_THE_END = Cause(
    "origin",
    "The listed station stands past the end of the border's line, which cannot tell its country.",
    "Give a line that reaches past the station, or decode the cell's MCC on this road.",
)

DOUBTS = {
    "few scans": Cause(
        "chance",
        "With {measurements} independent measurements, and {searched} searched, fading could "
        "explain a mean excess of {excess_db:.1f} dB.",
        "Drive it again more slowly, or with a faster scanner.",
        SLOWER_DRIVE,
    ),
    "uncertainty": Cause(
        "chance",
        "The measuring chain's uncertainty of {uncertainty_db:g} dB, with fading over {searched} "
        "searched, could explain a mean excess of {excess_db:.1f} dB.",
        "Drive it again, slowly, with equipment calibrated to a smaller uncertainty, and state it.",
        SLOWER_DRIVE,
    ),
    "pci alone": Cause(
        "origin",
        "The cell's country rests on the PCI sets alone.",
        "Decode its MCC, or add the station to the station list.",
    ),
    "far mcc": Cause(
        "origin",
        "The cell's MCC was decoded only far from here, where its PCI may be another cell's.",
        "Decode its MCC on this road, or add the station to the station list.",
    ),
    "domestic pci": Cause(
        "origin",
        "The cell is taken as foreign from the station list alone, and has a PCI of the "
        "complainant's set.",
        _SETTLE,
    ),
    "past the end": _PAST_THE_END,
    "list contradicts mcc": Cause(
        "origin",
        "The station list has a likelier station with this PCI in the other country than the "
        "decoded MCC's.",
        "Correct the station list, or measure with that station switched off.",
    ),
    "above free space": Cause(
        "origin",
        "The level is higher than the listed station would give even in free space.",
        "Have the station's data confirmed, and look for another transmitter with its PCI.",
    ),
    "identities": Cause(
        "origin",
        "Different cell identities were decoded with this PCI, so the occasions may have "
        "measured different cells.",
        "Drive it again, and log the cell identity.",
        A_DECODED_CELL,
    ),
    "follows": Cause(
        "ghost",
        "The level follows a cell that is {under_db:.0f} dB stronger, fade for fade, as a false "
        "detection does.",
        "Decode the cell's own broadcast, or measure with the stronger cell switched off.",
        A_DECODED_CELL,
    ),
    "low sinr": Cause(
        "ghost",
        "The logged SINR is {sinr_db:.0f} dB, too low for the detection to be trusted.",
        "Decode the cell's own broadcast, or measure with the stronger cell switched off.",
        A_DECODED_CELL,
    ),
    "held": Cause(
        "held values",
        "The receiver held its values, so an occasion has only {measurements}.",
        "Drive it again with a scanner, which measures afresh in every scan.",
        A_SCANNER,
    ),
    "floor": Cause(
        "receiver",
        "A median lies within {near_db:g} dB of the receiver's floor, {floor}.",
        "Drive it again with a more sensitive receiver, or a preamplifier.",
        A_BETTER_RECEIVER,
    ),
    "overload": Cause(
        "receiver",
        "A median lies within {near_db:g} dB of the highest level that the receiver can report.",
        "Drive it again with an attenuator.",
        A_BETTER_RECEIVER,
    ),
    "skipped": Cause(
        "receiver",
        "The logger left out over half of its scans, and the log does not show why.",
        "Drive it again with a logger that writes every scan.",
        A_SCANNER,
    ),
    "creep": Cause(
        "receiver",
        "The position moved more slowly than a walk, as a parked receiver's drifting fix does.",
        "Drive it again at an even pace, and log the speed.",
        ANOTHER_OCCASION,
    ),
    "differ": Cause(
        "occasions",
        "The occasions differ by {apart_db:.0f} dB, far more than fading allows.",
        "Check the equipment, and drive it again.",
        ANOTHER_OCCASION,
    ),
    "years apart": Cause(
        "occasions",
        "The occasions above the limit lie over a year apart.",
        "Drive it again.",
        ANOTHER_OCCASION,
    ),
    "outnumbered": Cause(
        "occasions",
        "More occasions are within the limit ({within}) than above it ({above}).",
        f"Drive it again{cures.JUDGE_THE_LATER()}",
        ANOTHER_OCCASION,
    ),
    "since within": Cause(
        "occasions",
        "The latest occasion, on {day}, is within the limit: the excess may have ended.",
        "Drive it again.",
        ANOTHER_OCCASION,
    ),
    "steep": Cause(
        "road",
        "The road runs at {angle_deg:.0f}° to the {line}.",
        "Drive a road nearby that runs along the line.",
        ANOTHER_ROAD,
    ),
}

UNKNOWN_ORIGINS = {
    "no clue": Cause(
        "origin", "Nothing tells its country.", "Decode its MCC, or add it to the station list."
    ),
    "third country": Cause(
        "origin", "Its MCC is of neither party.", "Take it up with that MCC's administration."
    ),
    "third ground": Cause(
        "origin",
        "Its listed station stands in a third country.",
        "Take it up with that country's administration, or correct the station's position.",
    ),
    "past the end": _PAST_THE_END,
    "two mccs": Cause(
        "origin",
        "MCCs of different countries were decoded with its PCI.",
        "Measure with the domestic cell switched off, or give that one another PCI.",
    ),
    "both sides": Cause(
        "origin", "It is listed on both sides of the border, about as likely.", _SETTLE
    ),
    "list against far mcc": Cause(
        "origin", "The station list and an MCC decoded far from here disagree.", _SETTLE
    ),
    "too strong for its station": Cause(
        "origin", "It is far too strong for the station that is listed with its PCI.", _SETTLE
    ),
    "too strong for any station": Cause(
        "origin",
        "No base station could give this level from across the border.",
        "Look for a transmitter or repeater nearby, and check the equipment's figures.",
    ),
    "undeclared": Cause("origin", "Band power names no cell.", "Declare the drive's source."),
    "domestic cell": Cause(
        "origin",
        "A domestic cell on these frequencies accounts for the band power.",
        "Measure the neighbour's cell with a scanner, or with the domestic one switched off.",
    ),
}
"""Why a finding's origin is unknown, and what would settle it."""

BLIND_SPOTS = {
    "deaf": Cause(
        "receiver",
        "{where}, the receiver could not have heard a cell at the limit on {channel}: its floor "
        "is {level}.",
        "Use a more sensitive receiver, or a preamplifier.",
        A_BETTER_RECEIVER,
    ),
    "floor unknown": Cause(
        "receiver",
        "{where}, nothing shows that the receiver could have heard a cell at the limit on "
        "{channel}: the lowest level in its log is {level}.",
        "State the drive's noise floor if it is lower; if not, use a more sensitive receiver.",
    ),
    "noise": Cause(
        "receiver",
        "{where}, {cell} is above the limit, but cannot be told from the receiver's noise.",
        "State the drive's noise floor, or use a more sensitive receiver.",
        A_BETTER_RECEIVER,
    ),
    "elusive": Cause(
        "receiver",
        "{where}, {cell} is above the limit when it has a level, but lacks one in most scans.",
        "Use a scanner that logs every cell in every scan.",
        A_SCANNER,
    ),
    "held": Cause(
        "receiver",
        "{where}, {cell} is above the limit only by a value that the receiver held.",
        "Use a scanner, which measures afresh in every scan.",
        A_SCANNER,
    ),
    "masked": Cause(
        "masked",
        "{where}, a stronger cell on {channel} could have masked a cell at the limit, or up to "
        "{level}.",
        "Measure with that cell switched off, or with an antenna that points across the border.",
        A_DIRECTIONAL_ANTENNA,
    ),
    "serving": Cause(
        "serving cell",
        "{where}, the logs have one cell a scan on {channel}, as a phone logs its serving cell. "
        "They say nothing of other cells.",
        "Use a scanner, or a logger that lists the neighbour cells.",
        A_SCANNER,
    ),
    "line": Cause(
        "line",
        "No drive counts along {line}, where a limit holds too.",
        "Drive along it, {corridor}.",
    ),
    "corridor": Cause(
        "corridor",
        "Outside the corridor, where readings do not count, {cell} has a median {excess_db:.1f} dB "
        "above the limit.",
        "Drive nearer to the line, or "
        + cures.SET_IN_METHOD(key="corridor_m", value="{corridor_m}")
        + ".",
    ),
    "beyond the end": Cause(
        "corridor",
        "Past an end of the border's line, where readings do not count, {cell} has a median "
        "{excess_db:.1f} dB above the limit near {position}.",
        "If the agreement covers that ground, give a border that reaches there.",
    ),
    "cut": Cause(
        "cut",
        "{where}, {cell} could exceed the limit in a segment that started or ended elsewhere.",
        "Drive it again slowly, from well before it to well after.",
        SLOWER_DRIVE,
    ),
    "once": Cause(
        "another day",
        "{where}, {cell} was above the limit, but on too few occasions that count.",
        "Drive the same road again.",
        ANOTHER_OCCASION,
    ),
    "two frequencies": Cause(
        "another day",
        "PCI {pci} is above the limit on {low_mhz:g} MHz and on {high_mhz:g} MHz, which are judged "
        "as two channels but were never logged on one occasion.",
        "If they are one, list the station, or give all its logs one frequency.",
    ),
    "sectors": Cause(
        "sectors",
        "{where}, PCIs {pcis} on {channel} seem to be sectors of one mast, and exceed the limit "
        "together though none does alone.",
        "Ask the other administration for the mast's data, or measure the band power there.",
    ),
    "technology": Cause(
        "technology",
        "{where}, {cell} is above the limit for {technology}, but nothing tells its technology.",
        "Use a scanner, or name the station as the drive's source.",
        A_SCANNER,
    ),
    "origin": Cause(
        "origin",
        "{where}, {cell} exceeds the limit, but its country is not known. {says}",
        "{cure}",
    ),
}
