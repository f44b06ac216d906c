"""4 Parsing: the packet and its frames, 4.4 to 4.7."""

from collections.abc import Sequence
from dataclasses import dataclass

from .blocks import Block, parse_blocks
from .errors import require
from .model import Model, ScaleModel, normalise
from .notation import clamp, floor_log2, trunc
from .periods import MS, UNVOICED, glides, join, length_and_count, register
from .range_decoder import Context, RangeDecoder, bucket

FIRST_STEP_FREQUENCIES = normalise([max(1, 7 - abs(i - 12)) for i in range(24)])
PERIOD_STRIDES = (1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 6, 7, 8, 9, 10, 11, 13, 14, 16)
GAIN_STRIDES = (1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8, 8)


@dataclass
class Frame:
    step: int
    state: int
    span: int
    period: int
    gain: int
    weights: list[int]
    q: int  # The period before.
    length: int
    period_count: int


@dataclass
class Packet:
    is_key: bool
    previous_period: int
    weight_limit: int
    frames: list[Frame]
    blocks: list[Block]
    length: int


def parse_packet(model: Model, data: bytes) -> Packet:
    """4.4"""
    code = RangeDecoder(data)
    is_key = code.flag(4096)
    previous_period = code.bits(12) if code.flag(24_576) else UNVOICED
    weight_limit = code.bits(7) if code.flag(1024) else 127
    e = 0
    while code.bits(1):
        e += 1
        require(e <= 9, "a packet has too many frames")
    parser = FrameParser(model, code, is_key, previous_period, weight_limit)
    frames = [parser.frame() for _ in range(2**e + code.bits(e))]
    length = sum(frame.length for frame in frames)
    require(length <= 1_536_000, "a packet is over 2 s long")  # 2.5
    blocks = parse_blocks(model, code, [(f.length, f.period_count) for f in frames]) if code.flag(4096) else []
    return Packet(is_key, previous_period, weight_limit, frames, blocks, length)


class Track:
    """4.6: what predicts the period, or the gain."""

    def __init__(self, model: ScaleModel, predictors: Sequence[Sequence[int]], value: int, top: int) -> None:
        self.model = model
        self.predictors = predictors
        self.top = top
        self.value = value
        self.mean = 16 * value
        self.last_ms = 1
        self.change = self.miss = self.mean_miss = 0

    def guess(self, row: int, span: int, stride: int) -> int:
        a = self.predictors[row]
        slope = trunc(self.change * min(MS[span], 2 * self.last_ms), self.last_ms)
        total = 64 * self.value + a[0] * slope + a[1] * (trunc(self.mean, 16) - self.value) + a[2]
        return clamp((total + 32 * stride) // (64 * stride), 0, self.top // stride)

    def move_on(self, x: int, m: int, span: int, continues: bool) -> None:
        self.last_ms = MS[span]
        self.miss = abs(m)
        if continues:
            self.change = x - self.value
            self.mean += trunc((16 * x - self.mean) * self.last_ms, 160)
            self.mean_miss += (16 * self.miss - self.mean_miss) // 4
        else:
            self.change = 0
            self.mean = 16 * x
        self.value = x


class WeightMemory:
    """4.7: the sizes of the weights in the packet's frames of one voicing. A last, spare 0 serves as index −1."""

    def __init__(self) -> None:
        self.n = 0
        self.Z = [0] * 129
        self.M = [0] * 129

    def move_on(self, z: Sequence[int]) -> None:
        self.n += 1
        self.Z = [*z, *[0] * (129 - len(z))]
        divisor = min(12, self.n)
        self.M = [M + (64 * Z - M) // divisor for Z, M in zip(self.Z, self.M, strict=True)]


class FrameParser:
    """Reads the frames of one packet in turn."""

    def __init__(self, model: Model, code: RangeDecoder, is_key: bool, previous_period: int, weight_limit: int) -> None:
        self.model = model
        self.code = code
        self.is_key = is_key
        self.previous_period = previous_period
        self.weight_limit = weight_limit
        self.last: Frame | None = None
        self.peak = 0
        first_period = 2446 if previous_period == UNVOICED else previous_period
        self.period_track = Track(model.period, model.period_predictors, first_period, 4095)
        self.gain_track = Track(model.gain, model.gain_predictors, 320, 512)
        self.memories = {False: WeightMemory(), True: WeightMemory()}

    def frame(self) -> Frame:
        """4.5"""
        model, code, last = self.model, self.code, self.last
        q = last.period if last else self.previous_period
        S = len(model.states)

        step = last.step + code.signed(model.step, [(0, 1)]) if last else code.symbol(FIRST_STEP_FREQUENCIES)
        require(0 <= step <= 23, "a frame's step is out of range")
        state = code.symbol(model.state_frequencies[last.state if last else S + (q != UNVOICED)])
        voiced = model.states[state].voiced
        same = last is not None and state == last.state
        span = code.symbol(model.span_frequencies[16 * (last.span if last else 10) + 8 * voiced + 4 * same + step // 6])

        def tracked(track: Track, stride: int, row: int, other: int) -> tuple[int, int]:
            """4.6: x and m."""
            contexts = [
                (state, S),
                (2 * (last is None) + same, 4),
                (step, 24),
                (row, 60),
                (bucket(track.miss), 20),
                (bucket(track.mean_miss // 2), 20),
                (bucket(other), 20),
                (bucket(max(0, self.peak - self.gain_track.value) // 4), 20),
            ]
            m = code.signed(track.model, contexts)
            x = (track.guess(row, span, stride) + m) * stride
            require(0 <= x <= track.top, "a frame's period or gain is out of range")
            return x, m

        period, m = UNVOICED, 0
        if voiced:
            row = 10 * (q != UNVOICED) + span
            period, m = tracked(self.period_track, PERIOD_STRIDES[step], row, other=self.gain_track.miss)
            self.period_track.move_on(period, m, span, continues=glides(q, period))
        row = 10 * (join(q, period) if last else 5) + span
        gain, m = tracked(self.gain_track, GAIN_STRIDES[step], row, other=abs(m))
        self.gain_track.move_on(gain, m, span, continues=last is not None)

        frame = Frame(step, state, span, period, gain, [], q, *length_and_count(q, period, span))
        self.read_weights(frame, same)
        self.last = frame
        self.peak = max(self.peak, gain)
        return frame

    def read_weights(self, frame: Frame, same: bool) -> None:
        """4.7"""
        last, q, period, step = self.last, frame.q, frame.period, frame.step
        first = last is None
        memory = self.memories[period != UNVOICED]
        n, Z, M = memory.n, memory.Z, memory.M
        frame_contexts: list[Context] = [
            (frame.state, len(self.model.states)),
            (same, 2),
            (frame.span, 10),
            (step, 24),
            (2 * (5 if first and self.is_key else join(q, period)) + first, 12),
            (bucket(abs(period - q) // PERIOD_STRIDES[step]) if glides(q, period) else 0, 20),
            (bucket(abs(frame.gain - last.gain) // GAIN_STRIDES[step]) if last else 0, 20),
            (bucket(max(0, self.peak - frame.gain) // 4), 20),
            (bucket(sum(min(15, abs(weight)) for weight in last.weights)) if last else 20, 21),
        ]
        z: list[int] = []
        near = far = 0
        for i in range(min(self.weight_limit, self.model.registers[register(period)].size)):
            g = min(4, floor_log2(i + 2) - 1)
            grouped = [
                *frame_contexts,
                (bucket(near // 4), 20),
                (bucket(far // 2), 20),
                (20 if n == 0 else bucket(Z[i - 1] + 2 * Z[i] + Z[i + 1]), 21),
                (20 if n < 3 else bucket((M[i - 1] + 2 * M[i] + M[i + 1]) // 16), 21),
            ]
            contexts = [(5 * value + g, 5 * size) for value, size in grouped]
            contexts.append((127 * register(period) + i, 1524))
            frame.weights.append(self.code.signed(self.model.shape_weight, contexts))
            z.append(min(15, abs(frame.weights[i])))
            near += (64 * z[i] - near) // 4
            far += (64 * z[i] - far) // 16
        memory.move_on(z)
