"""Bytes as text."""

import codecs
import re
import unicodedata

from fishidx_core.data import limits
from fishidx_core.data.options import CODE_PAGES
from fishidx_core.display.text import quoted
from fishidx_core.errors import InputError, require

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CYRILLIC = r"[А-ЯЁІЇЄ]?[а-яёіїє]+|[№«»–—°]"
_EVERYDAY_BYTES = {
    "cp932": rb"[\x81-\x83\x88-\x98].",
    "euc_jp": rb"[\xa1\xa3-\xa5\xb0-\xcf][\xa1-\xfe]",
    "cp949": rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]",
    "cp936": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp950": rb"[\xa1\xa4-\xc6].",
}
"""Each standard keeps its punctuation and its common characters in blocks of their own."""
_LIKELIEST_FIRST = ("cp1251", *_EVERYDAY_BYTES, "koi8_r")
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3,}|(?<![A-Za-z])[\x80-\xff]{2}(?![A-Za-z])|[\x81-\x83\x88-\x90\x98\xa4-\xa9]")


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with every kind of line end made a newline."""
    chosen = next((name for mark, name in _MARKS if content.startswith(mark)), None) or encoding
    start = content[:2000]
    if not chosen and start.count(0) > len(start) / 4:
        chosen = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(f"{quoted(str(chosen))} is not a known text encoding.") from None
    except UnicodeError as error:
        if chosen:
            place = getattr(error, "start", 0) + 1
            raise InputError(f"The file is not valid {chosen} text at byte {place}.") from None
        _refuse_damaged_utf8(content)
        page = _code_page(content)
        text = content.decode(page, errors="replace")
        notes.append(
            f"The file is not UTF-8, so it was read as {CODE_PAGES[page]} ({page}). "
            "If names look wrong, choose another encoding."
        )
    text = re.sub(r"\r+\n|[\r\x85\u2028\u2029]", "\n", text.replace("\r\n", "\n") if "\r\r" not in text else text)
    text = re.sub("[\ufeff\u200b\u200e\u200f\x1a]", "", text)
    if control := re.search(r"[\x00-\x08\x0e-\x1f]", text):
        row = text.count("\n", 0, control.start()) + 1
        raise InputError(f"Expected a text file or a workbook. Found binary data or a control code in row {row}.")
    require(text.count("\n") <= limits.ROWS + 100, limits.TOO_MANY_ROWS)
    return text


def _refuse_damaged_utf8(content: bytes) -> None:
    """One stray byte must not turn every accented name in a UTF-8 file into another."""
    text = content.decode("utf-8", errors="replace")
    broken = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", errors="ignore")) > 5 * broken:
        row = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(f"Row {row} has a damaged character in otherwise UTF-8 text. Retype it, or name the encoding.")


def _code_page(content: bytes) -> str:
    """A table has too few words for a detector of languages, so that only rules out the pages that give nonsense."""
    words = dict.fromkeys(word for word in re.split(rb'[\t\n\r ,;"]+', content[:1_000_000]) if not word.isascii())
    sample = b" ".join(list(words)[:200])[:20_000]
    if 2 * sum(map(len, _NOT_WESTERN.findall(sample))) <= sum(byte > 127 for byte in sample):
        return "cp1252"
    from charset_normalizer import from_bytes  # Slow to import, and most files are UTF-8.

    def is_possible(page: str) -> bool:
        return bool(from_bytes(sample, cp_isolation=[page], threshold=0.5, preemptive_behaviour=False))

    shares = {page: _everyday_share(sample, page) for page in filter(is_possible, _LIKELIEST_FIRST)}
    best = max(shares, key=shares.__getitem__, default="cp1252")
    return best if shares.get(best, 0) > 0.7 else "cp1252"


def _everyday_share(sample: bytes, page: str) -> float:
    text = sample.decode(page, errors="replace")
    letters = [letter for letter in text if not letter.isascii()]
    if page in _EVERYDAY_BYTES:
        if page == "euc_jp" and not re.search("[ぁ-ヶ]", text):
            return 0.0  # Without kana it can't be told from Chinese, which is far more often written so.
        everyday = sum(bool(re.fullmatch(_EVERYDAY_BYTES[page], one.encode(page, "replace"))) for one in letters)
        # Everyday Chinese is often valid Korean too, but of syllables that few words have.
        unusual = page == "cp949" and sum(map(_is_unusual_syllable, letters)) > 0.3 * len(letters)
        return (0.9 if unusual else 1) * everyday / max(len(letters), 1)
    words = re.findall(r"[^\x00-\x7f№«»–—°]+|[№«»–—°]", text)
    # Capitals alone are what the other Cyrillic page makes of small letters.
    weights = [1 if re.fullmatch(_CYRILLIC, word) else 0.8 * bool(re.fullmatch("[А-ЯЁ]+", word)) for word in words]
    return sum(weight * len(word) for weight, word in zip(weights, words, strict=True)) / max(len(letters), 1)


def _is_unusual_syllable(letter: str) -> bool:
    """Hangul with a doubled first consonant, a rare vowel, or a last consonant that Sino-Korean words lack."""
    first, vowel, last = [*unicodedata.normalize("NFD", letter), " ", " "][:3]
    return first in "ᄁᄄᄈᄊᄍ" or vowel in "ᅤᅫᅰ" or last not in " ᆨᆫᆯᆷᆸᆼ"
