"""Under the upload interface's address every refusal is JSON, whichever layer makes it."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse

from analyzer.web.storage import disk

ROOT = "api/uploads"

REFUSALS = {
    400: ("invalid", "The desk cannot take that request. Check its address and its size."),
    401: (
        "unauthorised",
        "The token is missing, wrong or revoked, or its user may not sign in. "
        "Make one on the desk's page /tokens/.",
    ),
    403: ("forbidden", "This page has expired. Load it again, and choose the same files."),
    404: ("not_found", f"There is no such address. An upload begins with POST /{ROOT}."),
    405: ("wrong_method", "This address does not take that method. See the header Allow."),
    413: ("too_large", "That request is too large. Send the file in smaller pieces."),
    500: ("fault", "The fault is the desk's own. Its log has the details for whoever runs it."),
    507: ("disk_full", disk.FULL),
}
"""The code and the message for a status that no view of the interface has worded."""


def is_interface(path: str) -> bool:
    return path.startswith(f"/{ROOT}")


def refusal(status: int, code: str, message: str, **more: Any) -> HttpResponse:
    body = {"error": code, "message": message, **more}
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    return JsonResponse(
        body, status=status, headers=headers, json_dumps_params={"ensure_ascii": False}
    )


def plain_refusal(status: int) -> HttpResponse:
    return refusal(status, *REFUSALS.get(status, REFUSALS[400]))


def refusals_in_json(get_response: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    def respond(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        is_a_page = response.status_code >= 300 and not isinstance(response, JsonResponse)
        if not (is_a_page and is_interface(request.path)):
            return response
        # At an unknown address, a stranger is sent to sign in.
        answer = plain_refusal(404 if response.status_code < 400 else response.status_code)
        if "Allow" in response:
            answer["Allow"] = response["Allow"]
        return answer

    return respond
