"""The command's only door to CadQuery, which is slow to load and may fail to."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from types import ModuleType

from camcore.design import Design
from camcore.errors import InputError
from camcore.model import Model

StepFiles = dict[str, bytes]  # by part label
Kernel = Callable[[Model], Callable[[], StepFiles]]
"""Takes an order for solids, and returns the function that hands them over."""


class KernelMissingError(InputError):
    """CadQuery cannot be imported."""


def load_kernel() -> ModuleType:
    try:
        from camcore_cq import files
    except (ImportError, OSError) as error:
        mend = "Reinstall it with: python -m pip install --force-reinstall cadquery"
        if ".so" in str(error):
            mend = (
                "Install the system's graphics libraries: 'apt-get install libgl1 libxrender1' on "
                "Debian or Ubuntu, 'dnf install mesa-libGL libXrender' on Fedora"
            )
        raise KernelMissingError(
            f"CadQuery cannot load ({error}), so no STEP file can be made. {mend}."
        ) from None
    return files


def in_this_process(model: Model) -> Callable[[], StepFiles]:
    return partial(load_kernel().step_files, model)


def in_another_process(pool: Executor) -> Kernel:
    """A kernel that works while the caller does. It starts to load CadQuery at once."""
    pool.submit(_warm_up)
    return lambda model: pool.submit(_step_files, model.design).result


def _warm_up() -> None:
    load_kernel()  # a module cannot be sent back


def _step_files(design: Design) -> StepFiles:
    return load_kernel().step_files(Model.of(design))
