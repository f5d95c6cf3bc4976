"""The files of one upload, held in one temporary file.

Django would keep a file open for each, and a few uploads of hundreds would use up the descriptors.
"""

import io
import tempfile
from typing import IO, Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import FileUploadHandler


class SpoolingHandler(FileUploadHandler):
    _spool: IO[bytes] | None = None
    _start = 0

    def new_file(self, *arguments: Any, **options: Any) -> None:
        super().new_file(*arguments, **options)
        self._spool = self._spool or tempfile.TemporaryFile(dir=settings.DATA.scratch)  # noqa: SIM115
        self._start = self._spool.seek(0, io.SEEK_END)

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        assert self._spool
        self._spool.write(raw_data)

    def file_complete(self, file_size: int) -> UploadedFile:
        assert self._spool
        self._spool.flush()
        part = _Part(self._spool, self._start, file_size)
        return UploadedFile(part, self.file_name, self.content_type, file_size, self.charset)


class _Part(io.RawIOBase):
    """A stretch of the spool. The request closes its files together, and the spool with them."""

    def __init__(self, spool: IO[bytes], start: int, size: int) -> None:
        self._spool, self._start, self._size, self._at = spool, start, size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = max(0, offset + (0, self._at, self._size)[whence])
        return self._at

    def readinto(self, buffer: Any) -> int:
        self._spool.seek(self._start + self._at)
        data = self._spool.read(max(0, min(len(buffer), self._size - self._at)))
        buffer[: len(data)] = data
        self._at += len(data)
        return len(data)

    def close(self) -> None:
        self._spool.close()
        super().close()
