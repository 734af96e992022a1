"""This module replaces several files of an archive as one edit, even if the writer is killed.

All drafts are written first. Then a plan lists them, and only then is any file replaced. The next
writer finishes an edit whose plan it finds, and clears away the files of one that has no plan.
"""

import json
import os
from contextlib import suppress
from pathlib import Path

from jostle.storage.hdf5.opening import size_and_time
from jostle.storage.output import Output, sync_to_disk, writing

PLAN, FORMER = "edit", "former"  # These are roles of hidden files. See `Output.beside`.


def _versions(output: Output) -> list[list[int]]:
    """Return the size and the modification time of a file and of its draft, as JSON holds them."""
    return [list(size_and_time(path)) for path in (output.path, output.draft)]


def _write_plan(plan: Path, outputs: list[Output]) -> None:
    for output in outputs:
        sync_to_disk(output.draft)
    files = {os.path.relpath(output.path, plan.parent): _versions(output) for output in outputs}
    plan.write_text(json.dumps(files))
    sync_to_disk(plan)
    with suppress(OSError):  # Not every file system can do this for a folder.
        sync_to_disk(plan.parent)


def publish_together(outputs: list[Output], lock: Output) -> None:
    """Publish all the drafts. If one fails, the files that were already replaced are put back.

    `lock` is the archive's lock, which the caller must hold.
    """
    if len(outputs) == 1:
        outputs[0].publish()
        return
    plan = lock.beside(PLAN)
    former = {output: output.beside(FORMER) for output in outputs[:-1]}
    try:
        _write_plan(plan, outputs)
        for output in outputs:
            if output in former:
                former[output].unlink(missing_ok=True)
                os.link(output.path, former[output])
            output.publish()
    except BaseException:
        plan.unlink(missing_ok=True)
        for output, kept in former.items():
            with suppress(OSError):
                kept.replace(output.path)
        raise
    finally:
        for kept in former.values():
            kept.unlink(missing_ok=True)
        plan.unlink(missing_ok=True)


def _read_plan(plan: Path) -> dict[str, list[list[int]]]:
    """Return the plan, or {} if it is absent or cut short. In that case no file was replaced."""
    try:
        return dict(json.loads(plan.read_text()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}


def finish_interrupted_edit(lock: Output) -> bool:
    """Finish an edit whose writer was killed, and return whether there was one.

    `lock` is the lock of a folder of parts, which the caller must hold.
    """
    plan = lock.beside(PLAN)
    with writing(lock.shown):
        planned = _read_plan(plan)
        for name, versions in planned.items():
            output = Output(plan.parent / name)
            with suppress(FileNotFoundError):  # This file was replaced before the interruption.
                if _versions(output) == versions:
                    output.publish()
            output.draft.unlink(missing_ok=True)
            output.beside(FORMER).unlink(missing_ok=True)
        _remove_hidden_files(plan.parent)
        plan.unlink(missing_ok=True)
    return bool(planned)


def _remove_hidden_files(folder: Path) -> None:
    """Remove the hidden copies of the parts, which may hold a trip that has been removed."""
    for role in (FORMER, "draft", "lock"):
        for hidden in folder.rglob(f".part-*.h5.{role}"):
            part = hidden.with_name(hidden.name[1:].removesuffix(f".{role}"))
            # Taking the lock clears the draft. It fails if another writer has that file.
            with suppress(OSError), Output(part) as output:
                output.beside(FORMER).unlink(missing_ok=True)
