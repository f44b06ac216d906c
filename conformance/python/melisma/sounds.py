"""5 Sounds: from frames to a spectrum at the end of each."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from .model import MEAN_POINTS, Model
from .parsing import Frame, Packet
from .periods import MS, UNVOICED, U, glides, join, register
from .pulse import Pulse, find_pulse
from .reals import Reals, curve, power, reals

U_OF_ONE_HERTZ = 196_608_000
UNVOICED_U = 2**23  # It gives F = 23.4375 Hz.
EMPTY = reals([])


def grid(low: float, n: int) -> Reals:
    """5.1"""
    c = 24.7 / 0.108
    return reals((low + c) * ((20_000 + c) / (low + c)) ** (np.arange(n) / (n - 1)) - c)


def warp(omega: Reals, factor: float) -> Reals:
    """5.1"""
    return reals(omega + 2 * np.arctan2(factor * np.sin(omega), 1 - factor * np.cos(omega)))


FINE = grid(20, 128)


@dataclass(frozen=True)
class Sound:
    """5.1. If it is unvoiced, `noise_hz` and N are empty."""

    p: int
    G: float
    H: Reals
    L: Reals
    noise_hz: Reals = field(default_factory=lambda: EMPTY)
    N: Reals = field(default_factory=lambda: EMPTY)
    pulse: Pulse | None = None

    @property
    def voiced(self) -> bool:
        return self.p != UNVOICED

    @cached_property
    def U(self) -> int:
        return U(self.p) if self.voiced else UNVOICED_U

    @property
    def F(self) -> float:
        return U_OF_ONE_HERTZ / self.U

    @cached_property
    def level_hz(self) -> Reals:
        """H × F. With only one rounding, it compares with a whole number as the exact value does."""
        return self.H * U_OF_ONE_HERTZ / self.U

    @property
    def shape(self) -> Reals:
        return np.concatenate([self.L, self.N])

    def with_shape(self, shape: Reals) -> "Sound":
        return replace(self, L=shape[: len(self.H)], N=shape[len(self.H) :])

    def level(self, f: Reals) -> Reals:
        return curve(self.H, self.L, f / self.F)

    def noise(self, f: Reals) -> Reals:
        return curve(self.noise_hz, self.N, f) if self.voiced else self.level(f)

    def total(self) -> float:
        H = np.concatenate([self.H[:1] - 1, self.H, self.H[-1:] + 1])
        width = (H[2:] - H[:-2]) / 2
        return float(10 * np.log10(self.F * np.sum((width * power(self.L))[self.level_hz < 20_000])))

    def at_points_of(self, other: "Sound") -> Reals:
        """5.4: X(i), for every point i of the other's shape."""
        return np.concatenate([self.level(other.level_hz), self.noise(other.noise_hz)])


@dataclass(frozen=True)
class SoundFrame:
    """5.5: a frame as synthesis takes it, with the tick at which it starts."""

    sound: Sound
    start: int
    length: int
    period_count: int
    bend: float

    @property
    def end(self) -> int:
        return self.start + self.length


def bend(q: int, p: int) -> float:
    """5.5"""
    return (U(q) - U(p)) / (U(q) + U(p)) if glides(q, p) else 0


class Tables:
    """The model's real-valued tables, each worked out when it is first needed."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.kind_predictors = reals(model.kind_predictors)
        self.state_predictors = reals(model.state_predictors)
        self.means: dict[tuple[int, int], Sound] = {}
        self.vectors: dict[int, Reals] = {}

    def shape_vectors(self, r: int) -> Reals:
        """3.1, with a voice's reflections from 3.2."""
        if r not in self.vectors:
            source = self.model.registers[r]
            V = reals(list(source.shape_vectors)).reshape(source.size, source.size)
            for u in map(reals, source.normals):
                if u.any():
                    V = V - 2 * np.outer(u, u @ V) / (u @ u)
            self.vectors[r] = V
        return self.vectors[r]

    def mean(self, state: int, p: int) -> Sound:
        """5.3"""
        key = (state, UNVOICED if p == UNVOICED else 64 * (p // 64) + 32)
        if key not in self.means:
            self.means[key] = self.work_out_mean(*key)
        return self.means[key]

    def work_out_mean(self, s: int, p: int) -> Sound:
        state = self.model.states[s]
        H = reals(self.model.registers[register(p)].harmonics)
        mean = Sound(p, 0, H, EMPTY)

        x = np.cos(warp(2 * np.pi * FINE / 48_000, self.model.warp))
        factors = 2 * (x - np.cos(reals(list(state.source.line_spectral_frequencies)))[:, None])
        A, B = factors[0::2].prod(axis=0), factors[1::2].prod(axis=0)
        tract = -10 * np.log10(A**2 * (1 + x) / 2 + B**2 * (1 - x) / 2)

        L = curve(FINE, tract, mean.level_hz)
        if state.voiced:
            glottis = state.source.glottis
            pulse = find_pulse(glottis.open_quotient, glottis.asymmetry, glottis.return_quotient)
            L = L + pulse.source[H.astype(int) - 1]
            mean = replace(mean, noise_hz=reals(self.model.noise_hz), pulse=pulse)
        mean = replace(mean, L=L - replace(mean, L=L).total())
        mean = replace(mean, N=mean.level(mean.noise_hz) + reals(list(state.source.noise_share_db)))
        if state.mean_changes:
            d = reals(state.mean_changes) / 2
            L = mean.L + curve(grid(50, MEAN_POINTS), d[:MEAN_POINTS], mean.level_hz)
            mean = replace(mean, L=L, N=mean.N + d[MEAN_POINTS:])
        return mean


class Slow:
    """5.5: the slow mean of one voicing."""

    def __init__(self, noise_points: int) -> None:
        self.age = 0
        self.G = 0.0
        self.L = np.zeros(len(FINE))
        self.N = np.zeros(noise_points)

    def move_on(self, sound: Sound, span: int) -> None:
        self.age = min(250, self.age + MS[span])
        b = MS[span] / self.age
        self.G += b * (sound.G - self.G)
        self.L += b * (sound.level(FINE) - self.L)
        self.N += b * (sound.N - self.N)


@dataclass(frozen=True)
class Last:
    sound: Sound
    state: int
    mean: Sound


@dataclass
class History:
    """5.4"""

    last: Last | None = None
    before: Sound | None = None
    slow: dict[bool, Slow] = field(default_factory=dict)  # By voicing.


def regressors(history: History, previous: Last, now: Sound) -> Reals:
    """5.4: x[j] at point i, as x[j, i]. `now` has the frame's period and gain, and the shape of its mean."""
    last = previous.sound
    before = history.before or last
    slow = history.slow.get(now.voiced)
    levels = len(now.H)

    mean_i = now.shape
    last_i = last.at_points_of(now)
    last_mean_i = previous.mean.at_points_of(now)
    slow_i = np.concatenate([curve(FINE, slow.L, now.level_hz), slow.N]) if slow else last_mean_i

    x = np.zeros((10, len(mean_i)))
    x[0] = last_i - mean_i
    x[1] = slow_i - mean_i
    x[2] = last_mean_i - mean_i
    if slow and glides(last.p, now.p):
        x[3, :levels] = curve(last.H, last.L, now.H) - last_i[:levels]
        x[4, :levels] = slow_i[:levels] - curve(FINE, slow.L, now.H * last.F)
    x[5] = before.at_points_of(now) - last_i
    x[6, 1:-1] = (last_i[:-2] + last_i[2:]) / 2 - last_i[1:-1]
    x[6, levels - 1 : levels + 1] = 0
    x[7] = now.G - last.G
    x[8] = last.G - before.G
    x[9] = now.G - slow.G if slow else 0
    return x


def predict(tables: Tables, history: History, frame: Frame, now: Sound) -> Reals:
    """5.4"""
    last = history.last
    if last is None:
        return now.shape
    level_zones = np.searchsorted([600, 1800, 5000], now.level_hz, side="right")
    below_pitch = 10 * now.noise_hz * now.U < 7 * U_OF_ONE_HERTZ  # f < 0.7 F, exactly.
    noise_zones = np.where(below_pitch, 4, np.where(now.noise_hz < 2500, 5, 6))
    zones = np.concatenate([level_zones, noise_zones])

    span_class = 0 if frame.span < 2 else 1 if frame.span < 5 else 2
    step_class = 0 if frame.step < 11 else 1 if frame.step < 16 else 2
    kind = 9 * join(last.sound.p, now.p) + 3 * span_class + step_class
    a = tables.kind_predictors[kind] + tables.state_predictors[2 * frame.state + (frame.state == last.state)]
    return reals(now.shape + np.sum(a.reshape(7, 10)[zones].T * regressors(history, last, now), axis=0) / 1024)


def limit(shape: Reals) -> Reals:
    return shape.clip(-180, 0)


class Sounds:
    """Works out the sounds of each packet in turn."""

    def __init__(self, model: Model) -> None:
        self.tables = Tables(model)
        self.history = History()
        self.in_step = False

    def note_gap(self) -> None:
        """5.6"""
        self.in_step = False
        self.history.before = None

    def frames(self, start: int, packet: Packet) -> list[SoundFrame]:
        if packet.is_key:
            self.history = History()
            self.in_step = True
        frames = []
        for frame in packet.frames:
            if packet.weight_limit == 0:
                self.history = History()
            sound = self.sound(frame)
            frames.append(SoundFrame(sound, start, frame.length, frame.period_count, bend(frame.q, frame.period)))
            start += frame.length
        return frames

    def sound(self, frame: Frame) -> Sound:
        """5.5"""
        history = self.history
        mean = self.tables.mean(frame.state, frame.period)
        sound = replace(mean, p=frame.period, G=0.375 * (frame.gain - 400))
        predicted = predict(self.tables, history, frame, sound)

        V = self.tables.shape_vectors(register(frame.period))
        size = 0.5 * 2 ** (frame.step / 4) * (MS[frame.span] / 20) ** -0.33
        shape = limit(predicted + size * (reals(frame.weights) @ V[: len(frame.weights)]) / 128)
        total = sound.with_shape(shape).total()
        over = max(0, total - 3) if self.in_step else total
        sound = sound.with_shape(limit(shape - over))

        history.before = history.last.sound if history.last else None
        history.last = Last(sound, frame.state, mean)
        history.slow.setdefault(sound.voiced, Slow(len(sound.N))).move_on(sound, frame.span)
        return sound
