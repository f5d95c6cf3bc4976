"""What an answer leaves: the reply for the other side, and the changed list for ourselves."""

import re
from collections.abc import Mapping
from dataclasses import replace

from analyzer.case.case import Case
from analyzer.case.details import ReportDetails
from analyzer.case.station_list import write_stations
from analyzer.reply.answer import Answer
from analyzer.reply.change import Setup, describe
from analyzer.reply.decision import Decision, Reply
from analyzer.reply.letter import render_reply
from analyzer.report.mail import stamped, write_mail

PDF, MAIL, STATIONS = "reply.pdf", "reply.eml", "stations.csv"

_ADDRESS = re.compile(r"[A-Za-z0-9._%+-]{1,64}@[A-Za-z0-9-]{1,63}(?:\.[A-Za-z0-9-]{1,63}){1,8}")


def address_in(contact: str) -> str:
    found = _ADDRESS.search(contact)
    return found[0] if found else ""


def draft_reply(answer: Answer, decision: Decision, ours: Case) -> Reply:
    """It is stamped as made up if the data of either side is."""
    if findings := answer.verification.findings:
        case = findings.case
        made_up = case.settings.made_up or ours.settings.made_up
        settings = case.settings.model_copy(update={"made_up": made_up})
    else:
        turned = {"complainant": ours.neighbour, "report": ReportDetails.model_validate({})}
        case, settings = ours, ours.settings.model_copy(update=turned)
    return Reply(answer, decision, replace(case, settings=settings))


def reply_files(reply: Reply) -> dict[str, bytes]:
    """The PDF, and the e-mail that carries it and nothing else."""
    pdf, words, decision = render_reply(reply), reply.words, reply.decision
    measures = [
        " ".join(
            [f"{x.station.id}: {describe(x.study.now, option.setup)}.", *reply.expected(x, option)]
        )
        for x, option in reply.measures
    ]
    paragraphs = [
        words("page.made_up") * reply.case.settings.made_up,
        words("reply.salutation"),
        reply.acknowledgement(),
        " ".join(reply.verdict()),
        *(text[:300] for text in reply.answer.verification.differences[:3]),
        *measures,
        *reply.grounds(),
        words("reply.attached"),
        words("reply.closing"),
        "\n".join(filter(None, [decision.signatory, words.common["neighbour"], decision.contact])),
    ]
    ours_reference = f"(our ref. {decision.reference})" * bool(decision.reference)
    subject = " ".join([words("reply.title"), reply.their_reference, ours_reference])
    mail = write_mail(
        stamped(subject, reply.case.settings.made_up),
        "\n\n".join(filter(None, paragraphs)) + "\n",
        {PDF: pdf},
        date=decision.date,
        sender=decision.sender or address_in(decision.contact),
        recipient=decision.recipient or address_in(reply.case.settings.report.contact),
    )
    return {PDF: pdf, MAIL: mail}


def changed_list(ours: Case, changes: Mapping[str, Setup]) -> dict[str, bytes]:
    """Our whole list with the changes, and the patterns that it names."""
    stations = [changes[x.id].put_on(x) if x.id in changes else x for x in ours.stations]
    # One that lies above the list's folder comes to lie beside the new list.
    names = {path: ours.folder.name(path) for path in ours.pattern_files}
    names = {path: path.name if ".." in name.split("/") else name for path, name in names.items()}
    stations = [
        replace(x, pattern_file=ours.folder.root / names[x.pattern_file])
        if x.pattern_file in names
        else x
        for x in stations
    ]
    files = {name: path.read_bytes() for path, name in names.items()}
    return files | {STATIONS: write_stations(stations, ours.folder, ours.other_rows).encode()}
