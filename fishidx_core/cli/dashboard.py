"""fishidx with no command: the dashboard."""

import argparse
from argparse import ArgumentParser, Namespace


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 65536:
        raise argparse.ArgumentTypeError(f"expected a port from 1 to 65535, found {text!r}")
    return int(text)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=_port, help="for the dashboard (default: 8501, or the next free one)")
    add("--no-browser", action="store_true", help="don't open a browser")
    add("--share", nargs="?", const="0.0.0.0", metavar="ADDRESS", help="let phones on the network vote")
    add("--public-url", metavar="URL", help="host the dashboard at this address, behind a proxy on this computer")


def run(args: Namespace) -> None:
    from fishidx_core.cli.launch import launch

    launch(args.port, not args.no_browser, args.share, args.public_url)
