"""Options that several commands share. Their values are checked where Python's are."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])
PATH = click.Path(readable=False)


def _together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


def choice(flag: str, choices: str, text: str) -> Callable[[Command], Command]:
    return click.option(flag, type=click.Choice(choices.split()), help=text)


def output(metavar: str, text: str) -> Callable[[Command], Command]:
    return click.option("-o", "--output", required=True, type=PATH, metavar=metavar, help=text)


def reading_options(command: Command) -> Command:
    return _together(
        click.option(
            "--rate", type=float, metavar="HZ", help="Sampling rate of files without times."
        ),
        click.option(
            "--units",
            metavar="UNIT",
            help="g, m/s2, mg, cm/s2, mm/s2 or ft/s2, if files do not say.",
        ),
        click.option("--counts-per-g", type=float, metavar="N", help="Scale of raw sensor counts."),
        click.option("--zero-counts", type=float, metavar="N", help="Unsigned counts at 0 g."),
        choice("--gravity", "included removed", "Whether the acceleration holds gravity."),
        click.option("--timezone", metavar="ZONE", help="IANA time zone, such as Europe/Paris."),
        click.option(
            "--start", metavar="DATETIME", help="When an undated recording began: 2024-03-01T08:30."
        ),
        click.option(
            "--columns", metavar="[T,]X,Y,Z", help="Columns by name, or by number from 1."
        ),
        click.option("--gyro-columns", metavar="X,Y,Z", help="The gyroscope's columns."),
        choice("--gyro-units", "rad/s deg/s", "The gyroscope's unit."),
        choice("--time-unit", "s ms us ns min h day", "Unit of a time column of numbers."),
        choice("--date-order", "dmy mdy", "Whether 03/04 is in April or in March."),
        choice("--signs", "android ios", "The platform, if files do not say."),
        click.option(
            "--label-column", metavar="NAME", help="Each run of one label is a trip of that mode."
        ),
        click.option(
            "--split-by", metavar="NAME", help="A column of people or devices: a trip for each."
        ),
        click.option(
            "--layout", metavar="PATTERN", help="Names from paths, as in {person}/{mode}/{trip}."
        ),
        click.option(
            "--keep-location",
            is_flag=True,
            default=None,
            help="Read where it was recorded, which may show where people live.",
        ),
    )(command)


set_option = click.option(
    "--set", "settings", multiple=True, metavar="NAME=VALUE", help="Any other setting."
)
config_option = click.option(
    "--config", type=PATH, metavar="TOML", help="Settings; options overrule them."
)


def run_options(command: Command) -> Command:
    return _together(
        config_option,
        click.option("--threads", type=int, metavar="N", help="Default: every processor."),
        reading_options,
    )(command)


def batch_options(command: Command) -> Command:
    return _together(
        click.option(
            "--mode", metavar="NAME", help="The mode of every trip, in place of its folder."
        ),
        click.option(
            "--trip-list", type=PATH, metavar="CSV", help="Relabels, tags and cuts trips by name."
        ),
        run_options,
    )(command)


def _setting_option(name: str, default: Any, kind: Any, metavar: str, text: str) -> Any:
    flag = f"--{name.replace('_', '-')}"
    if kind is bool:
        return click.option(flag, is_flag=True, default=None, help=text)
    if default is not None:
        text += f" Default: {default:{'g' if kind is float else ''}}."
    if kind is str and "|" in metavar:
        return choice(flag, metavar.replace("|", " "), text)
    parse = kind if kind in (int, float, str) else parse_value
    return click.option(flag, type=parse, metavar=metavar, help=text)


class WithMethods(click.Command):
    """Gains --methods, and a flag for each setting that asks for one, when it is run or explained.

    No other command then waits for every method's settings to load.
    """

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        if not any(each.name == "methods" for each in self.params):
            self.params[2:2] = _method_options()
        return super().get_params(ctx)


def _method_options() -> list[click.Parameter]:
    from dataclasses import fields

    from jostle.methods import METHODS, batch_methods
    from jostle.settings import Settings, with_registered

    default, *others = batch_methods()
    but = "".join(f" but {name}" for name in others if METHODS[name].only_by_name)
    listed = f"Of {default} (default), {', '.join(others)}; or all, for each{but}."
    flags = (
        _setting_option(each.name, each.default, each.type, *each.metadata["option"])
        for each in fields(with_registered(Settings))
        if each.metadata["option"]
    )
    options = _together(click.option("--methods", metavar="LIST", help=listed), *flags)
    return click.command()(options(lambda: None)).params


def parse_value(text: str) -> Any:
    """As TOML, or else as the text itself."""
    import tomllib

    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text


def parse_settings(pairs: tuple[str, ...]) -> dict[str, Any]:
    from jostle.batch.job import split_options

    if odd := [pair for pair in pairs if "=" not in pair]:
        raise click.UsageError(f"--set takes NAME=VALUE, not {odd[0]!r}")
    split = (pair.split("=", 1) for pair in pairs)
    values = {name.strip().replace("-", "_"): parse_value(value) for name, value in split}
    split_options(values)  # before a name can be taken for another keyword
    return values
