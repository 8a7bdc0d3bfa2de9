"""Easing the ends of a curve through readings into the motion on either side.

A fade is the quintic that takes a position, velocity and acceleration to nothing. Beyond an end
that stops short of its dwell, it runs the motion out. Within an end, it takes up what is missing.
Each is the shortest that adds little acceleration, so that the readings move little.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from camcore.geometry.arrays import NOISE, Reals
from camcore.motion.chain import Chain
from camcore.motion.segment import SHORTEST_SPAN, Rates
from camcore.motion.smoothing import DEGREE, Smoothed

_ADDED = 0.15  # share of the peak acceleration that a fade may add
_BRISK = 0.05  # share of the curve's length under which a fade may not raise the peak jerk
_UNNOTICED = 1e-4  # share of the lift
_LONGEST = 0.25  # share of the curve's length
_DIRECT = 1.01  # the most that a run-out may travel, over the distance that it has to go
_TRIALS = 40
_UNIT_FADES = np.array(
    [[1, 0, 0, -10, 15, -6], [0, 1, 0, -6, 8, -3], [0, 0, 1 / 2, -3 / 2, 3 / 2, -1 / 2]]
)
_X = np.linspace(0, 1, 33)


@dataclass(frozen=True)
class End:
    """What one end of the curve must meet."""

    position: float
    rates: Rates
    room: float  # degrees beyond the end, in which the follower is to come to rest

    @property
    def state(self) -> Reals:
        """Position and two derivatives per degree."""
        return np.array([self.position, *self.rates[:2]]) * np.radians(1) ** np.arange(3)


@dataclass(frozen=True)
class _Fade:
    at: float
    reach: float  # degrees, with a sign
    state: Reals  # position and two derivatives per degree

    def __call__(self, angles: Reals, order: int) -> Reals:
        terms = self.state * self.reach ** np.arange(3) @ _UNIT_FADES
        x = (angles - self.at) / self.reach
        return Polynomial(terms).deriv(order)(x) / self.reach**order * ((x >= 0) & (x <= 1))

    def values(self, order: int) -> Reals:
        return self(self.at + self.reach * _X, order)

    @property
    def added(self) -> float:
        """Acceleration, beyond that which it starts from."""
        return float(np.abs(self.values(2)).max() - abs(self.state[2]))


def eased(curve: Smoothed, start: End, end: End) -> Chain:
    """The curve with its ends met, and the room beyond them filled."""
    spline, knots = curve.spline if curve.noise else _clamped(curve, start, end), curve.breaks
    first, last, length = knots[0], knots[-1], np.ptp(knots)
    lift = np.ptp(spline(knots))
    peak = max(np.abs(spline(knots, 2)).max(), 4 * lift / length**2)
    jerk = np.abs(spline(knots, 3)).max()

    def gentle(fade: _Fade) -> bool:
        jolts = abs(fade.reach) < _BRISK * length and np.abs(fade.values(3)).max() > jerk
        return fade.added <= _ADDED * peak and not jolts

    def enough(fade: _Fade) -> bool:
        """A lower jerk is not worth moving the readings for."""
        shift = np.abs(fade.values(0)).max() - abs(fade.state[0])
        noticed = shift > max(curve.noise, _UNNOTICED * lift)
        return gentle(fade) or (noticed and fade.added <= _ADDED * peak)

    fades, breaks = [], [knots]
    for at, outward, target in ((first, -1, start), (last, 1, end)):
        excess = np.array([spline(at, k) for k in range(3)]) - target.state
        beyond = _run_outs(at, outward, excess, min(target.room, length), curve.noise)
        if fade := next(filter(gentle, beyond), None):
            breaks.append(np.array([at + fade.reach]))
        else:
            depths = np.sort(np.abs(knots - at))[1:]
            wanted = np.geomspace(depths[0], max(_LONGEST * length, depths[0]), _TRIALS)
            reaches = np.unique(depths[np.searchsorted(depths, wanted - NOISE)])
            within = [_Fade(at, -outward * reach, -excess) for reach in reaches]
            fade = next(filter(enough, within), within[-1])
        fades.append(fade)
        if target.room:
            breaks.append(np.array([at + outward * target.room]))

    def rates_at(angles: Reals, order: int) -> Any:
        level = np.where(angles < first, start.position, end.position) * (order == 0)
        inside = (angles > first) & (angles < last)
        return np.where(inside, spline(angles, order), level) + sum(f(angles, order) for f in fades)

    return Chain.of(np.unique(np.concatenate(breaks)), DEGREE, rates_at)


def _clamped(curve: Smoothed, start: End, end: End) -> Any:
    """A curve through every reading, made again to meet its ends if that is not violent."""
    from scipy.interpolate import make_interp_spline

    sites, free = curve.breaks, curve.spline
    values = free(sites)
    if np.abs(values[[0, -1]] - [start.position, end.position]).max() > _UNNOTICED * np.ptp(values):
        return free
    rates = [[(k, target.state[k]) for k in (1, 2)] for target in (start, end)]
    clamped = make_interp_spline(sites, values, DEGREE, bc_type=rates)
    angles = np.linspace(sites[:-1], sites[1:], DEGREE)
    return clamped if np.abs(clamped(angles, 2)).max() < 2 * np.abs(free(angles, 2)).max() else free


def _run_outs(at: float, outward: int, excess: Reals, room: float, noise: float) -> list[_Fade]:
    """Fades beyond an end, shortest first, that go straight to rest at the dwell."""
    if room <= 2 * SHORTEST_SPAN or abs(excess[0]) <= max(2 * noise, NOISE):
        return []
    reaches = np.geomspace(SHORTEST_SPAN, room - SHORTEST_SPAN, 3 * _TRIALS)
    fades = [_Fade(at, outward * reach, excess) for reach in reaches]
    return [fade for fade in fades if np.ptp(fade.values(0)) < _DIRECT * abs(excess[0])]
