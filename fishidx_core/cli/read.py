"""fishidx read"""

from argparse import ArgumentParser, Namespace

from fishidx_core.cli.output import write
from fishidx_core.cli.reading import add_reading, read_table, stock_at
from fishidx_core.errors import require

KINDS = "indices ages lengths weights cpue cvs maturity natural-mortality assessment stock"


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument("kind", choices=KINDS.split())
    add_reading(command)


def run(args: Namespace) -> None:
    from fishidx_core.data.table import SCHEMAS

    if args.kind == "stock":
        _list_stock(args.files)
        return
    kind = args.kind.replace("-", "_")
    frame = read_table(kind, args.files, args).frame
    write(frame.reindex(columns=[column for column in SCHEMAS[kind].columns if column in frame or column == "year"]))


def _list_stock(paths: list[str]) -> None:
    import pandas as pd

    require(len(paths) == 1, "Give one folder, zip or workbook.")
    files = stock_at(paths[0]).files
    write(pd.DataFrame({"file": [file.name for file in files], "role": [file.role or "" for file in files]}))
