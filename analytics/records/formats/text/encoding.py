"""Bytes to text."""

import codecs
import re
import unicodedata

from analytics.errors import InputError, Unsettled
from analytics.notices import Remedy

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1258), 874, 932, 949, 950)] + ["gb18030"]
INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f]")
STRAY_BYTE = re.compile("[\udc80-\udcff]")


def decode(content: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, with every line ending in a line feed, and the encoding's name if it was a guess."""
    declared = encoding or _unicode_form(content)
    try:
        text, guess = content.decode(declared or "utf-8"), None
    except UnicodeError as error:
        if declared:
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise Unsettled(
                f"Line {line} is not valid {declared} text. The file may be cut short.",
                Remedy("otherwise set `encoding` to the one it was saved in.", joined_by="; "),
            ) from None
        text, guess = _decode_legacy(content)
    _refuse_binary(text[:4096])
    if not text.isascii():
        text = unicodedata.normalize("NFC", INVISIBLE.sub("", text))
    if "\0" in text or "\f" in text:  # looking is far quicker than replacing
        text = text.replace("\0", "").replace("\f", "")
    text = text.rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, guess


def _unicode_form(content: bytes) -> str | None:
    for mark, name in MARKS:
        if content.startswith(mark):
            return name
    even, odd = content[0:2000:2], content[1:2000:2]
    for high, low, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.6 * len(high) and low.count(0) < 0.1 * len(low):
            return name
    return None


def _decode_legacy(content: bytes) -> tuple[str, str]:
    unusual = [line for line in content.splitlines() if not line.isascii()]
    sample = b"\n".join(unusual[:500])[:100_000]
    attempt = sample.decode("utf-8", "surrogateescape")
    strays = len(STRAY_BYTE.findall(attempt))
    if len(re.findall(r"[^\x00-\x7f]", attempt)) >= 2 * strays:
        text = content.decode("utf-8", "surrogateescape")
        mended = STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
        return mended, "UTF-8 with some cp1252 letters"
    name = _code_page(sample)
    return content.decode(name, "replace"), name


def _code_page(sample: bytes) -> str:
    # Western accents stand alone among plain letters. Detectors often misjudge so little evidence.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(map(len, runs)) < 1.5 * len(runs):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _refuse_binary(start: str) -> None:
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", start)) > max(2, 0.02 * len(start)):
        raise InputError("The file is not a table.", "Use CSV or other text, Excel, ODS, SPSS, Stata or SAS.")
