"""The trade's terms, for the glossary page and for where a page first uses one.

A figure here is a default of the method. The agreement's own figures are not repeated.
"""

from typing import NamedTuple

from analyzer.words import capitalised


class Term(NamedTuple):
    name: str
    meaning: str
    also: tuple[str, ...] = ()
    """Its other spellings. A plural in -s and a capital at the start need none."""

    @property
    def spellings(self) -> list[str]:
        words = [self.name, *self.also]
        words += [capitalised(word) for word in words]
        return list(dict.fromkeys(words + [f"{word}s" for word in words]))


TERMS = (
    Term(
        "antenna factor",
        "What is added to the voltage at an antenna's connector to give the field strength, in "
        "dB/m. It is on the calibration sheet, and takes the place of the gain.",
    ),
    Term("azimuth", "The direction in which an antenna points, in degrees clockwise from north."),
    Term(
        "band power",
        "All that is received in a channel, as a spectrum analyser measures it. It names no cell, "
        "so its source has to be declared.",
    ),
    Term(
        "blind spot",
        "Where no complaint is supported: a reason why the drives could have missed an "
        "exceedance, such as a receiver that could not have heard a cell at the limit.",
    ),
    Term(
        "bundle",
        "The evidence of a complaint as one zip file: the logs, the case, the findings and their "
        "checksums. The other side can compute the findings again from it.",
    ),
    Term(
        "cell",
        "One signal of a base station, known by its technology, its frequency and its PCI. A mast "
        "usually has several.",
    ),
    Term(
        "chainage",
        "The distance along the border, or another line with a limit, from its first point. "
        "“km 78.136” is the place 78.136 km along it. A reading has the chainage of the nearest "
        "point of the line.",
        ("km",),
    ),
    Term("clutter", "Trees and buildings on a radio path, as heights above the ground."),
    Term(
        "coordination",
        "Asking the other administration to agree to a station that is predicted above a limit. "
        "Once it is agreed, or the agreement's days of silence have passed, the agreed level "
        "takes the limit's place.",
        ("coordinated",),
    ),
    Term(
        "corridor",
        "The strip of ground behind a line in which readings count for that line's limit: 1 km "
        "deep, unless the case sets another depth.",
    ),
    Term(
        "dB(µV/m)",
        "Field strength, in decibels above one microvolt a metre. Limits and levels are given in "
        "it, for the agreement's reference bandwidth. 6 dB more is twice the field.",
    ),
    Term("dBi", "An antenna's gain, in decibels over one that radiates alike in all directions."),
    Term("dBm", "Power, in decibels above one milliwatt. 10 dB more is ten times the power."),
    Term(
        "doubt",
        "Something that could overturn a finding that supports a complaint, such as chance or an "
        "uncertain origin. Each comes with its cure.",
    ),
    Term(
        "EIRP",
        "Equivalent isotropically radiated power: a station's transmitter power, with the gain of "
        "its antenna in the strongest direction.",
        ("e.i.r.p.", "E.I.R.P."),
    ),
    Term(
        "finding",
        "The verdict on one cell in one segment: exceeded, exceeded once, within the limit, or "
        "insufficient.",
    ),
    Term(
        "firm",
        "A finding is firm when it supports a complaint and has no doubt. A complaint is firm "
        "when one of its findings is.",
    ),
    Term(
        "Fresnel zone",
        "The space around the ray through which most of the power passes. Ground that reaches "
        "into it weakens the signal, even where the ray itself is clear.",
    ),
    Term(
        "held value",
        "A level that a receiver, often a phone, repeats scan after scan without measuring again. "
        "It is one measurement.",
    ),
    Term(
        "margin",
        "How far a level lies from the limit, in dB. A finding's margin is what it reached on as "
        "many occasions as a complaint needs, and is positive above the limit. A cure's margin is "
        "the room that it leaves under the limit.",
    ),
    Term(
        "MCC",
        "Mobile country code, which a cell broadcasts. Where a receiver has decoded it, it tells "
        "whose the cell is.",
    ),
    Term(
        "median",
        "The level that is exceeded on half of a segment's length, on one occasion. Each metre "
        "weighs the same, however slowly it was driven. This is what is held against the limit.",
    ),
    Term(
        "noise floor",
        "The lowest level that a receiver can measure. A cell that it does not hear may be "
        "anywhere under that.",
    ),
    Term("NR", "New Radio, which is 5G. LTE is 4G."),
    Term(
        "occasion",
        "One visit to a road. Passes over it belong to one occasion until 6 hours go by with none, "
        "unless the case sets another pause. The agreement says how many a complaint needs.",
    ),
    Term(
        "P.452",
        "The ITU's method of predicting the loss on a radio path, from its terrain and climate. "
        "No verdict rests on a prediction.",
        ("P.452-18",),
    ),
    Term(
        "PCI",
        "Physical cell identity: the number by which a receiver tells cells on one frequency "
        "apart. An agreement may give each country a preferential set of them.",
    ),
    Term(
        "robustness",
        "Whether a finding still supports the complaint under the other choices of method that "
        "the agreement leaves open.",
    ),
    Term(
        "RSRP",
        "Reference signal received power: a cell's level on one subcarrier, in dBm. It is scaled "
        "to the field strength at full load. SS-RSRP is the same for NR, measured on the SSB.",
        ("SS-RSRP",),
    ),
    Term("scan", "One cycle of one receiver on one channel, with all the cells that it heard."),
    Term(
        "segment",
        "A piece of one road that is judged as a whole. It reaches at least as far along the "
        "border as the agreement asks, and is cut by place and time, never by level.",
    ),
    Term(
        "SSB",
        "Synchronisation signal block: the part of an NR cell's signal that a scanner measures. "
        "Its frequency need not be the centre of the channel.",
    ),
    Term(
        "stretch",
        "Neighbouring segments of one road, with one cell and one verdict.",
        ("stretches",),
    ),
    Term(
        "synchronised",
        "TDD networks on both sides that send and listen at the same moments. They disturb each "
        "other less, so an agreement may allow them a higher limit.",
        ("unsynchronised",),
    ),
    Term(
        "tilt",
        "How far an antenna's beam points below the horizon: mechanical by its bracket, "
        "electrical by its feed.",
    ),
    Term(
        "vote",
        "What one scan says of one cell in a segment: a level, or that it was not heard. The "
        "median is taken over the votes.",
    ),
)

BEFORE_A_FIGURE = ("km", "Km")
"""These are the term only where a figure follows. In "3 km" it is a plain unit."""
