"""Bytes to text, in whatever encoding a file was saved."""

import codecs
import re

from hydronet.errors import ModelError, quoted

# Stands for each character whose encoding could not be told.
ILLEGIBLE = "\ufffd"

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Without a mark, the zero bytes around the first two characters tell the wide encodings.
_ZERO_PATTERNS = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}
# What text in another code page looks like when it is read as Windows-1252.
_NOT_WESTERN = (
    r"[\x80-\uffff]{3}"
    r"|[a-z][À-ÖØ-ÞŠŒŽŸ]"
    r"|[^\W\d_][¡-¯±´¶¸¹¼-¿÷‚„“”†‡ˆ‰‹›ƒ•˜™…€][^\W\d_]"
    r"|[^\W\d_][¹¿]|(?<![mMtn])³|[£¯][a-z]"
)


def decode(data: bytes) -> str:
    """A legacy code page is taken for Windows-1252 if it reads as such. If not, its letters become `ILLEGIBLE`."""
    if data.startswith(b"PK\x03\x04"):
        raise ModelError("is a workbook or an archive, not text. Export the table as CSV, or unpack the archive.")
    zeros = "".join("x" if byte else "0" for byte in data[:4])
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), _ZERO_PATTERNS.get(zeros))
    # Old editors pad a file with zeros or end it with Ctrl-Z.
    text = (data.decode(encoding, "replace") if encoding else _decode_unmarked(data)).rstrip("\0\x1a")
    if "\0" in text:
        raise ModelError("is not a text file. Save it as plain text, best in UTF-8.")
    return text.replace("\ufeff", "")


def require_legible(text: str) -> None:
    """Refuse a name or value that lost characters in decoding. Comments and titles may."""
    if ILLEGIBLE in text:
        raise ModelError(
            f"{quoted(text)} has characters in an encoding that cannot be told from the file. Save it as UTF-8."
        )


def _decode_unmarked(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        western = data.decode("cp1252", "replace")
    return data.decode(errors="replace") if ILLEGIBLE in western or re.search(_NOT_WESTERN, western) else western
