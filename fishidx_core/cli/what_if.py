"""fishidx what-if"""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from fishidx_core.cli.arguments import add_flags, span, with_flags
from fishidx_core.cli.output import say, tell, write
from fishidx_core.cli.reading import stock_at
from fishidx_core.errors import InputError, Missing, require
from fishidx_core.lengths import Settings as LengthSettings

if TYPE_CHECKING:
    from fishidx_core.what_if.analysis import Analysis
    from fishidx_core.what_if.settings import Settings

GROWTH = "linf k t0"
FLAGS = {
    "growth": "--linf and --k",
    "mature_length": "--mature-length",
    "natural_mortality": "--natural-mortality",
    "fishing": "--fishing-mortality",
    "zero_years": "--zero-years",
}
"""Those that answer the page's questions."""


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "path",
        metavar="PATH",
        help="a stock's folder, zip, workbook or lengths; or a file of age, weight, selectivity, maturity",
    )
    add("--fishing-mortality", type=float, metavar="F", help="now, at a selectivity of 1; a stock needs none")
    add("--natural-mortality", type=float, metavar="M", help="where the files give none")
    add("--plus-group", action="store_true", help="the oldest age holds all older fish")
    add("--spawning-time", type=float, default=0.0, metavar="T", help="as a share of the year; 0 by default")
    add("--effort", type=float, default=1.0, metavar="X", help="multiplies F: 0.8 is a fifth less fishing")
    add("--quota", type=float, metavar="TONNES", help="next year's catch, in place of an effort")
    add("--delay", type=float, default=0.0, metavar="YEARS", help="how much older fish are when caught")
    add("--size", type=float, metavar="LENGTH", help="at which half are caught, in place of a delay; it needs growth")
    add("--mature-length", type=float, metavar="LENGTH", help="at which half are mature; it needs growth")
    add_flags(command, LengthSettings, GROWTH)
    add("--years", type=int, metavar="N", help="how far ahead; by default until most of the change has come")
    add("--reference-f", type=float, metavar="F", help="an agreed reference point, in place of F40")
    add("--reference-ages", type=span, metavar="AGES", help="over which that F is a mean, such as 2-6")
    add("--per-recruit", action="store_true", help="give yield and spawners per recruit, and the reference points")
    add(
        "--options", action="store_true", help="give next year's catch and the change in spawners for the usual options"
    )
    add("--f-ages", type=span, metavar="AGES", help="over which a stock's F is a mean")
    add("--model", metavar="KEY", help="of the whole stock, such as steady-gear")
    add("--zero-years", choices=["closed", "missing"], help="what a year with no catch means")


def _of_life_file(args: Namespace, settings: "Settings") -> "Analysis":
    from fishidx_core.what_if import Stock, analyse
    from fishidx_core.what_if.prepare.life_file import read_life

    notes: list[str] = []
    life, m = read_life(args.path, notes), args.natural_mortality
    if "natural_mortality_at_age" in life:
        notes += ["M is from the file's column, and not from --natural-mortality."] * (m is not None)
        m = float(life["natural_mortality_at_age"].iloc[len(life) // 2 :].mean())
    require(args.fishing_mortality is not None, "A file by age needs --fishing-mortality.")
    require(m is not None, "A file by age needs --natural-mortality, or a column M.")
    say(f"Note: {note}" for note in notes)
    stock = Stock(
        ages=tuple(life.pop("age")),
        fishing_mortality=args.fishing_mortality,
        natural_mortality=m,
        plus_group=bool(life.pop("plus_group").any()) or args.plus_group,
        spawning_time=args.spawning_time,
        f_ages=args.f_ages,
        **life.to_dict("list"),
    )
    return analyse(stock, settings)


def _of_stock(args: Namespace, settings: "Settings") -> "Analysis":
    from fishidx_core import whole_stock
    from fishidx_core.topics import WHAT_IF
    from fishidx_core.topics.workspace import Workspace
    from fishidx_core.what_if.settings import Overrides

    require(not args.plus_group, "A stock's files say whether it has a plus group. Mark the oldest age so, as in 7+.")
    whole = whole_stock.Settings(
        f_ages=args.f_ages, model=args.model, zero_years=args.zero_years, natural_mortality=args.natural_mortality
    )
    whole.check()
    typed = Overrides(
        fishing_mortality=args.fishing_mortality,
        spawning_time=args.spawning_time,
        half_mature_length=args.mature_length,
    )
    work = Workspace(stock=stock_at(args.path), whole_stock=whole, what_if=settings, what_if_overrides=typed)
    work = work.changed("lengths", with_flags(work.lengths, args, GROWTH))
    work.lengths.check()
    if args.size and (measured := work.tables.get("lengths")):
        work = work.changed("what_if.option.unit", measured.unit)
    try:
        analysis = WHAT_IF.study(work).analysis
    except Missing as error:
        flags = " or ".join(FLAGS[what] for what in error.any_of if what in FLAGS)
        raise InputError(f"{error} Answer with {flags}." if flags else str(error)) from None
    say(f"{what}: {source}." for what, source in analysis.inputs.sources.items())
    return analysis


def run(args: Namespace) -> None:
    from fishidx_core.what_if import FishingOption, Settings
    from fishidx_core.what_if.present.findings import LIMITS, standing

    option, path = FishingOption(args.effort, args.delay, args.quota, size=args.size), Path(args.path)
    settings = Settings(option, years=args.years, reference_f=args.reference_f, reference_ages=args.reference_ages)
    is_stock = path.is_dir() or path.suffix.lower() in (".zip", ".xlsx", ".xlsm", ".xls", ".ods")
    is_stock |= bool(args.mature_length)  # One file of lengths is then the whole stock.
    analysis = (_of_stock if is_stock else _of_life_file)(args, settings)
    if args.per_recruit:
        points = analysis.reference_points
        say([standing(analysis)])
        table = analysis.per_recruit().assign(F40=points.f40, F30=points.f30, F01=points.f01, Fmax=points.fmax)
    else:
        tell(analysis.findings)
        table = analysis.catch_options if args.options else analysis.outcome.path
    say([f"Note: {LIMITS}"])
    write(table)
