"""What needs doing, for the home page. Nothing of it is stored: each task follows from the rows
that it is about, and so goes when it is done."""

import datetime

from analyzer.web.models import User
from analyzer.web.pages.tasks import drives, failures, letters, replies
from analyzer.web.pages.tasks.digest import Digests
from analyzer.web.pages.tasks.task import Task


def tasks_of(user: User, cases: Digests, today: datetime.date) -> list[Task]:
    """The most urgent first, and practice last. `cases` are all of the desk's."""
    open_cases = {case: digest for case, digest in cases.items() if not case.closed}
    tasks = [*drives.unsettled(user), *drives.wanted(open_cases)]
    if user.is_administrator:
        tasks += replies.to_requests(cases, today)
        tasks += replies.to_complaints()
        tasks += letters.unsent()
        tasks += letters.of_complaints(open_cases)
        tasks += failures.failed(open_cases, today)
    return sorted(tasks, key=lambda x: (x.is_practice, x.urgency, x.day or datetime.date.max))
