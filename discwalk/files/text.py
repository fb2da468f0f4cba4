"""From bytes to text: encodings, line ends, and the marks that we leave in files."""

import codecs
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass

from discwalk_core.errors import InputError

from .listing import check_rows, option, quote

# Python converts integers of at most 4,300 digits.
_JSON_LABEL = r'0|-?[1-9][0-9]{0,4299}|"([^"\\\0-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*"'
# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_FILES = {
    rb"\xd0\xcf\x11\xe0": "an old Excel workbook: save the sheet as .xlsx or CSV",
    rb"7z\xbc\xaf|Rar!|(?s:.{257})ustar[\0 ]": "a tar, 7z or RAR archive: unpack it first",
    rb"MATLAB 7\.3|\x89HDF": "HDF5: save it with MATLAB's option -v7, or with numpy.save",
    rb"\x80[\2-\5]": "a pickle, which could run code: save the graph as GraphML or CSV",
    rb"(RDX\d\n)?X\n\0": "R's own format: save the table with write.csv",
    rb"PAR1\x15": "a Parquet file: read it with pandas, and pass the DataFrame",
    rb"version https://git-lfs": "a Git LFS pointer: fetch the file that it stands for",
    rb"(?i)\s*<(!doctype )?html": "a web page: download the raw file instead",
}


def decode(data: bytes, encoding: str | None, doubts: list[str]) -> str:
    """The text of a file, with \\n for line ends and no byte-order mark."""
    for signature, kind in _OTHER_FILES.items():
        if re.match(signature, data):
            raise InputError(f"This is {kind}.")
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = next(marked, None) or encoding or _evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        text = "" if encoding else _western_text(data, doubts)
        if not text:
            raise InputError(
                f"line {line} is not {encoding or 'UTF-8'} text. If this is a text file, give its "
                f"encoding, for example {option('encoding', 'cp1251')}."
            ) from None
    except (LookupError, ValueError):  # no such name, or a codec that is not meant for files
        raise InputError(f"There is no encoding {encoding!r}: try 'utf-8' or 'cp1252'.") from None
    text = text.rstrip("\x1a\0").replace("\ufeff", "")
    if "\0" in text:
        raise InputError("This is not a text file. Save the graph as CSV or GraphML.")
    if not text or text.isspace():
        raise InputError("The file is empty. Export the graph again.")
    text = re.sub(r"(?<!\r)\r+\n", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n")
    return text.replace("\r", "\n")


def _evident_encoding(data: bytes) -> str | None:
    # ASCII characters in UTF-16 have a zero byte, always on the same side.
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", data)
    # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def _western_text(data: bytes, doubts: list[str]) -> str:
    """The text read as Windows-1252 if that gives plausible words, or else an empty string."""
    text = data.decode("cp1252", errors="replace")
    if re.search(r"\ufffd|[^\0-\x7f]{3}|[ÃÂ][^\0-\x7f]", text):
        return ""
    example = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)
    doubts.append(
        f"The file is not UTF-8 and was read as Windows-1252. If {quote(example and example[0])} "
        f"is misspelled, give the encoding, for example {option('encoding', 'cp1250')}."
    )
    return text


def numbered_lines(text: str, comments: str) -> Iterator[tuple[int, str]]:
    """The stripped lines, with their numbers, that are not blank and start with no comment mark."""
    check_rows(text.count("\n"))
    for number, line in enumerate(text.split("\n"), 1):
        if (line := line.strip()) and line[0] not in comments:
            yield number, line


@dataclass
class Marks:
    """Comments that say what a format cannot. Files carry them, so their meaning is fixed."""

    directed: bool | None = None
    text_labels: bool = False
    labels: list[int | str] | None = None

    @classmethod
    def find(cls, text: str) -> "Marks":
        marks = cls()
        text = text[: text.find("\n", text.rfind("discwalk ") + 1) + 1 or None]  # up to the last
        for word, rest in re.findall(r"^[ \t]*(?:[#%c]|<!--) discwalk ([\w-]+)(.*)", text, re.M):
            if word in ("directed", "undirected"):
                marks.directed = word == "directed"
            elif word == "text-labels":
                marks.text_labels = True
            elif word == "label":
                if not re.fullmatch(_JSON_LABEL, rest.strip()):
                    raise InputError(f"The marked label {quote(rest)} is damaged: mend the line.")
                marks.labels = marks.labels or []
                marks.labels.append(json.loads(rest.strip()))
        return marks

    def lines(self, comment: str) -> list[str]:
        words = [] if self.directed is None else ["directed" if self.directed else "undirected"]
        words += ["text-labels"] * self.text_labels
        words += [f"label {json.dumps(label)}" for label in self.labels or []]
        return [f"{comment} discwalk {word}" for word in words]
