"""The command's only door to CadQuery, which is slow to load and may fail to."""

from collections.abc import Collection, Sequence

from camcore.errors import InputError
from camcore.model import Model

SOLID_KINDS = ("step", "stl")


def solid_files(
    model: Model, kinds: Collection[str], others: Sequence[str]
) -> dict[tuple[str, str], bytes]:
    """Files by part label and kind. `others` are the kinds to offer if CadQuery cannot load."""
    try:
        from camcore_cq import files
    except (ImportError, OSError) as error:
        mend = "Reinstall it with: python -m pip install --force-reinstall cadquery"
        if ".so" in str(error):
            mend = (
                "Install the system's graphics libraries: 'apt-get install libgl1 libxrender1' on "
                "Debian or Ubuntu, 'dnf install mesa-libGL libXrender' on Fedora"
            )
        raise InputError(
            f"CadQuery cannot load ({error}), so no STEP or STL file can be made. {mend}. "
            f"Everything else still works: add --only {','.join(others)}"
        ) from None
    return files.solid_files(model, kinds)
