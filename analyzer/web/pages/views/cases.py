"""The list of cases, and a case's set-up."""

from django.contrib import messages
from django.db import transaction
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404

from analyzer.errors import InputError
from analyzer.web.models import Case, Job, KeptFile
from analyzer.web.pages.forms.cases import CaseForm
from analyzer.web.pages.views.agreements import asked_for, known_to
from analyzer.web.pages.views.common import (
    CaseState,
    done,
    download_folder,
    has_changed,
    mention_others,
    posted,
    sent_files,
    show,
    work_on,
)
from analyzer.web.pages.views.site import problem
from analyzer.web.storage import agreements, audit, cases
from analyzer.web.storage.disk import is_disk_full
from analyzer.web.storage.files import keep, safe_name
from analyzer.web.storage.snapshot import (
    COMPANION_ROLES,
    SEVERAL,
    folder_files,
    opened,
    take_snapshot,
)
from analyzer.web.wording import for_the_page
from analyzer.web.work import jobs

NewFiles = list[tuple[str, str, KeptFile]]
"""The role of each, its path in the case folder, and the file."""


def status(request: HttpRequest, case_id: int) -> HttpResponse:
    return JsonResponse(work_on(get_object_or_404(Case, pk=case_id)))


def setup(request: HttpRequest, case_id: int | None = None) -> HttpResponse:
    state, asked = None if case_id is None else CaseState(case_id), asked_for(request, "agreement")
    form = CaseForm(posted(request), sent_files(request), state.case if state else Case(), asked)
    if form.is_valid():
        kept = {file: keep(file.chunks()) for _, _, file in form.new_files()}
        try:
            _try_map_files(form, case_id, [(*x[:2], kept[x[2]]) for x in form.new_files()])
            with transaction.atomic():  # keeping the files took time, in which it may have changed
                case = Case() if case_id is None else Case.objects.get(pk=case_id)
                form = CaseForm(posted(request), sent_files(request), case, asked)
                if form.is_valid():
                    files = [(role, name, kept[file]) for role, name, file in form.new_files()]
                    _save(request, form, case, files)
                    mention_others(request, form)
                    return done(request, "The case is saved.", "findings", case.id)
        except InputError as error:
            if is_disk_full(error):
                raise
            for line in for_the_page(error).splitlines():
                role = line.partition("/")[0]  # the folder of the file that it names
                form.add_error(role if role in (*COMPANION_ROLES, *cases.MAP_ROLES) else None, line)
    context = {"form": form, "asked": asked, "chosen": agreements.find(asked)}
    if state:
        return state.show(request, "setup", **context)
    return show(request, "new_case", known=known_to(request), **context)


def _try_map_files(form: CaseForm, case_id: int | None, files: NewFiles) -> None:
    """On the case as it would be, but outside the transaction, which would hold up the desk."""
    if roles := [role for role, _, _ in files if role in cases.MAP_ROLES]:
        with transaction.atomic():
            case = Case() if case_id is None else Case.objects.get(pk=case_id)
            _change(form, case, files)
            snapshot = take_snapshot(case.id, drives=[])
            transaction.set_rollback(True)
        cases.check_map_files(snapshot, roles)


def _save(request: HttpRequest, form: CaseForm, case: Case, files: NewFiles) -> None:
    action = "changed a case" if case.pk else "created a case"
    before = {"title": case.title, "closed": case.closed}
    changes, replacing = _change(form, case, files)
    for name in replacing:
        messages.warning(request, f"{name} has replaced another file of that name.")
    if any(changes):
        cases.check_loads(case)
        jobs.case_changed(case.id)
    changes.append(audit.differences(before, {"title": case.title, "closed": case.closed}))
    audit.record(request, action, "; ".join(filter(None, changes)), case)


def _change(form: CaseForm, case: Case, files: NewFiles) -> tuple[list[str], list[str]]:
    """Gives what has changed of its inputs, and the files that replace a namesake."""
    inputs, former = case.settings, agreements.key_of(case) if case.pk else None
    case.title, case.closed = form.cleaned_data["title"], form.cleaned_data.get("closed", False)
    case.settings = form.settings(case.settings)
    case.save()
    dropped = [x for role in form.dropped_roles() for x in (role, COMPANION_ROLES[role])]
    chosen = Q(pk__in=form.cleaned_data.get("remove", []))
    removed = case.attachments.filter(chosen | Q(role__in=dropped))
    changes, replacing = [f"removed {x.name}" for x in removed], []
    removed.delete()
    for role, name, file in files:
        if cases.attach(case, role, name, file) and role in SEVERAL:
            replacing.append(name)
        changes.append(f"added {name} (SHA-256 {file.sha256})")
    key = agreements.key_of(case) if form.agreement_key == agreements.OWN else form.agreement_key
    if key != former:
        changes.append(cases.put_under(case, key, agreements.find(former)))
    return [audit.differences(inputs, case.settings), *changes], replacing


@transaction.atomic
def swap_sides(request: HttpRequest, case_id: int) -> HttpResponse:
    """It is told who is to be on the left, so a second press does not swap them back."""
    case, left = get_object_or_404(Case, pk=case_id), request.POST.get("left")
    before = case.settings
    if has_changed(request, *cases.border_facts(case)) or left == before.get("border_left"):
        return done(request, "", "findings", case.id)
    if left not in agreements.agreement_of(case).parties:
        return problem(request, 400, "The sides were not swapped", "Name one of the parties.")
    try:
        with transaction.atomic():
            case.settings = before | {"border_left": left}
            case.save()
            cases.check_loads(case)
    except InputError as error:
        if is_disk_full(error):
            raise
        return problem(request, 409, "The sides were not swapped", for_the_page(error))
    jobs.case_changed(case.id)
    audit.record(request, "swapped the sides", audit.differences(before, case.settings), case)
    return done(request, "The sides are swapped.", "findings", case.id)


def analyse_again(request: HttpRequest, case_id: int) -> HttpResponse:
    jobs.enqueue(Job.Kind.ANALYSE, get_object_or_404(Case, pk=case_id).id)
    return done(request, "", "findings", case_id)


def folder(request: HttpRequest, case_id: int) -> HttpResponse:
    case = get_object_or_404(Case, pk=case_id)
    name = safe_name(case.title)
    try:
        with opened(take_snapshot(case.id)) as loaded:
            response = download_folder(folder_files(loaded.folder.root), name, f"{name}.zip")
    except InputError as error:
        return problem(request, 409, "The case cannot be written", for_the_page(error))
    audit.record(request, "downloaded a case", "", case)
    return response
