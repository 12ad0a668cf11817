"""Made-up files, as a stock's folder has them."""

import io
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from fishidx_core.data.drop import Drop
from tests.data.helpers import csv

YEARS = range(2010, 2020)
WEIGHTS, MATURITY, M = [0.1, 0.4, 0.9, 1.5, 2.2, 3.1], [0, 0.3, 0.8, 1, 1, 1], [0.9, 0.5, 0.3, 0.2, 0.2, 0.2]


def varied(means, spread=0.05, seed=0):
    return (np.array(means) * np.random.default_rng(seed).lognormal(0, spread, (len(YEARS), len(means)))).round(3)


def fish(seed=0):
    return varied([400, 900, 500, 200, 80, 60], 0.4, seed).round()


def lowestoft(values, title="", code=2, first=YEARS[0]):
    rows = np.broadcast_to(values, (len(YEARS), np.shape(values)[-1]))
    head = f"{title or 'Made up'}\n1 {code}\n{first} {first + len(YEARS) - 1}\n1 {rows.shape[1]}\n1\n"
    return head + "\n".join(" ".join(f"{value:g}" for value in row) for row in rows)


def wide(values, first=YEARS[0]):
    rows = np.broadcast_to(values, (len(YEARS), 6))
    return csv("Year,1,2,3,4,5,6", [[first + at, *row] for at, row in enumerate(rows)])


def yearly(header, *sizes):
    return csv(header, [[year, *row] for year, row in zip(YEARS, varied(sizes, 0.3), strict=True)])


def fleet(name="Trawl", seed=5):
    rows = "\n".join("1 " + " ".join(map(str, row)) for row in fish(seed))
    return f"Tuning\n101\n{name}\n{YEARS[0]} {YEARS[-1]}\n1 1 0.5 0.6\n1 6\n{rows}"


def sam(folder="", seed=0):
    files = {
        "cn.dat": lowestoft(fish(seed)),
        "cw.dat": lowestoft(varied(WEIGHTS, seed=seed)),
        "sw.dat": lowestoft(varied(WEIGHTS, seed=seed + 1)),
        "mo.dat": lowestoft(MATURITY),
        "nm.dat": lowestoft(M),
        "pf.dat": lowestoft([0] * 6),
        "pm.dat": lowestoft([0.25] * 6),
        "survey.dat": fleet(seed=seed + 5),
    }
    return {folder + name: text for name, text in files.items()}


def zipped(files):
    with ZipFile(content := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def drop_of(files, role=None):
    return Drop.of([(name, text.encode() if isinstance(text, str) else text) for name, text in files.items()], role)


def added(files, stock=None):
    """The stock, from a drop that must raise no question."""
    drop = drop_of(files)
    assert drop.ask(stock) is None
    return drop.added_to(stock)


def in_use(stock):
    return {file.name: file.role for file in stock.files if file.role}
