"""Reading a file's bytes within a limit, and its text in whatever encoding it was saved."""

import codecs
import os
import re
import unicodedata
import warnings
from pathlib import Path

from .errors import InputError
from .limits import FILE_BYTES, Limit

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1251", "cp866", "koi8_r", "cp1253", "cp932", "gbk", "cp949"]
_FOREIGN_WORD = re.compile(rb"[\x80-\xff]{3}")
_SAMPLE = 65_536


def read_bytes(path: str | os.PathLike[str], limit: Limit = FILE_BYTES) -> bytes:
    """The content of a regular file, refused before it is read if it is too large."""
    file = Path(path)
    try:
        if not file.is_file():
            raise InputError(f"{path}: {'this is not a file' if file.exists() else 'there is no such file'}")
        limit.check(file.stat().st_size, path)
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


def read_text(path: str | os.PathLike[str], limit: Limit = FILE_BYTES) -> str:
    """The text of a file, with every line ending as a line feed."""
    return decode(read_bytes(path, limit), path)


def decode(data: bytes, where: object) -> str:
    """Text from UTF-8, UTF-16, UTF-32 or a legacy code page. Digits read the same in all of those."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{where}: the file is damaged: byte {error.start} is not valid {encoding}") from error
        text = data.decode(_code_page(data, where), errors="replace")
    text = text.rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    if "\x00" in text:
        raise InputError(f"{where}: this is not a text file")
    return unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n"))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without its mark, UTF-16 still shows by the zero half of each digit and Latin letter.
    start = data[:_SAMPLE]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes, where: object) -> str:
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]
    as_utf8 = lines.decode(errors="replace")
    if 3 * as_utf8.count("\ufffd") < sum(not character.isascii() for character in as_utf8):
        return "utf-8"  # with a stray byte or two
    # Western text has its accents and signs singly among ASCII; other alphabets fill whole words.
    if not _FOREIGN_WORD.search(lines):
        return "cp1252"
    # A heading is too short for statistics, so Russian in Windows' own page is recognised by its vowels first.
    letters = re.findall("[а-яё]", lines.decode("cp1251", errors="replace").lower())
    vowels = sum(letter in "аеёиоуыэюя" for letter in letters)
    if len(letters) > 0.85 * sum(byte > 127 for byte in lines) and vowels > 0.25 * len(letters):
        return "cp1251"
    import charset_normalizer

    match = charset_normalizer.from_bytes(lines, cp_isolation=_CODE_PAGES).best()
    encoding = match.encoding if match else "cp1251"
    warnings.warn(f"{where}: read as {encoding}. If its words look wrong, save it as UTF-8.", stacklevel=1)
    return encoding
