"""Replaces several files of an archive as one edit, even if the writer is killed meanwhile.

All drafts are written first. Then a plan lists them, and only then is any file replaced. The next
writer finishes an edit whose plan it finds, and clears away the files of one that has no plan.
"""

import json
import os
from contextlib import suppress
from pathlib import Path

from jostle.storage.output import Output, writing

PLAN, FORMER = "edit", "former"  # the roles of hidden files; see `Output.beside`


def _version(path: Path) -> list[int]:
    stat = path.stat()
    return [stat.st_size, stat.st_mtime_ns]


def _make_lasting(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _write_plan(plan: Path, outputs: list[Output]) -> None:
    for output in outputs:
        _make_lasting(output.draft)
    files = {
        os.path.relpath(output.path, plan.parent): [_version(output.path), _version(output.draft)]
        for output in outputs
    }
    plan.write_text(json.dumps(files))
    _make_lasting(plan)
    with suppress(OSError):  # Not every file system can do this for a folder.
        _make_lasting(plan.parent)


def publish_together(outputs: list[Output], lock: Output) -> None:
    """If one file cannot be replaced, those before it are put back. `lock` is the archive's."""
    if len(outputs) == 1:
        outputs[0].publish()
        return
    plan, former = lock.beside(PLAN), {output: output.beside(FORMER) for output in outputs[:-1]}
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


def _planned(plan: Path) -> dict[str, list[list[int]]]:
    """A plan that was cut short is no plan, and then no file was replaced."""
    try:
        return dict(json.loads(plan.read_text()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}


def finish_interrupted_edit(lock: Output) -> bool:
    """Returns whether there was such an edit. `lock` is that of a folder of parts, and is held."""
    plan = lock.beside(PLAN)
    with writing(lock.shown):
        planned = _planned(plan)
        for name, versions in planned.items():
            output = Output(plan.parent / name)
            with suppress(FileNotFoundError):  # This file was replaced before the interruption.
                if [_version(output.path), _version(output.draft)] == versions:
                    output.publish()
            output.draft.unlink(missing_ok=True)
            output.beside(FORMER).unlink(missing_ok=True)
        _clear_litter(plan.parent)
        plan.unlink(missing_ok=True)
    return bool(planned)


def _clear_litter(folder: Path) -> None:
    """The hidden copies of a part may hold a trip that has been removed."""
    for role in (FORMER, "draft", "lock"):
        for hidden in folder.rglob(f".part-*.h5.{role}"):
            part = hidden.with_name(hidden.name[1:].removesuffix(f".{role}"))
            # Taking the lock clears the draft. It fails if another writer has that file.
            with suppress(OSError), Output(part) as output:
                output.beside(FORMER).unlink(missing_ok=True)
