"""fishidx what-if"""

from argparse import ArgumentParser, Namespace

from fishidx_core.cli.arguments import span
from fishidx_core.cli.output import say, tell, write


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("life", metavar="LIFE", help="a file with the columns age, weight, selectivity and maturity")
    add("--fishing-mortality", type=float, required=True, metavar="F", help="now, at a selectivity of 1")
    add("--natural-mortality", type=float, required=True, metavar="M")
    add("--plus-group", action="store_true", help="the oldest age holds all older fish")
    add("--spawning-time", type=float, default=0.0, metavar="T", help="as a share of the year; 0 by default")
    add("--effort", type=float, default=1.0, metavar="X", help="multiplies F: 0.8 is a fifth less fishing")
    add("--delay", type=float, default=0.0, metavar="YEARS", help="how much older fish are when caught")
    add("--years", type=int, metavar="N", help="how far ahead; by default until most of the change has come")
    add("--reference-f", type=float, metavar="F", help="an agreed reference point, in place of F40")
    add("--reference-ages", type=span, metavar="AGES", help="over which that F is a mean, such as 2-6")
    add("--per-recruit", action="store_true", help="give yield and spawners per recruit, and the reference points")


def run(args: Namespace) -> None:
    from fishidx_core.what_if import FishingOption, Settings, Stock, analyse
    from fishidx_core.what_if.prepare.life_file import read_life
    from fishidx_core.what_if.present.findings import LIMITS, standing

    notes: list[str] = []
    life = read_life(args.life, notes)
    say(f"Note: {note}" for note in notes)
    stock = Stock(
        ages=tuple(life["age"]),
        weight=tuple(life["weight"]),
        selectivity=tuple(life["selectivity"]),
        maturity=tuple(life["maturity"]),
        fishing_mortality=args.fishing_mortality,
        natural_mortality=args.natural_mortality,
        plus_group=args.plus_group or bool(life["plus_group"].any()),
        spawning_time=args.spawning_time,
    )
    option = FishingOption(args.effort, args.delay)
    settings = Settings(option, years=args.years, reference_f=args.reference_f, reference_ages=args.reference_ages)
    analysis = analyse(stock, settings)
    if args.per_recruit:
        points = analysis.reference_points
        say([standing(analysis)])
        table = analysis.per_recruit().assign(F40=points.f40, F30=points.f30, F01=points.f01, Fmax=points.fmax)
    else:
        tell(analysis.findings)
        table = analysis.outcome.path
    say([f"Note: {LIMITS}"])
    write(table)
