"""The `jostle` command."""

import atexit
import gc
import os
import sys
import warnings

import click

from jostle.arguments.public import command_wording
from jostle.cli.commands import jostle
from jostle.cli.console import INTERRUPTED, NOTHING_DONE, WRONG_USAGE, complain, list_refusals
from jostle.errors import InputError, InputWarning, NothingDoneError, SettingError


def _run() -> int:
    try:
        return jostle.main(prog_name="jostle", standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except NothingDoneError as error:
        list_refusals(error.refused)
        complain("error", error.headline)
    except (InputError, OSError, ImportError) as error:
        complain("error", str(error))
        return WRONG_USAGE if isinstance(error, SettingError) else NOTHING_DONE
    except MemoryError:
        complain("error", "there is not enough memory")
    return NOTHING_DONE


def main() -> None:
    # jostle has its own threads, and NumPy's idle ones would spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A batch makes objects for every trip and hardly a cycle, so searching them often is wasted.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings(), command_wording():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *_: complain("warning", str(message))
            sys.exit(_run())
    except (click.Abort, KeyboardInterrupt):
        complain("interrupted", "run the same command to go on")
        sys.stdout.flush()
        os._exit(INTERRUPTED)  # the outputs are safe, so do not wait for a worker's long trip
