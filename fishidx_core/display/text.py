"""Numbers and lists as they read in a sentence."""

import math
from collections.abc import Iterable


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, never rounding whole units away."""
    if not math.isfinite(value):
        return "–"
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(value)))
    if not -6 <= magnitude < 12:
        return f"{value:.{digits - 1}e}"
    return f"{value:.{max(0, digits - 1 - magnitude)}f}"


def chance(probability: float) -> str:
    """A probability from random draws, which can never show certainty."""
    if probability > 0.99:
        return "over 99%"
    return "under 1%" if probability < 0.01 else f"{probability:.0%}"


def percent(share: float, signed: bool = False) -> str:
    return f"{share:{'+' * signed}z.0%}".replace("-", "−")


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[object], most: int = 8) -> str:
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"


def spans(values: Iterable[int]) -> str:
    """Whole numbers with their runs joined: 1984–1993, 1996 and 2000–2001."""
    runs: list[list[int]] = []
    for value in sorted({int(value) for value in values}):
        if runs and value == runs[-1][1] + 1:
            runs[-1][1] = value
        else:
            runs.append([value, value])
    return listed(span(first, last) for first, last in runs)


def quoted(text: str, most: int = 60) -> str:
    """The user's own text, short and printable enough for a message."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[: most + 1])
    return f"“{shown[:most]}…”" if len(shown) > most else f"“{shown}”"


def deaths_per_hundred(z: float) -> str:
    """A mortality rate as the fish in 100 that die in a year."""
    dying = min(100 * (1 - math.exp(-max(z, 0.0))), 99.9)
    return f"{dying:.1f}" if 0 < dying < 2 or dying > 99 else f"{dying:.0f}"


def capitalised(text: str) -> str:
    """The rest is left as it is, since it may hold a symbol or a name."""
    return text[:1].upper() + text[1:]


def shift(ratio: float) -> tuple[str, str]:
    """The change in words, and the word that joins it to what it is compared with."""
    if abs(ratio - 1) < 0.005:
        return "the same", "as"
    if ratio >= 2:
        return f"{ratio:.{1 if ratio < 1e6 else 0}{'f' if ratio < 1e6 else 'e'}} times as large", "as"
    if ratio < 0.005:
        return "over 99% smaller", "than"
    return f"{abs(ratio - 1):.0%} {'larger' if ratio > 1 else 'smaller'}", "than"


def signed_change(ratio: float) -> str:
    """Short enough for a table: −12%, +40% or ×3.2."""
    if ratio >= 2:
        return f"×{ratio:.1f}" if ratio < 100 else f"×{ratio:.0f}" if ratio < 1e6 else f"×{ratio:.0e}"
    return "0%" if abs(ratio - 1) < 0.005 else f"{ratio - 1:+.0%}".replace("-", "−")
