"""Asking the other side to coordinate a station (clauses 4.1 and 4.2)."""

from analyzer.request.files import request_files
from analyzer.request.follow_up import decision_mail, reminder_mail
from analyzer.request.prepare import Request, prepare_request
from analyzer.request.recheck import recheck_request

__all__ = [
    "Request",
    "decision_mail",
    "prepare_request",
    "recheck_request",
    "reminder_mail",
    "request_files",
]
