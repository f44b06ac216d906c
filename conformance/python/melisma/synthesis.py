"""6 Synthesis: from sounds to the signal y."""

from dataclasses import dataclass

import numpy as np

from .noise import NoiseBand
from .notation import TICKS_PER_SAMPLE, first_sample, power_of_two
from .periods import glides
from .pulse import HARMONICS, Pulse
from .reals import Complexes, Reals, Signal, amplitude, curve, power, reals
from .sounds import EMPTY, U_OF_ONE_HERTZ, Sound, SoundFrame, warp

# 6.2: the minimum-phase filter's frequencies f[i], and its two sums as matrices over i = 0 … 64 and m = 1 … 63.
ANGLES = np.pi * reals(range(65)) / 64
FILTER_HZ = warp(ANGLES, -0.8) * 48_000 / (2 * np.pi)
TO_CEPSTRUM = np.cos(np.outer(range(1, 64), ANGLES)) * reals([1, *[2] * 63, 1]) / 128
TO_PHASE = -2 * np.sin(np.outer(ANGLES, range(1, 64)))


def positions(frame: SoundFrame) -> Reals:
    """6.1: the x of each sample that the frame holds."""
    n = np.arange(first_sample(frame.start), first_sample(frame.end))
    return (TICKS_PER_SAMPLE * n - frame.start) / frame.length


def harmonics(sound: Sound) -> Reals:
    """6.2: 1 … K."""
    return np.arange(1.0, 20_000 * sound.U // U_OF_ONE_HERTZ + 1)


def target(sound: Sound, pulse: Pulse) -> Complexes:
    """6.2"""
    h = harmonics(sound)
    rest = (sound.level(h * sound.F) - pulse.source[: len(h)]) * np.log(10) / 20
    g = curve(h, rest, FILTER_HZ / sound.F)
    phi = TO_PHASE @ (TO_CEPSTRUM @ g)
    phase = pulse.phase[: len(h)] + curve(FILTER_HZ, phi, h * sound.F)
    return np.asarray(np.exp(1j * phase), np.complex128)


def period_table(sound: Sound, z: Complexes) -> Reals:
    """6.3. The sum of cosines is an inverse Fourier transform."""
    h = harmonics(sound)
    M = power_of_two(4 * len(h))
    powers = sound.F * np.maximum(0, power(sound.level(h * sound.F)) - power(sound.noise(h * sound.F)))
    v = np.pi * h / M
    spectrum = np.sqrt(2 * powers) * (v / np.sin(v)) ** 4 * np.exp(1j * np.angle(z))
    return np.fft.irfft(np.concatenate([[0], spectrum]), M) * (M / 2)


def wave(table: Reals, u: Reals) -> Reals:
    """6.3"""
    M = len(table)
    m = np.floor(u * M).astype(int)
    t = u * M - m
    t2, t3 = t * t, t * t * t
    a, b, c, d = (table[(m + i) % M] for i in (-1, 0, 1, 2))
    return reals(a * (1 - 3 * t + 3 * t2 - t3) + b * (3 * t3 - 6 * t2 + 4) + c * (3 * (t + t2 - t3) + 1) + d * t3) / 6


def breath(u: Reals) -> Reals:
    """6.3"""
    return reals(0.15 * (4 * np.abs(u - np.floor(u) - 0.5) - 1))


@dataclass(frozen=True)
class Edge:
    """A sound with all that synthesis derives from it. It is one frame's B, and then the next one's A."""

    sound: Sound
    table: Reals
    E: float
    bass_density: Reals
    treble_density: Reals


def voice_and_swing(frame: SoundFrame, x: Reals, A: Edge, B: Edge) -> tuple[Reals, Reals]:
    """6.4"""
    if glides(A.sound.p, B.sound.p):
        u = frame.period_count * x * (1 + frame.bend * (x - 1))
        gain = amplitude((1 - x) * A.sound.G + x * B.sound.G)
        return gain * ((1 - x) * wave(A.table, u) + x * wave(B.table, u)), breath(u)
    voice, swing = np.zeros(len(x)), np.zeros(len(x))
    elapsed_samples = x * frame.length / TICKS_PER_SAMPLE
    for edge, share, u in ((A, 1 - x, elapsed_samples * 4096 / A.sound.U), (B, x, frame.period_count * x)):
        if edge.sound.voiced:
            voice += share * amplitude(edge.sound.G) * wave(edge.table, u)
            swing += share * breath(u)
    return voice, swing


class Synthesis:
    """Takes the frames in turn. y is final before the sample `ready`, since noise looks a little ahead."""

    def __init__(self) -> None:
        self.z = np.zeros(HARMONICS, np.complex128)
        self.set_count = 0  # The z that are set are always the lowest.
        self.last: Edge | None = None
        self.end_sample = 0
        self.bass = NoiseBand(1024, 0, 7)
        self.treble = NoiseBand(256, 2, 212)
        # These three are 0 outside the frames, and so y is too.
        self.voice = Signal()
        self.bass_level = Signal()
        self.treble_level = Signal()  # 1 + swing.

    @property
    def ready(self) -> int:
        return max(0, min(self.end_sample, self.bass.ready, self.treble.ready))

    def y(self, start: int, stop: int) -> Reals:
        """6.1"""
        voice, bass, bass_level, treble, treble_level = (signal.part(start, stop) for signal in self.signals())
        return voice + bass * bass_level + treble * treble_level

    def signals(self) -> list[Signal]:
        return [self.voice, self.bass.signal, self.bass_level, self.treble.signal, self.treble_level]

    def forget_before(self, n: int) -> None:
        for signal in self.signals():
            signal.forget_before(n)

    def add(self, frame: SoundFrame) -> None:
        B = self.edge(frame)
        A = self.last or B
        x = positions(frame)
        voice, swing = voice_and_swing(frame, x, A, B)
        start = first_sample(frame.start)
        self.voice.add(start, voice)
        self.treble_level.add(start, 1 + swing)
        self.bass_level.add(start, amplitude((1 - x) * A.E + x * B.E))
        self.bass.add_frame(frame, A.bass_density, B.bass_density)
        self.treble.add_frame(frame, A.treble_density, B.treble_density)
        self.last = B
        self.end_sample = first_sample(frame.end)

    def finish(self) -> None:
        if self.last:
            self.bass.finish(self.end_sample, self.last.bass_density)
            self.treble.finish(self.end_sample, self.last.treble_density)

    def edge(self, frame: SoundFrame) -> Edge:
        sound = frame.sound
        # 6.2
        if not (self.last and glides(self.last.sound.p, sound.p)):
            self.set_count = 0
        table = EMPTY
        if sound.pulse:
            targets = target(sound, sound.pulse)
            z = self.z[: len(targets)]
            z += frame.length / (frame.length + 76_800) * (targets - z)
            z[self.set_count :] = targets[self.set_count :]
            self.set_count = max(self.set_count, len(z))
            table = period_table(sound, z)
        # 6.6
        bass_density = self.bass.density(sound)
        E = float(10 * np.log10(power(bass_density).sum()))
        return Edge(sound, table, E, bass_density - E, self.treble.density(sound))
