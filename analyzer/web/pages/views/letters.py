"""A case's letters: what came in, what was written, and what belongs with each."""

import io

from django.conf import settings
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from analyzer.errors import InputError
from analyzer.report.mail import stamped
from analyzer.web.exchange import incoming as intake
from analyzer.web.exchange import letters, papers, register
from analyzer.web.models import Case, Filing, Incoming, Job, Letter, Paper
from analyzer.web.pages.forms.incoming import IntakeForm
from analyzer.web.pages.forms.letters import FollowUpForm, PaperForm, RequestForm, SentForm
from analyzer.web.pages.views.common import (
    CaseState,
    done,
    download,
    page_of,
    posted,
    sent_files,
    show,
)
from analyzer.web.storage import audit
from analyzer.web.storage.agreements import agreement_of
from analyzer.web.storage.files import keep, safe_name
from analyzer.web.work import jobs

_MEDIA_TYPES = {"pdf": "application/pdf", "eml": "message/rfc822"}


def listing(request: HttpRequest, case_id: int) -> HttpResponse:
    """Its form takes a complaint or a request in."""
    state = CaseState(case_id)
    form = IntakeForm(posted(request), sent_files(request), state.case)
    if form.is_valid():
        return _take_in(request, state.case, form)
    came_in = page_of(request, state.case.incoming.prefetch_related("letters"), 25, "in")
    for incoming in came_in:
        incoming.result = intake.outcome(incoming)
        incoming.error = jobs.failure(case_id, Job.Kind.CHECK, incoming.id)
    return state.show(
        request,
        "letters",
        form=form,
        came_in=came_in,
        page=page_of(request, state.case.letters.all(), 25),
        request_error=jobs.failure(case_id, Job.Kind.REQUEST),
    )


def _take_in(request: HttpRequest, case: Case, form: IntakeForm) -> HttpResponse:
    files = {name: keep(file.chunks()).sha256 for name, file in form.cleaned_data["files"].items()}
    received = form.cleaned_data["received"]
    with transaction.atomic():
        if same := case.incoming.filter(files=files, received=received).first():
            return done(request, "That was taken in before.", "incoming", same.id)
        incoming = Incoming(
            case=case,
            kind=form.kind,
            name=form.name,
            files=files,
            received=received,
            taken_by=request.user,
        )
        intake.order_check(incoming)
        for name in (x for x in files if x.lower().endswith(".pdf")):
            theirs = {"kind": Paper.Kind.RETURNED, "name": name, "file_id": files[name]}
            papers.add(Paper(case=case, incoming=incoming, **theirs))
        detail = f"{incoming}: {form.name}, SHA-256 {files[form.name]}"
        audit.record(request, "took in a letter", detail, case)
    return done(request, "Received and kept.", "incoming", incoming.id)


def ask(request: HttpRequest, case_id: int) -> HttpResponse:
    state = CaseState(case_id)
    if not agreement_of(state.case).prescribes_p452:
        return state.show(request, "ask", status=409 if request.method == "POST" else 200)
    form = RequestForm(posted(request), state.case)
    if form.is_valid():
        try:
            letters.order_letter(Job.Kind.REQUEST, state.case, request.user, **form.cleaned_data)
            return done(request, "", "letters", case_id)
        except InputError as error:
            form.add_error(None, str(error))
    return state.show(request, "ask", form=form)


@transaction.atomic
def detail(request: HttpRequest, letter_id: int) -> HttpResponse:
    """Its form records that it was sent."""
    letter = get_object_or_404(Letter, pk=letter_id)
    form = SentForm(posted(request), letter)
    if not form.is_valid():
        return CaseState(letter.case_id).show(
            request,
            "letter",
            letter=letter,
            form=form,
            is_signed=bool(papers.signed_copies(letter.papers.all())),
            unanswered=letter.entries.filter(status="requested").first(),
        )
    was, letter.sent = letter.sent, form.cleaned_data["sent"]
    letter.save()
    register.enter_sent(request, letter, was)
    audit.record(request, "marked as sent", f"{letter} on {letter.sent}", letter.case)
    practice = ", as practice entries" * letter.case.settings.get("made_up", False)
    entered = f" Its stations are in the register{practice}." * bool(letter.stations)
    return done(request, f"Recorded as sent.{entered}", "letter", letter.id)


def written_file(request: HttpRequest, letter_id: int, name: str) -> HttpResponse:
    """The e-mail carries the signed copy, once there is one."""
    letter = get_object_or_404(Letter, pk=letter_id)
    if name not in letter.files:
        raise Http404
    path, media_type = settings.DATA.store.path(letter.files[name]), _MEDIA_TYPES.get(name[-3:])
    if name.endswith(".eml") and papers.signed_copies(own := letter.papers.all()):
        return download(io.BytesIO(papers.signed_mail(path, own)), name, media_type=media_type)
    return download(path, name, media_type=media_type)


@transaction.atomic
def follow_up(request: HttpRequest, letter_id: int) -> HttpResponse:
    letter = get_object_or_404(Letter, pk=letter_id, kind=Letter.Kind.REQUEST, sent__isnull=False)
    form = FollowUpForm(posted(request), letter)
    if not form.is_valid():
        title = stamped(str(letter), letter.case.settings.get("made_up", False))
        back = reverse("letter", args=[letter.id])
        return show(request, "form", form=form, title=title, back=back, action="Record")
    data = form.cleaned_data
    entries = letter.entries.filter(pk__in=data["stations"])
    if data["event"] == "reminded":
        register.update(request, entries, reminder_sent=data["date"])
    else:
        register.record_reply(request, entries, data["date"], data["event"], data["agreed_dbuv_m"])
    return done(request, "It is entered in the register.", "letter", letter.id)


def attach(
    request: HttpRequest, filing_id: int | None = None, letter_id: int | None = None
) -> HttpResponse:
    route, model = ("filing", Filing) if letter_id is None else ("letter", Letter)
    owner = get_object_or_404(model, pk=filing_id if letter_id is None else letter_id)
    form = PaperForm(posted(request), sent_files(request), papers.signable(owner))
    if not form.is_valid():
        lead = (
            "Sign on your own machine, with “borderfield sign” or another program. The desk "
            "takes the signed copy if it adds a signature and nothing else."
        )
        title = f"Attach a file to {owner.reference or owner}"
        title = stamped(title, owner.case.settings.get("made_up", False))
        back = reverse(route, args=[owner.id])
        return show(request, "form", form=form, title=title, lead=lead, back=back, action="Attach")
    file = form.cleaned_data["file"]
    paper = Paper(
        case=owner.case,
        kind=form.cleaned_data["kind"],
        name=safe_name(file.name),
        file=keep(file.chunks()),
        original_id=form.original,
        **{route: owner},
    )
    with transaction.atomic():
        papers.add(paper)
        audit.record(
            request, "attached a file", f"{paper.name}, SHA-256 {paper.file_id}", owner.case
        )
    return done(request, "Received and kept.", route, owner.id)


def paper_file(request: HttpRequest, paper_id: int) -> HttpResponse:
    paper = get_object_or_404(Paper, pk=paper_id)
    return download(paper.file.path, paper.name)
