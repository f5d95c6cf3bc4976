"""The upload interface, used as docs/uploads.md says."""

import hashlib
import re


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def token_for(client, label="Car"):
    return re.search(r"bfu_[\w-]+", client.post("/tokens/", {"label": label}).content.decode())[0]


def bearing(desk, token):
    return desk.stranger(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {token}"})


def order_for(to=None, **files):
    listed = [{"name": f"{x}.csv", "size": len(y), "sha256": sha256(y)} for x, y in files.items()]
    to = to or {}
    return ({} if "drive" in to else {"case": 1, "equipment": "Car 1"}) | {"files": listed} | to


def begin(client, to=None, **files):
    return client.post("/api/uploads", order_for(to, **files), "application/json")


def piece(client, file, offset, content):
    kind = "application/offset+octet-stream"
    return client.patch(file["url"], content, kind, headers={"Upload-Offset": str(offset)})


def send_all(client, to=None, **files):
    """All but the request that makes the drive."""
    upload = begin(client, to, **files).json()
    for file, content in zip(upload["files"], files.values(), strict=True):
        assert piece(client, file, file["offset"], content[file["offset"] :]).status_code == 204
    return upload


def deliver(client, to=None, **files):
    return client.post(send_all(client, to, **files)["url"]).json()
