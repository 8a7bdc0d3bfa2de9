"""Three textbook answers to the single-dwell problem, beside the optimal one.

The follower rises 2 in over 60°, falls over 90° and then rests. The aim is a low acceleration.
"""

from pathlib import Path

import camcore
from camcore import Dwell, Move, Polynomial

design = camcore.load(Path(__file__).with_name("single_dwell.toml"))
optimal = design.motion[0]


def rise_and_fall(law):
    return [Move(law=law, span=60, to=2), Move(law=law, span=90, to=0)]


answers = {
    "two cycloids": rise_and_fall("cycloidal"),
    "two 3-4-5 polynomials": rise_and_fall("polynomial_345"),
    "one polynomial, degree 7": [Polynomial(span=150, conditions=optimal.conditions)],
    "optimal": [optimal],
}

print(f"{'':24}{'in/rad':>9}{'in/rad^2':>10}{'in/rad^3':>10}{'dip, in':>9}  warnings")
for name, segments in answers.items():
    summary = camcore.analyse(design.replace(motion=[*segments, Dwell()])).summary
    motion = summary.motion
    warnings = ", ".join(f.code for f in summary.findings if f.severity == "warning")
    print(
        f"{name:24}{motion.velocity.peak:9.3f}{motion.acceleration.peak:10.3f}"
        f"{motion.jerk.peak:10.2f}{abs(motion.position.min):9.3f}  {warnings or 'none'}"
    )
