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
    """Run the command, print any expected error, and return the exit status."""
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
    """Set the process up for the command, run it, and exit."""
    # jostle has its own threads, and NumPy's idle threads would take processor time from them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A batch makes many objects but few reference cycles, so frequent collections would waste time.
    gc.set_threshold(200_000)
    # A thread that returns from the core should not wait the usual 5 ms for the GIL.
    sys.setswitchinterval(2e-4)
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
        os._exit(INTERRUPTED)  # The outputs are safe, so a thread's long trip is not waited for.
