"""STEP and STL files, read back before they are returned."""

import math
import tempfile
from collections.abc import Collection
from pathlib import Path

import cadquery as cq

from camcore.errors import InputError, refusal
from camcore.model import Model
from camcore.part.part import Part
from camcore.units import MILLIMETRES
from camcore_cq.mesh import mesh_error
from camcore_cq.solids import part_solid, stacked

STL_TOLERANCE_MM = 0.002
_STL_SHARE = 2e-5  # of the radius, if that is more: meshing time grows as the facets squared
_STL_AIMS = (0.85, 0.25, 0.05)  # shares of it to mesh to: the mesher can miss a sharp bend
_STL_ANGLE = 0.2  # radians between neighbouring facets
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
    solids = [part_solid(part) for part in model.parts]
    shapes: dict[str, cq.Shape] = {p.label: s for p, s in zip(model.parts, solids, strict=True)}
    if "" not in shapes:
        shapes[""] = stacked(model, solids)
    files = {}
    with tempfile.TemporaryDirectory(prefix="camcore-") as folder:
        for label, shape in shapes.items():
            if "step" in kinds:
                files[label, "step"] = _step(shape, Path(folder, "cam.step"))
            if "stl" in kinds:
                parts = [part for part in model.parts if label in ("", part.label)]
                files[label, "stl"] = _stl(shape, Path(folder, "cam.stl"), parts)
    return files


def _step(shape: cq.Shape, path: Path) -> bytes:
    path.unlink(missing_ok=True)
    shape.exportStep(str(path))
    back = cq.importers.importStep(str(path)).findSolid()
    whole = back.isValid() and len(back.Solids()) == len(shape.Solids())
    if not (whole and math.isclose(back.Volume(), shape.Volume(), rel_tol=_SAME_VOLUME)):
        raise refusal("read_back", "the STEP file did not read back as the solid that was written.")
    return path.read_bytes()


def _stl(shape: cq.Shape, path: Path, parts: list[Part]) -> bytes:
    surfaces = [flank.surface for part in parts for flank in part.flanks]
    scale = MILLIMETRES[parts[0].units]
    tolerance = max(STL_TOLERANCE_MM, *(_STL_SHARE * scale * s.radius.max for s in surfaces))
    for aim in _STL_AIMS:
        if not shape.exportStl(str(path), aim * tolerance, _STL_ANGLE, relative=False):
            raise OSError("the STL writer failed")
        if mesh_error(data := path.read_bytes(), surfaces, scale) <= tolerance:
            return data
    raise refusal(
        "read_back",
        f"the STL mesh is open, or more than {tolerance:.2g} mm from the profile. Leave stl out "
        "with --only, and use the STEP file.",
    )
