"""Building design files, one or many, with every core."""

import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack
from pathlib import Path

from camcore.design_file import load
from camcore.errors import CamError, InputError, blame, refusal
from camcore.summary import Summary
from camcore_cli.building import deliver, summary_name
from camcore_cli.kernel import Kernel, in_another_process, in_this_process
from camcore_cli.making import Made, Progress, make, quiet
from camcore_cli.workers import cores, workers

_MOST_WORKERS = 16  # each holds CadQuery, about half a gigabyte
_CRASHED = (
    "the process that was making this design's files died. If memory is not short, the CAD kernel "
    "failed on this cam: leave step out with --only."
)


def build_files(
    files: Sequence[Path], folder: Path, kinds: tuple[str, ...], progress: Progress
) -> Iterator[tuple[Path, Summary | CamError]]:
    """Each design's summary, or what stopped it, in order. A bad one does not stop the others."""
    owners: dict[str, Path] = {}
    results = (
        _several(files, kinds, progress) if len(files) > 1 else _one(files[0], kinds, progress)
    )
    for result, file in zip(results, files, strict=True):
        try:
            with blame(file):
                if isinstance(result, CamError):
                    raise result
                _claim(result, file, owners)
                outcome: Summary | CamError = deliver(result, folder)
        except CamError as error:
            outcome = error
        yield file, outcome


def _attempt(
    file: Path, kinds: tuple[str, ...], kernel: Kernel = in_this_process, progress: Progress = quiet
) -> Made | CamError:
    try:
        return make(load(file), kinds, kernel, progress)
    except CamError as error:
        return error
    except BrokenExecutor:
        return refusal("crash", _CRASHED)


def _one(file: Path, kinds: tuple[str, ...], progress: Progress) -> Iterator[Made | CamError]:
    with ExitStack() as stack:
        kernel: Kernel = in_this_process
        if "step" in kinds and "cadquery" not in sys.modules:
            kernel = in_another_process(stack.enter_context(workers(1)))
        result = _attempt(file, kinds, kernel, progress)
    yield result


def _several(
    files: Sequence[Path], kinds: tuple[str, ...], progress: Progress
) -> Iterator[Made | CamError]:
    """After a crash the next design runs alone, which shows whether it was the cause."""
    done, alone = 0, False
    while done < len(files):
        group = files[done : done + 1] if alone else files[done:]
        try:
            with workers(min(cores(), len(group), _MOST_WORKERS)) as pool:
                progress(f"{done} of {len(files)} designs done")
                for result in pool.map(_attempt, group, [kinds] * len(group)):
                    done += 1
                    progress(f"{done} of {len(files)} designs done")
                    yield result
            alone = False
        except BrokenExecutor:
            if alone:
                done += 1
                yield refusal("crash", _CRASHED)
            alone = not alone


def _claim(made: Made, file: Path, owners: dict[str, Path]) -> None:
    """Keep two designs from writing one file, on file systems that ignore case too."""
    names = [summary_name(made.summary), *made.files] if made.files else []
    for name in names:
        if owner := owners.get(name.casefold()):
            raise InputError(
                f"name: {made.summary.name!r} would overwrite {name}, which {owner} has just "
                "written. Give one of them another name, or build them into different folders."
            )
    owners |= {name.casefold(): file for name in names}
