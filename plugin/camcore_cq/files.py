"""STEP and STL files, read back before they are returned."""

import math
import tempfile
from collections.abc import Callable, Collection
from pathlib import Path

import cadquery as cq

from camcore.errors import InputError, refusal
from camcore.model import Model
from camcore.part.part import Part
from camcore_cq.mesh import arc_solid, stl, stl_tolerance
from camcore_cq.solids import part_solid, stacked

_SAME_VOLUME = 1e-6


def solid_files(model: Model, kinds: Collection[str]) -> dict[tuple[str, str], bytes]:
    """Files by part label and kind, "step" or "stl". The label "" is the whole cam, or pair."""
    try:
        return _files(model, kinds)
    except OSError as error:
        raise InputError(f"cannot write a temporary file ({error}). Free some space.") from None
    except Exception as error:
        # The kernel's exceptions have no common base, and CadQuery reports its own as ValueError.
        if not (isinstance(error, ValueError) or type(error).__module__.startswith("OCP")):
            raise
        raise refusal(
            "kernel",
            f"the CAD kernel failed on this cam ({error}). Look for a wall of almost no thickness, "
            "or build the other outputs alone.",
        ) from None


def _files(model: Model, kinds: Collection[str]) -> dict[tuple[str, str], bytes]:
    files = {}
    with tempfile.TemporaryDirectory(prefix="camcore-") as folder:
        if "step" in kinds:
            for label, shape in _shapes(model, part_solid).items():
                files[label, "step"] = _step(shape, Path(folder, "cam.step"))
        if "stl" in kinds:
            tolerance = stl_tolerance(model)
            for label, shape in _shapes(model, lambda p: arc_solid(p, tolerance)).items():
                parts = [part for part in model.parts if label in ("", part.label)]
                files[label, "stl"] = stl(shape, Path(folder, "cam.stl"), parts, tolerance)
    return files


def _shapes(model: Model, make: Callable[[Part], cq.Solid]) -> dict[str, cq.Shape]:
    solids = {part.label: make(part) for part in model.parts}
    return {**solids} if "" in solids else {**solids, "": stacked(model, list(solids.values()))}


def _step(shape: cq.Shape, path: Path) -> bytes:
    path.unlink(missing_ok=True)
    shape.exportStep(str(path))
    back = cq.importers.importStep(str(path)).findSolid()
    whole = back.isValid() and len(back.Solids()) == len(shape.Solids())
    if not (whole and math.isclose(back.Volume(), shape.Volume(), rel_tol=_SAME_VOLUME)):
        raise refusal("read_back", "the STEP file did not read back as the solid that was written.")
    return path.read_bytes()
