"""The program that opens a stranger's file: see `isolation`. It imports no Django.

Its working folder holds the order and the files. It leaves results, or a refusal.
"""

import datetime
import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analyzer.errors import InputError

if TYPE_CHECKING:
    from analyzer.case.case import Case
    from analyzer.reply.answer import Answer
    from analyzer.signing.certificates import Certificate

ORDER, STAGE, REFUSAL, IN, OUT, TEMPORARY = "order", "stage", "refusal", "received", "out", "tmp"
RESULT = "result.json"

Order = dict[str, Any]


def study_name(number: int) -> str:
    return f"study-{number}.npz"


def _complaint(order: Order) -> dict[str, Any]:
    from analyzer.reply.output import answer_document
    from analyzer.reply.study_file import save_study
    from analyzer.words import printable

    answer, _ = _answer(order)
    stations = []
    for number, remedy in enumerate(answer.remedies.values()):
        save_study(remedy.study, Path(OUT, study_name(number)))
        stations.append(
            {
                "id": remedy.station.id,
                "shown_id": printable(remedy.station.id),
                "now": remedy.study.now,
                "advice": remedy.advice.setup if remedy.advice else remedy.study.now,
                "is_sure": remedy.station.id in answer.sure,
                "own_pcis": remedy.own_pcis,
                "taken_pcis": sorted(remedy.taken_pcis),
            }
        )
    return answer_document(answer) | {"stations": stations}


def _reply(order: Order) -> dict[str, Any]:
    from analyzer.reply.change import Setup
    from analyzer.reply.decision import Decision
    from analyzer.reply.files import draft_reply, reply_files

    given = dict(order["decision"])
    for key in ("date", "change_date"):
        given[key] = given[key] and datetime.date.fromisoformat(given[key])
    given["changes"] = {name: Setup(*setup) for name, setup in given["changes"].items()}
    answer, ours = _answer(order)
    reply = draft_reply(answer, Decision(**given), ours)
    for name, content in reply_files(reply).items():
        Path(OUT, name).write_bytes(content)
    return {"headline": [*reply.verdict(), *reply.grounds()]}


def _answer(order: Order) -> tuple["Answer", "Case"]:
    from analyzer.evidence.verify import verify_bundle
    from analyzer.reply.answer import answer_complaint
    from analyzer.report.hashing import sha256_of

    path, ours = Path(IN, order["name"]), _our_case(order)
    answer = answer_complaint(
        verify_bundle(path, _progress, trusted=_trusted(order)),
        sha256_of(path),
        ours,
        margin_db=order["margin_db"],
        known=order["known"],
        day=datetime.date.fromisoformat(order["day"]),
        progress=_progress,
    )
    return answer, ours


def _request(order: Order) -> dict[str, Any]:
    from analyzer.request import recheck_request

    return recheck_request(_our_case(order), Path(IN, order["name"]), progress=_progress)


def _signature(order: Order) -> dict[str, Any]:
    from analyzer.evidence.signed import check_signed_copy, check_signed_pdf

    path, original, trusted = Path(IN, "copy"), Path(IN, "original"), _trusted(order)
    found = (
        check_signed_copy(path, original, trusted)
        if original.exists()
        else check_signed_pdf(path, trusted)
    )
    return (
        {"sound": found.ok, "verdict": found.text, "vouched": found.vouched}
        if found
        else {"sound": None, "verdict": "It is not signed."}
    )


def _our_case(order: Order) -> "Case":
    from analyzer.case.case import load_case

    return load_case(order["case"], confined=True)


def _trusted(order: Order) -> list["Certificate"]:
    from analyzer.signing.certificates import read_certificates

    return [one for pem in order["trusted"] for one in read_certificates(pem.encode(), "")]


_last_told = [0.0]


def _progress(stage: str, done: int, total: int) -> None:
    if time.monotonic() - _last_told[0] > 0.2:
        _last_told[0] = time.monotonic()
        Path(STAGE).write_text(json.dumps([stage, done, total]), encoding="utf-8")


TASKS: dict[str, Callable[[Order], dict[str, Any]]] = {
    "complaint": _complaint,
    "reply": _reply,
    "request": _request,
    "signature": _signature,
}


def perform(order: Order) -> None:
    try:
        result = TASKS[order["task"]](order)
        Path(OUT, RESULT).write_text(json.dumps(result, allow_nan=False), encoding="utf-8")
    except InputError as error:
        Path(REFUSAL).write_text(str(error), encoding="utf-8", errors="backslashreplace")
    except MemoryError:
        Path(REFUSAL).write_text("It cannot be checked in the memory that a check may take.")


def main() -> None:
    from analyzer.report.wording import own_wording
    from analyzer.web.exchange.confinement import confine

    order = json.loads(Path(ORDER).read_bytes())
    allowed = [Path(x) for x in (".", order.get("case"), own_wording()) if x]
    confine(Path(order["desk"]), allowed, order["most_bytes"])
    perform(order)


if __name__ == "__main__":
    main()
