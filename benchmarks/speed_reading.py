"""Files near the reader's limits and past them: processor time beside a plain parse, and peak memory."""

import io
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

_SHEET = (
    '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>{}</sheetData></worksheet>'
)


def fish(rows: int) -> Iterable[tuple[object, ...]]:
    """Simulated, with one in ten aged."""
    chance = np.random.default_rng(1)
    ages = chance.geometric(0.35, rows)
    lengths = (600 * (1 - np.exp(-0.25 * ages)) * chance.lognormal(0, 0.1, rows)).astype(int)
    yield "year", "length", "weight", "age"
    for at, (length, age) in enumerate(zip(lengths.tolist(), ages.tolist(), strict=True)):
        yield 1995 + at * 30 // rows, length, length**3 // 100_000, -9 if at % 10 else age


def text(rows: Iterable[tuple[object, ...]]) -> bytes:
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def workbook(rows: Iterable[tuple[object, ...]]) -> bytes:
    from openpyxl import Workbook

    def cell(place: str, value: object) -> str:
        inside = f' t="inlineStr"><is><t>{value}</t></is>' if isinstance(value, str) else f"><v>{value}</v>"
        return f'<c r="{place}"{inside}</c>'

    xml = "".join(
        f'<row r="{number}">{"".join(cell(f"{chr(65 + at)}{number}", value) for at, value in enumerate(row))}</row>'
        for number, row in enumerate(rows, 1)
    )
    Workbook().save(empty := io.BytesIO())
    with zipfile.ZipFile(empty) as frame, zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as book:
        for name in frame.namelist():
            book.writestr(name, _SHEET.format(xml) if name.endswith("sheet1.xml") else frame.read(name))
    return file.getvalue()


def lowestoft() -> bytes:
    block = "Fleet {}\n1750 2039\n1 1 0 1\n1 200\n" + ("1" + " 5" * 200 + "\n") * 290
    return ("Too much\n199\n" + "".join(map(block.format, range(99)))).encode()


def too_many_values() -> bytes:
    return text([("fleet", "year", *range(1, 10)), *((at // 100, 1900 + at % 100, *range(9)) for at in range(400_000))])


FILES: dict[str, tuple[str, Callable[[], bytes]]] = {
    "490,000 fish.csv": ("ages", lambda: text(fish(490_000))),
    "490,000 fish.xlsx": ("ages", lambda: workbook(fish(490_000))),
    "520,000 fish.xlsx": ("ages", lambda: workbook(fish(520_000))),
    "3.6 million values.csv": ("cpue", too_many_values),
    "5.7 million values.dat": ("cpue", lowestoft),
}


def measure(kind: str, path: Path) -> None:
    """In a process of its own, so that the peak is this file's."""
    import pandas as pd
    import psutil

    from fishidx_core import InputError
    from fishidx_core.data import read_file

    start = time.process_time()
    try:
        outcome = read_file(kind, path).extent()  # type: ignore[arg-type]
    except InputError as error:
        outcome = f"refused: {str(error).split(': ', 1)[-1]}"
    seconds = time.process_time() - start
    status = Path("/proc/self/status")
    high = (
        status.read_text().split("VmHWM:")[1].split()[0]
        if status.exists()
        else psutil.Process().memory_info().rss >> 10
    )
    ratio = ""
    if not outcome.startswith("refused"):
        start = time.process_time()
        pd.read_excel(path, engine="calamine") if path.suffix == ".xlsx" else pd.read_csv(path, engine="python")
        ratio = f" ({seconds / (time.process_time() - start):.1f} times pandas' bare parse)"
    print(f"{path.name}: {seconds:.1f} s{ratio}, {int(high) >> 10} MB; {outcome}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, (kind, make) in FILES.items():
            (path := Path(folder, name)).write_bytes(make())
            subprocess.run([sys.executable, "-m", "benchmarks.speed_reading", kind, str(path)], check=True)


if __name__ == "__main__":
    measure(sys.argv[1], Path(sys.argv[2])) if sys.argv[1:] else main()
