"""The solids of a pair and of a groove cam, against areas of their exact outlines."""

import math

import cadquery as cq
import pytest

import camcore
import camcore_cq
from support.measuring import area, exact_outline
from support.mechanisms import groove, pair


def areas(analysis):
    outlines = (exact_outline(flank, count=10_000) for flank in analysis.model.flanks)
    return [area(outline) for outline in outlines]


def test_a_pair_stands_on_one_bore_with_its_spacing():
    stated = pair("oscillating_flat", cam={"bore": 20, "spacing": 5})
    analysis = camcore.analyse(camcore.Design(**stated))
    solids = sorted(camcore_cq.solid(analysis).Solids(), key=lambda solid: solid.Center().z)
    assert [solid.Center().z for solid in solids] == pytest.approx([6, 23], abs=1e-3)
    volumes = [12 * (face - 100 * math.pi) for face in areas(analysis)]
    assert [solid.Volume() for solid in solids] == pytest.approx(volumes, rel=1e-4)


def test_a_groove_is_open_at_the_top_and_has_a_floor():
    stated = groove("oscillating_roller", cam={"outer_diameter": 160})
    analysis = camcore.analyse(camcore.Design(**stated))
    solid, (inner, outer) = camcore_cq.solid(analysis), areas(analysis)
    assert solid.Volume() == pytest.approx(12 * math.pi * 80**2 - 8 * (outer - inner), rel=1e-4)
    centre = complex(analysis.model.flanks[0].profile.at(70).pitch)
    inside = [solid.isInside(cq.Vector(centre.real, centre.imag, z)) for z in (3.9, 4.1, 11.9)]
    assert inside == [True, False, False]
