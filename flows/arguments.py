"""The command line's grammar. It imports nothing heavy, so that `--help` is instant."""

import argparse
import re
from importlib import metadata
from typing import NoReturn

from abasto.pipeline.examples import examples


class UsageError(Exception):
    pass


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{self.prog}: {message}. See {self.prog} --help.")


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="abasto",
        description="Plan what to buy, make, store and ship, from your spreadsheets.",
        epilog=f"Examples to try as CASE: {', '.join(examples())}. Exit status: 0 done, "
        "2 bad input, 3 no plan satisfies the case, 1 anything else.",
    )
    top.add_argument("--version", action="version", version=metadata.version("abasto"))
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, about: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        sub.add_argument("--json", action="store_true", help="print one JSON object")
        sub.add_argument("--lang", choices=("en", "es"), help="default: ABASTO_LANG, else en")
        sub.add_argument(
            "--workspace", metavar="DIR", help="default: ABASTO_WORKSPACE, else ./workspace"
        )
        return sub

    _run(command("run", "Plan a case and publish a new version."))
    _case(command("check", "Read and validate a case, and nothing more."))
    _new(command("new", "Write a template or an example, as a folder or a workbook."))
    _forecast(command("forecast", "Forecast a sales history."))
    _versions(command("versions", "List the published versions."))
    _diff(command("diff", "Show the cells that changed between two versions, and their effect."))
    _why(command("why", "Say why an item is bought or made, or what holds up an order."))
    _next(command("next", "Write the following period's case, from a version's plan."))
    _rerun(command("rerun", "Plan a version again from its stored inputs."))
    _export(command("export", "Write a version as a folder, .xlsx, .html, .duckdb or .zip."))
    _serve(command("serve", "Run cases on a schedule, with the Prefect UI."))
    _versions(command("verify", "Check every stored file against its checksum."))
    command("rebuild", "Rebuild the warehouse from the published versions.")
    return top


def _settings(sub: argparse.ArgumentParser) -> None:
    sub.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="override a setting"
    )


def _case(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("case", metavar="CASE", help="a folder, workbook, DuckDB file or example")
    _settings(sub)


def _how_to_run(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--direct", action="store_true", help="run the stages with no Prefect server")
    sub.add_argument("--scenario", metavar="NAME", help="plan this what-if as the base")
    sub.add_argument("--note", metavar="TEXT", help="kept with the version")


def _run(sub: argparse.ArgumentParser) -> None:
    _case(sub)
    _how_to_run(sub)
    sub.set_defaults(version=None)


def _rerun(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("case", metavar="NAME")
    sub.add_argument("version", metavar="VERSION", type=version)
    _settings(sub)
    _how_to_run(sub)


def _new(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("path", metavar="PATH", help="a new folder, or a file ending in .xlsx")
    sub.add_argument("--example", metavar="NAME", choices=list(examples()), help="%(choices)s")


def _forecast(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("history", metavar="HISTORY", help="a file with item, period and quantity")
    sub.add_argument("--horizon", metavar="N", required=True, help="periods to forecast")
    sub.add_argument("--method", metavar="NAME", help="default: auto")
    sub.add_argument("--period", metavar="P", help="day, week, month, quarter or year")
    sub.add_argument("--out", metavar="FILE", help="write a .csv, .xlsx or .parquet file")
    _settings(sub)


def _versions(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("name", metavar="NAME", nargs="?", help="default: every case")


def _diff(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("name", metavar="NAME")
    sub.add_argument("before", metavar="A", type=version)
    sub.add_argument("after", metavar="B", type=version)


def _stored(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("name", metavar="NAME")
    sub.add_argument("--version", metavar="N", type=version, help="default: latest")


def _why(sub: argparse.ArgumentParser) -> None:
    _stored(sub)
    sub.add_argument("subject", metavar="ITEM_OR_ORDER")


def _next(sub: argparse.ArgumentParser) -> None:
    _stored(sub)
    sub.add_argument("--out", metavar="PATH", required=True)
    sub.add_argument("--force", action="store_true", help="replace what is at PATH")


def _export(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("name", metavar="NAME")
    sub.add_argument("version", metavar="VERSION", type=version, nargs="?", help="default: latest")
    sub.add_argument("--out", metavar="PATH", required=True)


def _serve(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("cases", metavar="CASE", nargs="*", help="default: the workspace's cases")
    sub.add_argument("--cron", metavar="EXPR", help="default: weekly or monthly, by the period")
    sub.add_argument("--timezone", metavar="TZ", help="such as America/Lima; default: local")
    sub.add_argument("--port", metavar="N", type=int, default=4200, help="default: 4200")
    sub.add_argument("--host", default="127.0.0.1", help="beyond loopback, it needs a password")
    sub.add_argument("--notify", metavar="BLOCK", help="a notification block, as type/name")


def version(typed: str) -> int:
    """3, v3 or v0003."""
    if not re.fullmatch(r"[vV]?[0-9]+", typed):
        raise ValueError(typed)
    return int(typed.lstrip("vV"))
