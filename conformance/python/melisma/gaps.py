"""5.6 Gaps."""

from collections.abc import Iterator
from dataclasses import replace

from .periods import UNVOICED, glides, period_count
from .reals import reals
from .sounds import Sound, SoundFrame, bend

# Its levels are flat, so one harmonic describes them as well as a register's would.
SILENCE = Sound(UNVOICED, G=-200, H=reals([1]), L=reals([0]))


def match(p: int, q: int) -> bool:
    return p == q or glides(q, p)


def fill(g: int, A: Sound | None, B: Sound, q: int) -> Iterator[tuple[Sound, int]]:
    """The sound and the length of each stand-in."""
    left = g
    bridged = A is not None and g <= 192_000
    if not bridged:
        if A:
            length = 46_080
            if A.voiced:
                n = (512 * length + A.U) // (2 * A.U)
                length = (n * A.U + 128) // 256
            yield A, length
            left -= length
        while (room := left - min(7680, g - 1)) > 0:
            length = min(76_800, room)
            yield SILENCE, length
            left -= length
    if left == 0:
        return
    if match(B.p, q):
        yield replace(B, p=q), left
    elif A and bridged and match(A.p, q):
        yield replace(A, p=q), left
    else:
        yield B, left


def stand_ins(last: SoundFrame | None, first: SoundFrame, previous_period: int) -> Iterator[SoundFrame]:
    """The frames between the last one before a gap, and the first of the packet after it."""
    start = last.end if last else 0
    A = last.sound if last else None
    q = A.p if A else UNVOICED
    for sound, length in fill(first.start - start, A, first.sound, previous_period):
        yield SoundFrame(sound, start, length, period_count(q, sound.p, length), bend(q, sound.p))
        start += length
        q = sound.p
