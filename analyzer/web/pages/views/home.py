"""The home page: what needs doing, and the cases."""

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from analyzer.web.models import Case, Equipment, User
from analyzer.web.pages.tasks import tasks_of
from analyzer.web.pages.tasks.digest import digest
from analyzer.web.pages.views.common import page_of, show


def home(request: HttpRequest) -> HttpResponse:
    user = request.user
    cases = {case: digest(case) for case in Case.objects.annotate(drive_count=Count("drives"))}
    listed = [pair for pair in cases.items() if user.is_administrator or not pair[0].closed]
    listed.sort(key=lambda x: (x[0].closed, bool(x[0].settings.get("made_up")), -x[0].id))
    return show(
        request,
        "cases",
        tasks=page_of(request, tasks_of(user, cases, timezone.now().date()), 15, "tasks"),
        page=page_of(request, listed, 50),
        has_open_case=any(not case.closed for case in cases),
        has_equipment=Equipment.objects.filter(retired=False).exists(),
        has_field_team=User.objects.filter(role=User.Role.FIELD, is_active=True).exists(),
    )
