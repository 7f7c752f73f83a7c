"""Repeat a stacked bay at each phase, and join the bays by main shafts and posts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from linksynth.kinematics.chain import FRAME
from linksynth.words import listed

from ..constructions.joint import Joint, Purpose
from ..parts.attached import Attached
from ..parts.names import numbered
from ..parts.pieces import Part, Piece
from ..parts.roles import Role
from .bay import crank_pin, is_of_drive, main_shafts
from .bracket import MOTOR
from .keying import Keying
from .layout import Bay
from .stack import Stack


def in_bay(name: str, bay: int) -> str:
    """The name of a plate or a link in a bay.

    >>> in_bay("crank", 0), in_bay("crank", 1)
    ('crank', 'crank@2')
    """
    return f"{name}@{bay + 1}" if bay else name


def stacked_name(piece: Piece) -> str:
    """The name of a plate in the one bay that was stacked."""
    return piece.name.removesuffix(in_bay("", piece.bay))


def in_bays(stack: Stack, pieces: Sequence[Piece], phases: Sequence[float]) -> tuple[Piece, ...]:
    """Every piece of the machine, from the `pieces` of its one stacked bay."""
    if not stack.plan.bay:
        return tuple(pieces)
    row = _Row(stack, stack.plan.bay, pieces, phases)
    plates, hardware = list(row.plates()), list(row.hardware())
    taken = [name for piece in plates for name in (piece.name, piece.part.name)]
    names = numbered([piece.part for piece in hardware], list(dict.fromkeys(taken)))
    named = (piece._replace(name=n, part=part) for piece, (n, part) in zip(hardware, names, strict=True))
    return (*plates, *named)


@dataclass(frozen=True)
class _Row:
    stack: Stack
    bay: Bay
    pieces: Sequence[Piece]
    phases: Sequence[float]

    @property
    def count(self) -> int:
        return len(self.phases)

    @property
    def pitch(self) -> int:
        """In levels, from one frame to the next."""
        return self.stack.levels.of[self.bay.end_frame]

    @cached_property
    def keying(self) -> Keying:
        return Keying(self.stack, self.pieces, self.phases)

    def moved(self, piece: Piece, bay: int) -> Piece:
        return piece._replace(
            name=in_bay(piece.name, bay),
            link=FRAME if piece.link == FRAME else in_bay(piece.link, bay),
            z=piece.z + bay * self.pitch * self.stack.plan.tiers.pitch,
            beside=piece.beside and (in_bay(piece.beside[0], bay), piece.beside[1]),
            bay=bay,
        )

    def at_end(self, piece: Piece) -> Piece:
        """The end frame, the cap and the shaft between them, of which there is one each.

        The cap turns as the crank of one more bay would.
        """
        link = FRAME if piece.link == FRAME else in_bay(piece.link, self.count)
        return piece._replace(link=link, z=self.moved(piece, self.count - 1).z, bay=self.count - 1)

    def plates(self) -> Iterator[Piece]:
        """And all else that is no joint's hardware, such as the user's solids."""
        blanks, keyed = self.stack.plan.plates, self.keyed_plates()
        own = [piece for piece in self.pieces if not piece.joint]
        # A wall stands in for the first frame only.
        frame = self.stack.pieces[0]
        for bay in range(self.count):
            for piece in own if frame in own or not bay else [frame, *own]:
                blank = blanks.get(piece.part.plate if isinstance(piece.part, Attached) else piece.name)
                stage = blank.stage if blank else 0
                made = piece._replace(part=keyed.get((piece.name, bay), piece.part))
                if stage == 0 or (stage < 0 and not bay):
                    yield self.moved(made, bay)
                elif stage > 0 and bay == self.count - 1:
                    yield self.at_end(made)

    def keyed_plates(self) -> dict[tuple[str, int], Part]:
        """Those on the main shafts, by bay. Where one differs between the bays, its kinds are numbered."""
        first, last = main_shafts(self.stack.layout)
        bays = dict.fromkeys((FRAME, self.bay.crank, self.bay.web), range(self.count))
        bays |= dict.fromkeys(first.hosts[:-1], range(1))
        bays |= dict.fromkeys((self.bay.end_frame, last.hosts[-1]), range(self.count)[-1:])
        stems = {piece.name: piece.part.name for piece in self.stack.pieces if piece.is_plate}
        found: dict[tuple[str, int], Part] = {}
        for name, where in bays.items():
            layouts = {bay: self.keying.layout(bay) for bay in where}
            parts = {
                each: self.stack.plate(name, stems[name], each) for each in dict.fromkeys(layouts.values())
            }
            kinds = list(dict.fromkeys(parts.values()))
            named = {}
            for layout, part in parts.items():
                if len(kinds) > 1:
                    own = [str(bay + 1) for bay in where if parts[layouts[bay]] == part]
                    what = f"Plate: {name}, of bay{'s' * (len(own) > 1)} {listed(own)}"
                    named[layout] = replace(
                        part, name=f"{part.name}-{kinds.index(part) + 1}", description=what
                    )
            found |= {(name, bay): named.get(layout, parts[layout]) for bay, layout in layouts.items()}
        return found

    def hardware(self) -> Iterator[Piece]:
        stack, layout = self.stack, self.stack.layout
        first, last = main_shafts(layout)
        for joint in layout.joints:
            pieces = stack.hardware(joint)
            if joint == first:
                yield from self.keyed_hardware(first, 0)
                for bay in range(1, self.count):
                    yield from self.with_web(
                        [self.moved(p, bay) for p in self.inner_shaft(first, bay)], bay - 1
                    )
            elif joint == last:
                ended = map(self.at_end, self.keyed_hardware(last, self.count - 1))
                yield from self.with_web(list(ended), self.count - 1)
            elif joint == crank_pin(layout) and self.keying.is_coded:
                for bay in range(self.count):
                    yield from (self.moved(piece, bay) for piece in self.keyed_hardware(joint, bay))
            elif is_of_drive(layout, joint):
                yield from pieces
            elif joint.purpose is Purpose.POST and self.bay.end_frame in joint.hosts:
                yield from self.through_post(joint)
            else:
                yield from (self.moved(piece, bay) for bay in range(self.count) for piece in pieces)
        for bay, post in self.keying.index_posts.items():
            yield from (self.moved(piece, bay) for piece in stack.hardware(post))
        yield from stack.motor
        for piece in self.pieces:
            if piece.joint and piece.joint not in (MOTOR, *(joint.title for joint in layout.joints)):
                yield from (self.moved(piece, bay) for bay in range(self.count))

    def keyed_hardware(self, joint: Joint, bay: int) -> list[Piece]:
        own = self.keying.layout(bay).joints[self.stack.layout.joints.index(joint)]
        return self.stack.hardware(own, nut_up=self.stack.levels.nut_up.get(joint, True))

    def with_web(self, shaft: list[Piece], bay: int) -> list[Piece]:
        """A shaft's pieces turn with the plate in front, but a loose key lies as the web of this bay does."""
        key = next((piece for piece in shaft if piece.part.role is Role.KEY), None)
        web = in_bay(self.stack.plan.plates[self.bay.web].link, bay)
        return [piece._replace(link=web) if piece is key else piece for piece in shaft]

    def inner_shaft(self, first: Joint, bay: int) -> list[Piece]:
        """As the first bay's, with the web of the bay behind in place of the drive."""
        _, onward = main_shafts(self.keying.layout(bay - 1))
        shaft = replace(onward, name=first.name, hosts=(self.bay.web, self.bay.crank), riders=first.riders)
        levels = self.stack.levels.of
        return self.stack.hardware(shaft, levels | {self.bay.web: levels[self.bay.web] - self.pitch}, False)

    def through_post(self, post: Joint) -> Iterator[Piece]:
        frames = [*(in_bay(FRAME, bay) for bay in range(self.count)), self.bay.end_frame]
        levels = {frame: n * self.pitch for n, frame in enumerate(frames)}
        depth = self.pitch * self.stack.plan.tiers.pitch
        for piece in self.stack.hardware(replace(post, hosts=tuple(frames)), levels):
            yield piece._replace(bay=min(max(int(piece.z / depth + 1e-9), 0), self.count - 1))
