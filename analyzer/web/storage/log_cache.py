"""What has been worked out of each log, kept between jobs: the desk's `analyzer.memo.Memory`.

A log has a folder, with one file for each stage, so the cache grows only as the cases do. A file
is an Arrow stream and its CRC-32. One that is damaged, missing or out of date is made again.
"""

import hashlib
import json
import logging
import shutil
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from django.conf import settings

from analyzer.memo import Plain
from analyzer.web.models import Upload
from analyzer.web.storage.results import logs_folder

_CHECK_BYTES = 4
_ARRAY = "\0array"

_log = logging.getLogger(__name__)


class LogCache:
    def get(self, log: str, stage: str, key: str) -> Plain | None:
        try:
            with pa.OSFile(str(_folder(log) / f"{stage}.arrow")) as file:
                content = file.read_buffer()
        except OSError:
            return None
        body = memoryview(content)[:-_CHECK_BYTES]
        if bytes(memoryview(content)[-_CHECK_BYTES:]) != _check(body):
            return None
        stream = pa.ipc.open_stream(pa.py_buffer(body))
        return _unpacked(stream) if stream.schema.metadata[b"key"] == key.encode() else None

    def put(self, log: str, stage: str, key: str, result: Plain) -> None:
        body = _packed(key, result)
        try:
            with settings.DATA.workspace() as workspace:
                with (workspace / stage).open("wb") as file:
                    file.writelines([body, _check(body)])
                _folder(log).mkdir(parents=True, exist_ok=True)
                (workspace / stage).replace(_folder(log) / f"{stage}.arrow")
        except OSError as error:  # no job fails for want of a cache
            _log.warning("%s could not be kept in the cache: %s", log, error)


def drop_unused() -> None:
    """Keep only what is of a log of an open case."""
    folders = set(logs_folder().glob("*"))  # first, so that a log that arrives meanwhile is spared
    names = Upload.objects.filter(drive__case__closed=False).values_list("name", flat=True)
    for folder in folders - set(map(_folder, names)):
        shutil.rmtree(folder, ignore_errors=True)


def _folder(log: str) -> Path:
    """A log's name holds the number of its drive, so no two of a desk have the same."""
    return logs_folder() / hashlib.sha256(log.encode()).hexdigest()[:32]


def _check(body: Any) -> bytes:
    return zlib.crc32(body, 1).to_bytes(_CHECK_BYTES)


def _packed(key: str, result: Plain) -> pa.Buffer:
    """One row with a list for each array, and the rest as JSON. A constant is written once."""
    lists: list[pa.Array] = []

    def refer(values: np.ndarray | np.generic) -> Any:
        if isinstance(values, np.generic):
            return values.item()
        bits = np.ascontiguousarray(values).view(f"u{values.itemsize}")
        kept = pa.array(bits[:1] if (bits == bits[:1]).all() else bits)
        lists.append(pa.LargeListArray.from_arrays([0, len(kept)], kept))
        return {_ARRAY: [len(lists) - 1, values.dtype.str, len(values)]}

    metadata = {"key": key, "result": json.dumps(result, default=refer)}
    row = pa.record_batch(lists, names=list(map(str, range(len(lists)))), metadata=metadata)
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, row.schema) as stream:
        stream.write_batch(row)
    return sink.getvalue()


def _unpacked(stream: pa.ipc.RecordBatchStreamReader) -> Plain:
    row = stream.read_next_batch()

    def follow(table: dict[str, Any]) -> Any:
        if _ARRAY not in table:
            return table
        number, kind, length = table[_ARRAY]
        return np.broadcast_to(row.column(number).values.to_numpy().view(kind), length)

    return json.loads(stream.schema.metadata[b"result"], object_hook=follow)
