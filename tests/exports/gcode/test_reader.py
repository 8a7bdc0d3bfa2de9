import contextlib
import random

import numpy as np
import pytest

import camcore
from camcore_exports.gcode.reader import Setup, read_program
from support.designs import EDM, MILL, design
from support.linuxcnc import interpret
from support.programs import posted, read, verified

BEGIN = "G21 G17 G90 F100\nG0 X0 Y0 Z0\n"


@pytest.mark.parametrize(
    "body",
    [
        "g1 x10 y 5\nn20 G2X20.Y5.I5.J0\n y-5 r-6 (long way round; yes)\nG3 X10 R5 ; half",
        "G91 G1 X10\nG3 X5 Y5 J5 Z-1\nG2 I3\nG90 G1 X-.5 Y+3",
        "G1 X10\nG90.1 G3 X0 Y10 I0 J0\nG91.1 G3 X-10 Y0 J-10\nG4 P1\n/G1 X-12",
        "G1 X10\nG18 G2 X20 I5 K0\nG19 G3 Y6 Z-6 K-6\nG17 G1 X0",
        # An outside corner, an inside one, and inside corners with arcs.
        "G0 X-20\nG41 D1 G1 X0\nX20\nY-20\nX40\nG2 X50 Y-30 I0 J-10\n"
        "G2 X70 Y-30 R15\nG1 X90\nG40 X110",
        "G0 X-20\nG42.1 D8 G1 X0\nX20\nY20\nZ-1\nX40\nY0\nG40 Y-20",
    ],
)
def test_linuxcnc_reads_it_the_same(body):
    text = f"{BEGIN}{body}\nM2\n"
    theirs, ours = interpret(text), read(text)
    assert (ours.end[-1], ours.z_end[-1]) == pytest.approx((theirs[-1].end, theirs[-1].z), abs=1e-4)
    if "G18" in body:  # rs274 prints these arcs in their own planes
        return
    assert ours.least_distance(np.concatenate([m.points() for m in theirs])).max() < 2e-4
    length = sum(np.abs(np.diff(m.points(999))).sum() for m in theirs)
    assert ours.lengths.sum() == pytest.approx(length, abs=2e-3)


def test_an_arc_in_an_upright_plane_turns_the_right_way():
    """Seen from +Y, with Z to the right and X up, clockwise from the bottom passes on the left."""
    moves = read(f"{BEGIN}G18 G2 X10 I5 K0")
    assert (moves.z_end.min(), moves.z_end.max()) == pytest.approx((-5, 0))


def test_units_g92_homing_and_the_end():
    moves = read(
        "%\nO12\nG20 G0 X1 Y0 Z1\nG92 X0\nG1 X1 F2\nG92.1\nG21 Y3\nG28 G91 Z0\nG90 G0 X7\nM30\n#1="
    )
    assert moves.end.tolist() == pytest.approx([25.4, 50.8, 50.8 + 3j])
    assert moves.feed[1] == pytest.approx(50.8)


def test_a_wire_is_on_a_rapid_unless_an_m_word_came_first():
    cut = "G92 X0. Y0.\nG1 X1.\n{}G0 X9.\nG1 Y1."
    assert read(cut.format(""), wire=True).lengths.sum() == 10
    assert read(cut.format("M21\n"), wire=True).lengths.sum() == 2


def test_registers_take_the_last_offsets_unless_the_program_sets_them():
    lap = "G92 X0. Y0.\n{}G41 H1 G1 X5.\nX9.\nG40 X15.\nG41 H2 X20.\nX25."

    def offsets(text):
        moves = read_program(text, Setup("mm", True, (0.3, 0.2, 0.1), 1)).moves
        return moves.end.imag[[1, 4]].tolist()

    assert offsets(lap.format("")) == pytest.approx([0.2, 0.1])
    assert offsets(lap.format("H1 = 0.25\nH2=.15\n")) == pytest.approx([0.25, 0.15])


@pytest.mark.parametrize(
    ("block", "reason"),
    [
        ("#1 = 5", "macros"),
        ("G1 X[1+2]", "macros"),
        ("G65 P9001", "macro call"),
        ("M98 P100", "subprogram"),
        ("o100 call", "subprograms"),
        ("G68 X0 Y0 R45", "rotation"),
        ("ROT RPL=30", "rotations"),
        ("G51.1 X0", "mirror"),
        ("G52 X1", "shift"),
        ("G81 X1 Y1 Z-5 R1", "canned cycle"),
        ("G5.1 X1 Y1 I1 J0", "G5.1"),
        ("G1 X1 A90", "axis"),
        ("G1 X1e-05", "exponents"),
        ("G1 X1,5", "comma"),
        ("G1 X1 X2", "twice"),
        ("G1 X1 R2", "belong"),
        ("G1 X1; G1 X2;", "several blocks"),
        ("G1 X1 (open", "parentheses"),
        ("G2 X10 I3", "from its centre"),
        ("G2 Y0", "no centre"),
        ("G2 X10 R3", "no arc"),
        ("G2 I3 P2", "several turns"),
        ("G55", "second work offset"),
        ("G1 X" + "9" * 400, "beyond"),
        ("(" * 3000, "longer than"),
    ],
)
def test_what_cannot_be_simulated_is_refused_with_its_line(block, reason):
    with pytest.raises(camcore.InputError, match=f"^line 4: .*{reason}"):
        read(f"G54\n{BEGIN}{block}\nM2")


def test_damaged_programs_give_a_result_or_a_message(tmp_path):
    rng, scraps = (
        random.Random(1),
        [*"XYZIJRGBD-.0189 \n()", "G91", "G41 ", "G92", "G3", "G18", "999999"],
    )
    circle = design(
        motion=[{"law": "dwell"}], mill=MILL | {"compensation": "control"}, edm=EDM | {"post": "3b"}
    )
    outcomes = set()
    for text in (posted(circle).text, posted(circle, "edm").text):
        for _ in range(25):
            damaged = text
            for _ in range(2):
                at = rng.randrange(len(text) // 2, len(text))
                damaged = damaged[:at] + rng.choice(scraps) + damaged[at + rng.randrange(3) :]
            with contextlib.suppress(camcore.CamError):
                outcomes.add(verified(circle, damaged, tmp_path).conforms)
    assert outcomes == {True, False}
