"""fishidx stock"""

from argparse import ArgumentParser, Namespace

from fishidx_core.cli.arguments import add_flags, span, with_flags
from fishidx_core.cli.output import tell, write
from fishidx_core.cli.reading import stock_at
from fishidx_core.topics import WHOLE_STOCK
from fishidx_core.topics.workspace import Workspace
from fishidx_core.whole_stock import Settings
from fishidx_core.whole_stock.prepare import require_known

SETTINGS = "model natural_mortality errors zero_years unrecorded creep allowance reference_f reference_spawners"


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("path", metavar="PATH", help="the stock's folder, zip or workbook")
    add("--f-ages", type=span, help="the ages over which F is a mean, such as 2-4")
    add("--leave-out", action="append", default=[], metavar="NAME", help="a survey or an index")
    add("--catch-rate", action="append", default=[], metavar="NAME", help="an index that is a fishery's catch rate")
    add_flags(command, Settings, SETTINGS)


def run(args: Namespace) -> None:
    named = Settings(left_out=tuple(args.leave_out), catch_rates=tuple(args.catch_rate))
    settings, stock = with_flags(named, args, f"f_ages {SETTINGS}"), stock_at(args.path)
    settings.check()
    require_known(stock, [*args.leave_out, *args.catch_rate])
    study = WHOLE_STOCK.study(Workspace(stock=stock, whole_stock=settings))
    tell(study.findings())
    write(study.analysis.by_year())
