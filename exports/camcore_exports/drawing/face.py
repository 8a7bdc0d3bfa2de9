"""The face view: the cam seen from +Z at cam angle 0, with its centre at the origin."""

import cmath
import math
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice, tee

import numpy as np

from camcore.geometry.arrays import NOISE, Points, dot, heading
from camcore.motion.program import Stroke as Segment
from camcore.tolerance.zones import Zone
from camcore_exports.drawing import callouts, wording
from camcore_exports.drawing.board import Board
from camcore_exports.drawing.callouts import Label, Leader
from camcore_exports.drawing.dimensions import LAYER, angular, linear
from camcore_exports.drawing.lettering import LARGE, SMALL
from camcore_exports.drawing.marks import (
    MIDDLE,
    Box,
    Mark,
    Size,
    Stroke,
    Text,
    arc,
    arrow,
    circle,
    line,
    triangle,
)
from camcore_exports.drawing.subject import Subject

RING_GAP, RING_TEXT = 5.0, 4.7  # from the outlines to the ring of angles, and that ring's lettering
MOST_JOINS = 48  # with more segments, lines to their joins would hide the cam
_MOST_HOLE_SIZES, _MOST_HOLE_CIRCLES = 6, 2  # the table of holes gives the rest
_MOST_CENTRED = 8  # segments for which leaders leave the middle of the arc free
_COMPASS = heading(np.radians(np.arange(0, 360, 3)))
_AXES = np.array([1, 1j, -1, -1j])


def face_view(subject: Subject, scale: float, looking: int) -> Board:
    """`scale` is in millimetres per unit; the section looks along X in the direction `looking`."""
    face = _Face(subject, scale)
    face.outlines()
    face.cutting_plane(looking)
    face.joins()
    face.timing_mark()
    face.keyway()
    face.radii()
    face.diameters()
    face.groove_width()
    face.profile_tolerance()
    face.hole_circles()
    face.pitch_curve()
    face.rotation()
    face.segment_angles()
    face.hole_names()
    return face.board


def movement(segment: Segment) -> str:
    lift = segment.end_position - segment.start_position
    if abs(lift) > NOISE:
        return "RISE" if lift > 0 else "RETURN"
    return "DWELL" if segment.law == "dwell" else "MOVE"


class _Face:
    def __init__(self, subject: Subject, scale: float) -> None:
        self.subject, self.scale, self.board = subject, scale, Board()
        self.part, self.cam = subject.part, subject.part.cam
        self.ring = subject.reach * scale + RING_GAP
        self.rim = self.ring + RING_TEXT
        self.zero = float(np.angle(subject.contacts[0].point[0]))  # cam angle 0 on the ring
        self.busy = [*(self.ring * _AXES), *(hole.centre * scale for hole in subject.holes)]

    def outlines(self) -> None:
        subject, k = self.subject, self.scale
        marks = [Stroke(layer, contour.scaled(k)) for layer, contour in subject.outlines]
        marks += [
            line("CENTRE", [-way * (self.ring - 2), way * (self.ring - 2)]) for way in (1, 1j)
        ]
        for hole in subject.holes:
            out = hole.centre / abs(hole.centre) if hole.centre else 1
            arms = (hole.diameter / 2 * k + 1.2) * out * np.array([1, 1j])
            marks += [line("CENTRE", hole.centre * k + arm * np.array([-1, 1])) for arm in arms]
        start = subject.profile.at([0.0])
        touch, normal = start.point[0] * k, start.normal[0]
        if radius := subject.profile.roller_radius:
            marks.append(circle("FOLLOWER", start.pitch[0] * k, radius * k))
        else:
            flat = subject.design.follower.roller_radius is None
            tip = [-12j, 12j] if flat else [4 - 1.5j, 0, 4 + 1.5j]
            marks.append(line("FOLLOWER", touch + normal * np.array(tip)))
        self.board.add(marks)
        self.board.reserve([circle(LAYER, 0j, self.ring)])

    def cutting_plane(self, looking: int) -> None:
        for way in (1j, -1j):
            foot = way * (self.ring + 3)
            self.board.add(
                [
                    line("SECTION", [way * (self.ring + 1), way * (self.ring + 5)]),
                    line("NOTES", [foot, foot - 6 * looking]),
                    arrow("NOTES", foot, looking),
                    Text("NOTES", "S", foot - 8.5 * looking + 0.5 * way, LARGE, MIDDLE),
                ]
            )

    def joins(self) -> None:
        """Tie the ring to the points where the follower touches as each segment begins."""
        starts = np.array([segment.start for segment in self.subject.model.motion.strokes])
        ways = heading(self.zero + self.subject.profile.sense * np.radians(starts))
        touches = self.part.flanks[-1].profile.at(starts).point * self.scale
        few = len(starts) <= MOST_JOINS
        for way, touch in zip(ways, touches, strict=True):
            tick = [way * (self.ring + 1.2), way * (self.ring - 2)]
            self.board.add([line("TIMING" if few else LAYER, [*tick, touch] if few else tick)])
        self.busy += list(ways * self.ring) if few else []
        if len(starts) <= _MOST_CENTRED:
            halves = self.subject.profile.sense * np.radians(np.diff(starts, append=360)) / 2
            spots = halves + np.array([[-8], [0], [8]]) / self.ring
            self.busy += list(np.ravel(self.ring * ways * heading(spots)))

    def timing_mark(self) -> None:
        points = self.subject.contacts[0].point
        edge = np.interp(0, np.angle(points), np.abs(points), period=2 * np.pi)
        tip = complex(self.part.outer_diameter / 2 if self.part.outer_diameter else edge)
        tip *= self.scale
        self.board.add([triangle("TIMING", tip - 0.4, tip - 3.4, 0.4)])
        ways = _COMPASS[(_COMPASS.real > 0.2) & (np.abs(_COMPASS.imag) > 0.3)]
        tips = tip - 2.4 + 0.8j * np.sign(ways.imag)
        self._call(callouts.note("TIMING", "MARK"), tips, ways)

    def keyway(self) -> None:
        keyway, bore, k = self.cam.keyway, self.cam.bore, self.scale
        if not (keyway and bore):
            return
        out = cmath.rect(1, math.radians(keyway.angle))
        _, right, left, _ = (corner * k for corner in self.part.cutouts[0].corners)
        if abs((out**2).imag) > NOISE:
            self.board.add([line("CENTRE", [0j, (right + left) / 2 + 3 * out])])
        steps = np.arange(5, self.rim + 40, 1.5)
        size = self.subject.size("keyway_width", keyway.width)
        self.board.place(linear(size, right, left, 1j * out, right + steps * out, "B"))
        size = self.subject.size("keyway_depth", bore + keyway.depth)
        self.board.place(
            option
            for step in steps + bore / 2 * k
            for corner, aside in ((right, -1j * out), (left, 1j * out))
            for option in linear(size, -out * bore / 2 * k, corner, out, [step * aside])
        )

    def radii(self) -> None:
        """The largest radius, and the base circle, each where the flank runs along it."""
        subject, groove = self.subject, len(self.part.flanks) > 1
        surface = self.part.flanks[-1].surface
        top = self.part.flanks[-1].profile.at([surface.radius.max_at]).point
        for index, radius, caption in (
            (-1, surface.radius.max, "LARGEST RADIUS"),
            (0, subject.base_radius, "INNER FLANK BASE" if groove else "BASE CIRCLE"),
        ):
            points = subject.contacts[index].point
            on = points[np.abs(np.abs(points) - radius) < NOISE * radius][::3]
            on = np.append(on, top) if index else on if len(on) > 10 else _COMPASS
            band = self.part.flanks[index].band
            figure, zone = "R" + wording.length(radius, subject.units), band.zone
            if band.direction == "normal":
                size = Size(figure, exact=True)
            elif index and groove:  # more material makes the outer flank smaller
                size = Size(figure, "", " " + wording.deviations(_opposite(zone)))
            else:
                size = Size(figure, "", " " + wording.deviations(zone))
            self._round(size, 0j, radius, on / np.abs(on), caption)

    def diameters(self) -> None:
        subject, keyway = self.subject, self.cam.keyway
        if bore := self.cam.bore:
            ways = _COMPASS
            if keyway:  # both ends of the diameter must lie on the bore
                aside = np.abs((ways * cmath.rect(1, -math.radians(keyway.angle))).imag)
                ways = ways[aside > min(keyway.width / bore + 0.1, 0.99)]
            self._round(subject.size("bore", bore, "Ø"), 0j, bore / 2, ways, letter="A")
        if disc := self.part.outer_diameter:
            self._round(subject.size("outer_diameter", disc, "Ø"), 0j, disc / 2, _COMPASS)
        counts = Counter(hole.diameter for hole in subject.holes)
        for diameter, count in counts.most_common(_MOST_HOLE_SIZES):
            size = subject.size("holes", diameter, "Ø", f"{count}× " if count > 1 else "")
            centres = np.array([hole.centre for hole in subject.holes if hole.diameter == diameter])
            centres = np.repeat(centres[:: -(-count // 12)], len(_COMPASS))
            ways = np.resize(_COMPASS, len(centres))
            outward = dot(centres, ways) >= 0.5 * np.abs(centres)
            self._round(size, centres[outward], diameter / 2, ways[outward], "THROUGH")

    def groove_width(self) -> None:
        if len(self.part.flanks) < 2:
            return
        inner, outer = (contact.point * self.scale for contact in self.subject.contacts)
        wide = abs(outer[0] - inner[0])
        size = Size(wording.length(wide / self.scale, self.subject.units), "(", ")")
        busy = np.array(self.busy)
        room = np.abs(np.angle(outer[:, None] / busy[busy != 0])).min(axis=1)
        order = np.argsort(-room.round(6), kind="stable")[::4]
        self.board.offer(  # a note gives it too
            option
            for a, b in zip(inner[order], outer[order], strict=True)
            for option in linear(size, a, b, (b - a) / wide, [a])
        )

    def profile_tolerance(self) -> None:
        for flank, contact in zip(self.part.flanks, self.subject.contacts, strict=True):
            zone, groove = flank.band.zone, len(self.part.flanks) > 1
            caption = f"{flank.label.upper()} FLANK" if groove else ""
            if flank.band.direction == "radial":
                on_radius = wording.deviations(zone if flank.profile.side > 0 else _opposite(zone))
                label = callouts.note(caption or "PROFILE", f"{on_radius} RADIAL")
            else:
                text = wording.amount(2 * zone.half_width)
                text += f" UZ{wording.signed(zone.middle)}" if zone.middle else ""
                label = callouts.profile_frame(text, self.subject.datums, caption)
            every = slice(None, None, len(contact.point) // 120)
            ways = flank.profile.side * contact.normal[every]
            self._call(label, contact.point[every] * self.scale, ways)

    def hole_circles(self) -> None:
        radii = sorted({hole.radius for hole in self.cam.holes} - {0.0})
        for radius in radii if len(radii) <= _MOST_HOLE_CIRCLES else ():
            holes = [hole for hole in self.cam.holes if hole.radius == radius]
            ways, stroke = _COMPASS, circle("CENTRE", 0j, radius * self.scale)
            if len(holes) == 1:
                middle = math.radians(holes[0].angle)
                half = min((holes[0].diameter / 2 + 9 / self.scale) / radius, np.pi)
                stroke = arc("CENTRE", radius * self.scale, middle - half, 2 * half)
                ways = heading(middle + half * np.linspace(-0.9, 0.9, 19))
            if self.board.offer([[stroke]]):
                size = Size("R" + wording.length(radius, self.subject.units))
                self._round(size, 0j, radius, ways, "HOLE CENTRE" + "S" * (len(holes) > 1))

    def pitch_curve(self) -> None:
        contact = self.subject.contacts[0]
        if self.subject.design.follower.roller_radius != 0:  # a knife edge's is the profile
            off = np.abs(self.part.flanks[0].surface.foot(contact.pitch[::6]).distance)
            points = contact.pitch[::6][off >= 0.6 * off.max()] * self.scale
            self._call(callouts.note("PITCH CURVE"), points, points / np.abs(points))

    def rotation(self) -> None:
        def options() -> Iterator[list[Mark]]:
            for radius in self.rim + np.array([2, 6, 12, 20, 30]):
                sweep = -self.subject.profile.sense * 20 / radius
                for way in sorted(_COMPASS, key=lambda way: round(abs((way**2).real), 6)):
                    curve = arc("TIMING", radius, cmath.phase(way) - sweep / 2, sweep)
                    end, along = curve.contour.end, -1j * way * (1 if way.imag > 0 else -1)
                    text = Text("TIMING", "ROTATION", way * (radius + 2.2), SMALL, MIDDLE, along)
                    head = arrow("TIMING", end, end - curve.contour.points[-2], 4)
                    yield [curve, head, text, Box(way * radius, 22 + 2j, along)]

        self.board.place(options())

    def segment_angles(self) -> None:
        sense = self.subject.profile.sense
        for segment in self.subject.model.motion.strokes:
            span = segment.end - segment.start
            start = self.zero + math.radians(segment.start if sense > 0 else -segment.end)
            sizes = [Size(wording.degrees(span), f"{movement(segment)} ")] * (span > 30)
            sizes.append(Size(wording.degrees(span)))
            sweep = math.radians(span)
            options = (o for size in sizes for o in angular(size, self.ring, start, sweep))
            if span == 360 or not self.board.offer(options):  # the table of motion gives them all
                self.board.marks.append(arc(LAYER, self.ring, start, sweep))

    def hole_names(self) -> None:
        for number, hole in enumerate(self.subject.holes if len(self.cam.holes) > 1 else (), 1):
            out = hole.centre / abs(hole.centre) if hole.centre else 1
            ways = out * heading(np.radians([45, -45, 135, -135, 0, 180, 90, -90]))
            places = hole.centre * self.scale + ways * (hole.diameter / 2 * self.scale + 3.6)
            others = np.array([other.centre for other in self.subject.holes]) * self.scale
            self.board.offer(
                [Text("NOTES", f"H{number}", place, SMALL, MIDDLE)]
                for place in places
                if np.abs(others - place).argmin() == number - 1
            )

    def _round(
        self,
        size: Size,
        centres: complex | Points,
        radius: float,
        ways: Points,
        caption: str = "",
        letter: str = "",
    ) -> None:
        tips, reach = (centres + radius * ways) * self.scale, radius * self.scale
        label = callouts.sized(size, caption, letter)
        self._lead(
            label,
            tips,
            ways,
            lambda leader: callouts.round_dimension(size, leader.tip - reach * leader.way, leader),
        )

    def _call(self, label: Label, tips: Points, ways: Points) -> None:
        self._lead(label, tips, ways, lambda leader: leader.label + leader.lines)

    def _lead(
        self, label: Label, tips: Points, ways: Points, draw: Callable[[Leader], list[Mark]]
    ) -> None:
        options, again = tee(callouts.leaders(label, tips, ways, self.rim, np.array(self.busy)))
        for leader in options:
            if self.board.offer([draw(leader)]):
                self.busy.append(leader.tip + leader.way * (self.ring - abs(leader.tip)))
                return
        self.board.place(map(draw, islice(again, 1)))


def _opposite(zone: Zone) -> Zone:
    return Zone(upper=-zone.lower, lower=-zone.upper)
