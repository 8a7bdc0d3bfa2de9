"""Designs that stretch the drawing. Their title blocks are made up."""

from support.designs import design, example, rise_and_fall

FITTINGS = {
    "bore": 20,
    "keyway": {"width": 6, "depth": 2.8},
    "hub": {"diameter": 36, "length": 10},
}
BLOCK = {
    "number": "CC-1042",
    "revision": 2,
    "material": "100Cr6",
    "hardness": "60–62 HRC",
    "finish": "Profile ground, Ra 0.4",
    "author": "Design office",
    "date": "2031-05-04",
}
FITS = {
    "bore": "H7",
    "keyway_width": "JS9",
    "keyway_depth": {"upper": 0.1, "lower": 0},
    "hub_diameter": "g6",
    "hub_length": 0.2,
    "thickness": 0.05,
}
AWKWARD = r"Kurve Größe Ж 凸轮 {\P\fArial;} %%c 5^J \U+0041 $x$ 100%"


def waves(count, lift, law="harmonic"):
    return [{"law": law, "span": 360 / count, "to": lift * (1 - n % 2)} for n in range(count)]


def ring(count, diameter, radius):
    return [
        {"diameter": diameter, "radius": radius, "angle": 360 * n / count} for n in range(count)
    ]


def sized(k, **changes):
    """The same cam, `k` times as large."""
    cam = {"base_radius": 40 * k, "thickness": 12 * k, "bore": 20 * k}
    cam |= {"keyway": {"width": 6 * k, "depth": 2.8 * k, "angle": 90}}
    cam |= {"hub": {"diameter": 36 * k, "length": 10 * k}, "holes": ring(3, 6 * k, 29 * k)}
    follower = {"radius": 10 * k, "offset": 4 * k}
    return design(cam=cam, follower=follower, motion=rise_and_fall(14 * k), **changes)


CASES = {
    "toleranced": lambda: example("feed-cam").replace(
        drawing=BLOCK | {"tolerances": FITS | {"holes": "H8"}}
    ),
    "10 mm": lambda: sized(0.1, drawing={"tolerances": FITS}),
    "1 m": lambda: sized(10, rotation="ccw", tolerances={"profile": {"upper": 0, "lower": -0.1}}),
    "inches": lambda: sized(1 / 32, units="in", drawing=BLOCK | {"tolerances": {"bore": "H7"}}),
    "two segments": lambda: design(motion=waves(2, 20), tolerances={"profile_direction": "radial"}),
    "twenty segments": lambda: design(cam=FITTINGS, motion=waves(20, 1)),
    "200 segments": lambda: design(cam=FITTINGS, motion=waves(200, 0.01)),
    "many holes": lambda: design(
        cam={"bore": 12, "holes": ring(24, 3, 33) + ring(12, 4, 24) + ring(5, 2.5, 13)}
    ),
    "groove": lambda: design(
        cam=FITTINGS | {"type": "groove", "groove_depth": 8, "clearance": 0.1},
        tolerances={"profile": {"upper": 0, "lower": -0.03}},
    ),
    "conjugate": lambda: design(
        "oscillating_roller",
        cam=FITTINGS | {"type": "conjugate", "spacing": 2},
        follower={"second": {"angle": 80}},
        tolerances={"second.angle": 0.02, "pivot_distance": "IT6"},
        drawing=BLOCK,
    ),
    "slide": lambda: design(
        "oscillating_roller",
        cam={"bore": 16, "keyway": {"width": 5, "depth": 2.3, "angle": 215}},
        output={"arm_length": 90, "angle": -5},
        tolerances={"output.arm_length": 0.05},
    ),
    "knife edge": lambda: design(
        follower={"radius": 0}, motion=rise_and_fall(law="constant_velocity")
    ),
    "circle": lambda: design(motion=[{"law": "dwell"}], tolerances={"profile": 0}),
    "large roller": lambda: design(cam=FITTINGS, follower={"radius": 50}),
    "wide zone": lambda: design(tolerances={"profile": {"upper": 12, "lower": 5}}),
    "long texts": lambda: design(
        name=AWKWARD, drawing=dict.fromkeys(BLOCK, "Wärmebehandlung nach Vorschrift " * 3)
    ),
    "A4": lambda: example("feed-cam").replace(drawing={"sheet": "A4", "tolerances": FITS}),
    "ANSI A": lambda: sized(1 / 32, units="in", drawing={"sheet": "ANSI A"}),
}
