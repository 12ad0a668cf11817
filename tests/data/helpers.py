import io

import openpyxl
import pytest

from fishidx_core.data.options import ReadOptions
from fishidx_core.data.proposal import Question
from fishidx_core.data.reader import read_contents
from fishidx_core.data.table import SCHEMAS
from testbed.reference import ROOT

CASES = ROOT / "tests" / "cases"


def read(kind, content, name="file.csv", **options):
    content = content.encode() if isinstance(content, str) else content
    return read_contents(kind, [(name, content)], ReadOptions(**options))


def rows(kind, content, **options):
    return read(kind, content, **options).frame.astype(object).to_numpy().tolist()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, cells in sheets.items():
        sheet = book.create_sheet(title)
        for row in cells:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def names(table):
    return sorted(set(table.frame.get(SCHEMAS[table.kind].name, [])))


def asked(kind, content, **options):
    """The proposal for a file that must get a question."""
    with pytest.raises(Question) as caught:
        read(kind, content, **options)
    return caught.value.proposal


def csv(header, lines):
    return "\n".join([header, *(",".join(map(str, line)) for line in lines)])


def effective_size(sample, first_age=0, for_shares=False):
    """The size that one sample's rows give for its fish of `first_age` and older."""
    older = sample[sample["age"] >= first_age].sort_values("age")
    return older["composition_n" if for_shares else "effective_n"].iloc[0]
