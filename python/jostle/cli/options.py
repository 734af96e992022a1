"""The options that several commands share.

Their values are checked later, by the same code that checks the keywords of a call from Python.
"""

from collections.abc import Callable
from typing import Any

import click

Command = Callable[..., Any]
PATH = click.Path(readable=False)


def _combine(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """Return one decorator that adds all these options, in this order."""

    def apply(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


def choice_option(name: str, choices: str, text: str) -> Callable[[Command], Command]:
    return click.option(name, type=click.Choice(choices.split()), help=text)


def output_option(metavar: str, text: str) -> Callable[[Command], Command]:
    return click.option("-o", "--output", required=True, type=PATH, metavar=metavar, help=text)


reading_options = _combine(
    click.option("--rate", type=float, metavar="HZ", help="Sampling rate of files without times."),
    click.option(
        "--units", metavar="UNIT", help="g, m/s2, mg, cm/s2, mm/s2 or ft/s2, if files do not say."
    ),
    click.option("--counts-per-g", type=float, metavar="N", help="Scale of raw sensor counts."),
    click.option("--zero-counts", type=float, metavar="N", help="Unsigned counts at 0 g."),
    choice_option("--gravity", "included removed", "Whether the acceleration holds gravity."),
    click.option("--timezone", metavar="ZONE", help="IANA time zone, such as Europe/Paris."),
    click.option(
        "--start", metavar="DATETIME", help="When an undated recording began: 2024-03-01T08:30."
    ),
    click.option("--columns", metavar="[T,]X,Y,Z", help="Columns by name, or by number from 1."),
    click.option("--gyro-columns", metavar="X,Y,Z", help="The gyroscope's columns."),
    choice_option("--gyro-units", "rad/s deg/s", "The gyroscope's unit."),
    choice_option("--time-unit", "s ms us ns min h day", "Unit of a time column of numbers."),
    choice_option("--date-order", "dmy mdy", "Whether 03/04 is in April or in March."),
    choice_option("--signs", "android ios", "The platform, if files do not say."),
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
)
set_option = click.option(
    "--set", "settings", multiple=True, metavar="NAME=VALUE", help="Any other setting."
)
config_option = click.option(
    "--config", type=PATH, metavar="TOML", help="Settings; options overrule them."
)
run_options = _combine(
    config_option,
    click.option("--threads", type=int, metavar="N", help="Default: every processor."),
    reading_options,
)
batch_options = _combine(
    click.option("--mode", metavar="NAME", help="The mode of every trip, in place of its folder."),
    click.option(
        "--trip-list", type=PATH, metavar="CSV", help="Relabels, tags and cuts trips by name."
    ),
    run_options,
)


def _setting_option(setting: str, default: Any, kind: Any, metavar: str, text: str) -> Any:
    """Return the option for a setting whose type is `kind`."""
    name = f"--{setting.replace('_', '-')}"
    if kind is bool:
        return click.option(name, is_flag=True, default=None, help=text)
    if default is not None:
        text += f" Default: {default:g}." if kind is float else f" Default: {default}."
    if kind is str and "|" in metavar:
        return choice_option(name, metavar.replace("|", " "), text)
    parse = kind if kind in (int, float, str) else parse_value
    return click.option(name, type=parse, metavar=metavar, help=text)


class CommandWithMethods(click.Command):
    """A command with --methods, and with an option for each setting that asks for one.

    It adds them only when it runs or shows its help, so that no other command waits for every
    method's settings to load.
    """

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        if not any(option.name == "methods" for option in self.params):
            self.params[2:2] = _method_options()
        return super().get_params(ctx)


def _method_options() -> list[click.Parameter]:
    from dataclasses import fields

    from jostle.methods import METHODS, batch_methods
    from jostle.settings import Settings, with_registered

    default, *others = batch_methods()
    exceptions = "".join(f" but {name}" for name in others if METHODS[name].only_by_name)
    text = f"Any of {default} (default), {', '.join(others)}; or all, for each{exceptions}."
    setting_options = (
        _setting_option(field.name, field.default, field.type, *field.metadata["option"])
        for field in fields(with_registered(Settings))
        if field.metadata["option"]
    )
    options = _combine(click.option("--methods", metavar="LIST", help=text), *setting_options)
    # click makes parameters only by decorating a function, so an empty command is made for them.
    return click.command()(options(lambda: None)).params


def parse_value(text: str) -> Any:
    """Read a setting's value as TOML. If that fails, return the text itself."""
    import tomllib

    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text


def parse_settings(pairs: tuple[str, ...]) -> dict[str, Any]:
    """Return the settings that were given as --set NAME=VALUE, and refuse unknown names."""
    from jostle.batch.job import split_options

    values = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not equals:
            raise click.UsageError(f"--set takes NAME=VALUE, not {pair!r}")
        values[name.strip().replace("-", "_")] = parse_value(value)
    split_options(values)  # This refuses a name before it can be taken for another keyword.
    return values
