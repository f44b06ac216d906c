"""Chapters 5 to 7 in a row: packets go in, and the output of 2.6 comes out as soon as it is final."""

from collections import deque
from collections.abc import Callable, Sequence
from functools import cached_property

from .blocks import Block
from .file import Head
from .gaps import stand_ins
from .notation import first_sample
from .parsing import Packet
from .reals import Signal
from .sounds import SoundFrame, Sounds
from .synthesis import Synthesis
from .wave_weights import Axis, Neighbour, PlacedBlock, add_correction, change, reach


class Output:
    """Writes 32-bit floats.

    A sample is final when its noise is (6.6), and every block that reaches it has been applied. A block waits for its
    neighbour after, and for the synthesis under its window; it then changes samples back into the one before.
    """

    def __init__(self, head: Head, write: Callable[[bytes], None]) -> None:
        self.head = head
        self.write = write
        self.synthesis = Synthesis()
        self.correction = Signal()
        self.last_frame: SoundFrame | None = None
        self.last_block: Neighbour = ()  # What a block that came next would have as its neighbour before.
        self.open: PlacedBlock | None = None  # It waits for its neighbour after.
        self.waiting: deque[tuple[PlacedBlock, Neighbour, Axis]] = deque()  # They wait for the synthesis.
        self.written = 0

    @cached_property
    def sounds(self) -> Sounds:
        return Sounds(self.head.model)

    def add(self, start_ticks: int, packet: Packet, least_sample_count: int) -> None:
        """Takes the next packet of a stream whose `sample_count` is known to be at least this."""
        length = self.head.output_length(least_sample_count)
        after_gap = start_ticks > (self.last_frame.end if self.last_frame else 0)
        if after_gap:
            self.sounds.note_gap()
        frames = self.sounds.frames(start_ticks, packet)
        if after_gap:
            for frame in stand_ins(self.last_frame, frames[0], packet.previous_period):
                self.add_frames([frame], as_neighbour=[frame])
                self.write_what_is_final(length)

        if not packet.blocks:
            self.add_frames(frames, as_neighbour=())
        at = 0
        for block in packet.blocks:
            self.add_block(block, frames[at : at + block.frame_count], starts_key=packet.is_key and at == 0)
            at += block.frame_count
        self.write_what_is_final(length)

    def finish(self, sample_count: int) -> None:
        self.add_frames([], as_neighbour=())
        self.synthesis.finish()
        while self.waiting:
            self.apply(*self.waiting.popleft())
        self.write_until(self.head.output_length(sample_count))

    def add_block(self, block: Block, frames: Sequence[SoundFrame], starts_key: bool) -> None:
        start_frame = frames[0] if starts_key or self.last_frame is None else self.last_frame  # 7.3
        placed = PlacedBlock(block, frames, start_frame.sound, before=self.last_block)
        self.add_frames(frames, as_neighbour=frames)
        if block.resolutions:
            self.open = placed

    def add_frames(self, frames: Sequence[SoundFrame], as_neighbour: Neighbour) -> None:
        """7.1"""
        if self.open:
            self.waiting.append((self.open, as_neighbour, Axis(self.open, as_neighbour)))
            self.open = None
        self.last_block = as_neighbour
        for frame in frames:
            self.synthesis.add(frame)
            self.last_frame = frame

    def apply(self, placed: PlacedBlock, after: Neighbour, axis: Axis) -> None:
        X = change(self.head.model.wave_vectors, placed, after, axis.bins(self.synthesis))
        add_correction(self.correction, axis, X)

    def write_what_is_final(self, length: int) -> None:
        while self.waiting and reach(self.waiting[0][2].t)[1] <= self.synthesis.ready:
            self.apply(*self.waiting.popleft())
        earliest = self.waiting[0][0] if self.waiting else self.open
        unsettled = (earliest.before or earliest.frames) if earliest else self.last_block
        stop = min(length, self.synthesis.ready)
        self.write_until(min(stop, first_sample(unsettled[0].start)) if unsettled else stop)

    def write_until(self, stop: int) -> None:
        if stop > self.written:
            audio = self.synthesis.y(self.written, stop) + self.correction.part(self.written, stop)
            self.write(audio.astype("<f4").tobytes())
            self.written = stop
            self.correction.forget_before(stop)
            self.synthesis.forget_before(stop - 4)  # A later block's taps reach back this far (7.2).
