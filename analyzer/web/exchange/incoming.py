"""The other side's complaints and requests: taking them in, checking them, and the reply."""

import json
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils import timezone

from analyzer.case.case import Case as LoadedCase
from analyzer.case.station import Station
from analyzer.case.station_list import write_stations
from analyzer.errors import InputError
from analyzer.progress import Progress
from analyzer.reply.answer import DEFAULT_MARGIN_DB
from analyzer.reply.change import Setup
from analyzer.reply.files import MAIL, PDF, STATIONS, changed_list
from analyzer.web.exchange import letters, register, tasks
from analyzer.web.exchange.isolation import isolated
from analyzer.web.models import Case, Certificate, Incoming, Job, Letter
from analyzer.web.storage.cases import attach, neighbour_of
from analyzer.web.storage.files import keep
from analyzer.web.storage.results import incoming_folder
from analyzer.web.storage.snapshot import Snapshot, opened, take_snapshot
from analyzer.web.wording import for_the_page
from analyzer.web.work import jobs

_WORDED = ("warnings", "verification", "differences", "sentences")


@transaction.atomic
def order_check(
    incoming: Incoming,
    margin_db: float = DEFAULT_MARGIN_DB,
    known: Sequence[str] = (),
    unvouched: bool = False,
) -> None:
    """Save it, to be checked against the case and the certificates as they are now."""
    snapshot = take_snapshot(incoming.case_id, drives=[])
    incoming.basis = {
        "snapshot": asdict(snapshot),
        "day": timezone.now().date().isoformat(),
        "trusted": their_certificates(incoming.case),
        "unvouched": unvouched,
        "margin_db": margin_db,
        "known": list(known),
    }
    incoming.checks, incoming.chosen = incoming.checks + bool(incoming.pk), {}
    incoming.registered = False
    incoming.save()
    jobs.enqueue(Job.Kind.CHECK, incoming.case_id, subject=incoming.id)


def their_certificates(case: Case) -> list[str]:
    return [x.pem for x in Certificate.objects.filter(party=neighbour_of(case))]


def is_outdated(incoming: Incoming) -> bool:
    """Whether our stations, terrain, records or certificates have changed since its check."""
    then, now = Snapshot(**incoming.basis["snapshot"]), take_snapshot(incoming.case_id, drives=[])

    def facts(snapshot: Snapshot) -> Any:
        table = {k: v for k, v in snapshot.table.items() if k not in ("report", "reply")}
        own = [x for x in snapshot.register if x["party"] == table["complainant"]]
        return table, snapshot.files, own

    trusted = their_certificates(incoming.case)
    return facts(then) != facts(now) or trusted != incoming.basis["trusted"]


def outcome(incoming: Incoming) -> dict[str, Any] | None:
    """What its check gave. After an upgrade or a restore there is none, until it is redone."""
    try:
        return json.loads((folder_of(incoming) / tasks.RESULT).read_bytes())
    except (OSError, ValueError):
        return None


def folder_of(incoming: Incoming) -> Path:
    return incoming_folder(incoming.id, incoming.checks)


def check(job: Job, progress: Progress) -> None:
    incoming = Incoming.objects.get(pk=job.subject)
    with _checked(incoming, incoming.kind, incoming.basis, progress) as results:
        result = json.loads((results / tasks.RESULT).read_bytes())
        result |= {key: [for_the_page(x) for x in result[key]] for key in _WORDED if key in result}
        (results / tasks.RESULT).write_text(json.dumps(result), encoding="utf-8")
        folder = folder_of(incoming)
        for older in folder.parent.glob(f"{incoming.id}-*"):
            shutil.rmtree(older)
        folder.parent.mkdir(parents=True, exist_ok=True)
        results.rename(folder)
    with transaction.atomic():
        unregistered = Incoming.objects.filter(
            pk=incoming.pk, checks=incoming.checks, registered=False
        )
        if incoming.kind == Incoming.Kind.REQUEST and unregistered.update(registered=True):
            register.enter_received(incoming, result["stations"], result["made_up"])
        jobs.settle(job)


def identity(station: Mapping[str, Any]) -> str:
    """All by which a measured cell is matched to a listed station."""
    return "{technology} {pci} {frequency_mhz:g} {lat:.3f} {lon:.3f}".format_map(station)


def list_stations(case: Case, result: Mapping[str, Any]) -> list[str]:
    """Have the case's list hold a request's stations as it states them, but for their patterns.

    A record of coordination holds only for a station that is listed. Gives the ids changed.
    """
    names, new = {x.name for x in fields(Station)}, {}
    with _listed_now(case) as ours:
        listed = {station.id: station for station in ours.stations}
        for row in (x for x in result["stations"] if x["country"] == ours.neighbour):
            stated, old = {key: row[key] for key in names & row.keys()}, listed.get(row["id"])
            if old and old.country != ours.neighbour:
                raise InputError(
                    f"One of your own stations has the id {old.id}. Give that another in the list "
                    "under Set-up, and try again."
                )
            if not old or identity(vars(old)) != identity(row):
                new[row["id"]] = replace(old, **stated) if old else Station(**stated)
        text = write_stations(list((listed | new).values()), ours.folder, ours.other_rows)
    if new:
        attach(case, "stations", "stations/stations.csv", keep([text.encode()]))
        case.settings.pop("stations_crs", None)
        case.save()
        jobs.case_changed(case.id)
    return list(new)


def _listed_now(case: Case) -> AbstractContextManager[LoadedCase]:
    """With its own list, into which the register is not merged."""
    return opened(replace(take_snapshot(case.id, drives=[]), register=[]))


def changes(incoming: Incoming, result: Mapping[str, Any]) -> dict[str, Setup]:
    """What the reply would announce: for each sure source, what was chosen or else advised."""
    sure = [x for x in result["stations"] if x["is_sure"]]
    setups = {x["id"]: Setup(*incoming.chosen.get(x["id"], x["advice"])) for x in sure}
    return {x["id"]: setups[x["id"]] for x in sure if setups[x["id"]] != Setup(*x["now"])}


def write_reply(job: Job, progress: Progress) -> None:
    """On the basis that its writer saw, whatever has changed since."""
    incoming, order = Incoming.objects.get(pk=job.subject), job.order
    announced = {name: Setup(*setup) for name, setup in order["changes"].items()}
    snapshot = Snapshot(**order["basis"]["snapshot"])
    details = snapshot.table.get("report", {})
    decision = {
        **{key: order[key] for key in ("changes", "change_date", "grounds")},
        **{key: order[key] for key in ("reference", "sender", "recipient")},
        "date": letters.date_of(job).isoformat(),
        "contact": details.get("contact", order["sender"]),
        "signatory": order["signatory"],
    }
    with _checked(incoming, "reply", order["basis"] | {"decision": decision}, progress) as results:
        files = {name: (results / name).read_bytes() for name in (MAIL, PDF)}
        headline = json.loads((results / tasks.RESULT).read_bytes())["headline"]
    if announced:
        with _listed_now(incoming.case) as ours:
            files[STATIONS] = changed_list(ours, announced)[STATIONS]
    letters.keep_letter(job, Letter.Kind.REPLY, files, headline, incoming=incoming)


@contextmanager
def _checked(
    incoming: Incoming, task: str, basis: Mapping[str, Any], progress: Progress
) -> Iterator[Path]:
    with opened(Snapshot(**basis["snapshot"])) as ours:
        order = {**basis, "snapshot": None, "name": incoming.name}
        order["trusted"] = [] if basis["unvouched"] else basis["trusted"]
        order["case"] = str(ours.folder.root.absolute())
        with isolated(task, incoming.files, order, progress) as results:
            yield results
