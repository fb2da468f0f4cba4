"""The bytes of a file, unpacked if it is compressed, and never more of them than the limit."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import IO, Any

from discwalk_core.errors import InputError

from .atomic import check_name
from .listing import names_of

MAX_BYTES = 2**29
MAX_LAYERS = 3
_STREAMS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bz2": (rb"BZh\d1AY", bz2.open),
    "xz": (rb"\xfd7zXZ", lzma.open),
}
_PACKAGING = re.compile(r"__MACOSX/.*|.*/|(.*/)?(\.|readme|licen[cs]e)[^/]*", re.I)


def check_length(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"The file is too large: the limit is {MAX_BYTES >> 20} MB, uncompressed. "
            "Take a smaller part of the graph."
        )


def read_bytes(path: Path) -> bytes:
    check_name(path)
    check_length(path.stat().st_size)
    with path.open("rb") as file:
        return _read_all(file)


def _read_all(stream: IO[bytes]) -> bytes:
    """All the bytes of a stream, read in pieces because a pipe or gzip file tells no size."""
    whole = io.BytesIO()
    while whole.write(stream.read(2**20)):
        check_length(whole.tell())
    return whole.getvalue()


@contextmanager
def damaged(kind: str) -> Iterator[None]:
    """Blame the file for whatever a library raises while it reads this kind of file."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        cause = re.sub(r"at \((\d+), \d+\)", r"on line \1", cause)  # as networkx names a place
        raise InputError(
            f"The {kind} cannot be read ({cause}). Mend it or get it again."
        ) from error


def unpack(data: bytes, name: str) -> tuple[bytes, str]:
    """The content inside any compression, and its extension. A workbook or .npz stays whole."""
    for _ in range(MAX_LAYERS):
        for kind, (signature, opener) in _STREAMS.items():
            if re.match(signature, data):
                with damaged(f"{kind} data"), opener(io.BytesIO(data)) as stream:
                    data = _read_all(stream)
        if data.startswith(b"PK\x03\x04"):
            with (
                damaged("zip archive or spreadsheet"),
                zipfile.ZipFile(io.BytesIO(data)) as archive,
            ):
                files = _files_in(archive)
                if "xl/workbook.xml" in files:
                    return data, ".xlsx"
                if files and all(file.endswith(".npy") for file in files):
                    return data, ".npz"
                if len(files) != 1:
                    raise InputError(
                        f"This archive holds {len(files)} files: {names_of(files)}. Unpack the one "
                        "with the graph. Save a spreadsheet as .xlsx or CSV."
                    )
                name, data = files[0], _read_all(archive.open(files[0]))
    extension = PurePath(re.sub(r"(\.(gz|bz2|xz|zip))+$", "", name.lower())).suffix
    return data, "" if extension in (".xlsx", ".npz") else extension  # those would be archives


def _files_in(archive: zipfile.ZipFile) -> list[str]:
    # zipfile keeps to the size that an entry declares, but only for these two methods.
    bounded = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED
    if any(entry.compress_type not in bounded for entry in archive.infolist()):
        raise InputError("This zip archive has an unusual compression. Unpack it first.")
    check_length(sum(entry.file_size for entry in archive.infolist()))
    return [name for name in archive.namelist() if not _PACKAGING.fullmatch(name)]
