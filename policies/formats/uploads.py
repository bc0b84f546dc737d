"""Uploaded files: judged by their content, limited in size, and stored under a name of ours."""

import errno
import hashlib
import io
import logging
import os
import secrets
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePath

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile, File
from django.db.models.fields.files import FieldFile
from django.http import FileResponse, Http404
from PIL import Image

log = logging.getLogger("windrow.uploads")
MEGABYTE = 1024 * 1024
LARGEST_UPLOAD = 20 * MEGABYTE
MOST_PIXELS = 80_000_000
PICTURES = {"JPEG": ".jpg", "MPO": ".jpg", "PNG": ".png", "WEBP": ".webp"}
PDF = ".pdf"
PICTURES_AND_PDF = frozenset({*PICTURES.values(), PDF})


@dataclass(frozen=True)
class Upload:
    content: bytes
    suffix: str

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def check_size(name: str | None, size: int) -> None:
    if size > LARGEST_UPLOAD:
        raise ValidationError(
            f"{name} is {size / MEGABYTE:.1f} MB. The limit is {LARGEST_UPLOAD // MEGABYTE} MB."
        )


def inspect_upload(file: File, accepted: Collection[str] = PICTURES_AND_PDF) -> Upload:
    check_size(file.name, file.size)
    file.seek(0)
    content = file.read()
    is_pdf = content.startswith(b"%PDF-") and b"%%EOF" in content[-4096:]
    suffix = PDF if is_pdf else _picture_suffix(content)
    if suffix not in accepted:
        kinds = "JPEG, PNG or WebP picture"
        if PDF in accepted:
            kinds += ", or a whole PDF"
        raise ValidationError(f"{file.name} is not a {kinds}.")
    return Upload(content, suffix)


def _picture_suffix(content: bytes) -> str:
    try:
        with Image.open(io.BytesIO(content), formats=["JPEG", "PNG", "WEBP"]) as picture:
            if picture.width * picture.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            picture.load()
            return PICTURES.get(picture.format or "", "")
    except Image.DecompressionBombError:
        raise ValidationError("That picture has more than 80 million pixels.") from None
    except (OSError, SyntaxError, ValueError):
        return ""


def store(field: FieldFile, content: bytes | File, suffix: str) -> None:
    file: File
    if isinstance(content, bytes):
        file = ContentFile(content)
    else:
        file = content
    name = secrets.token_hex(16) + suffix
    try:
        field.save(name, file, save=False)
        _flush_to_disk(field)
    except Exception as error:  # each kind of storage has errors of its own
        log.exception("an upload could not be stored")
        with suppress(OSError, NotImplementedError):  # half a file would keep the disk full
            Path(field.storage.path(field.field.generate_filename(field.instance, name))).unlink()
        is_full = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
        trouble = "is full" if is_full else "cannot be written"
        raise ValidationError(
            f"The file was not saved: the server's upload storage {trouble}. Tell your "
            "administrator, and keep the file to send again.",
            code="storage",
        ) from error


def _flush_to_disk(field: FieldFile) -> None:
    """The row that names the file survives a power cut, so the file must too."""
    with suppress(NotImplementedError):  # it is in S3
        for path in (field.path, Path(field.path).parent):
            descriptor = os.open(path, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)


def serve(field: FieldFile, name: str) -> FileResponse:
    try:
        stream = field.open("rb")
    except (FileNotFoundError, ValueError):
        raise Http404("The file is missing from storage.") from None
    return FileResponse(stream, filename=name + PurePath(field.name or "").suffix)
