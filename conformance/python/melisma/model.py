"""3 The model: its tables, and how a voice changes them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from zlib import crc32

from .errors import Fault, require
from .messages import ROOT, Message, read_message

MODEL_FILES = {0x0BC68B29: "universal.model"}
TOTAL = 32_768  # Of a row of frequencies.
MEAN_POINTS = 72  # The levels among a state's `mean_changes`.
VOICE_SIGNATURE = b"MLSMV\x08"

Table = Sequence[Sequence[int]]


@dataclass(frozen=True)
class ScaleModel:
    terms: Sequence[int]
    frequencies: Table


@dataclass(frozen=True)
class State:
    source: Message  # The model file's `State`: in a voice, the parent.
    voiced: bool
    mean_changes: Sequence[int] = ()


@dataclass(frozen=True)
class Register:
    harmonics: Sequence[int]
    size: int
    shape_vectors: Sequence[int]
    normals: Table = ()  # A voice's. Reflecting takes real numbers, so it is left to chapter 5.


@dataclass(frozen=True)
class Model:
    """3.1"""

    hash: int
    warp: float
    noise_hz: Sequence[int]
    registers: Sequence[Register]
    states: Sequence[State]
    state_frequencies: Table
    span_frequencies: Table
    resolution_frequencies: Table
    step: ScaleModel
    period: ScaleModel
    gain: ScaleModel
    shape_weight: ScaleModel
    band_count: ScaleModel
    wave_weight: ScaleModel
    period_predictors: Table
    gain_predictors: Table
    kind_predictors: Table
    state_predictors: Table
    wave_vectors: Sequence[int]


@dataclass(frozen=True)
class Voice:
    hash: int
    coding: Message


def rows(values: Sequence[int], width: int) -> list[list[int]]:
    return [list(values[at : at + width]) for at in range(0, len(values), width)]


@cache
def find_model(model_hash: int) -> Model:
    """3.1"""
    require(model_hash in MODEL_FILES, f"no model has the hash {model_hash:08x}", Fault.UNKNOWN_MODEL)
    path = ROOT / "models" / MODEL_FILES[model_hash]
    data = path.read_bytes()
    require(crc32(data) == model_hash, f"{path} has been changed", Fault.UNKNOWN_MODEL)
    model = read_message("Model", data)
    step, period, gain, shape_weight, band_count, wave_weight = (
        ScaleModel(list(each.terms), rows(each.frequencies, 21)) for each in model.scale_models
    )
    return Model(
        hash=model_hash,
        warp=model.warp,
        noise_hz=list(model.noise_hz),
        registers=[
            Register(list(each.harmonics), len(each.harmonics) + (len(model.noise_hz) if r else 0), each.shape_vectors)
            for r, each in enumerate(model.registers)
        ],
        states=[State(each, each.HasField("glottis")) for each in model.states],
        state_frequencies=rows(model.state_frequencies, len(model.states)),
        span_frequencies=rows(model.span_frequencies, 10),
        resolution_frequencies=rows(model.resolution_frequencies, 12),
        step=step,
        period=period,
        gain=gain,
        shape_weight=shape_weight,
        band_count=band_count,
        wave_weight=wave_weight,
        period_predictors=rows(model.period_predictors, 3),
        gain_predictors=rows(model.gain_predictors, 3),
        kind_predictors=rows(model.kind_predictors, 70),
        state_predictors=rows(model.state_predictors, 70),
        wave_vectors=list(model.wave_vectors),
    )


def voice_hash(coding: bytes) -> int:
    """2.3"""
    return crc32(coding) or 1


def read_voice(data: bytes) -> Voice:
    """3.2: the rules that a voice keeps."""
    require(len(data) <= 32_000, "the voice has over 32,000 bytes")
    coding = read_message("VoiceCoding", data)
    base = find_model(coding.model_hash)
    S = len(coding.states)
    require(S <= 128, "the voice has over 128 states")
    numbers = [*coding.predictor_changes, *coding.term_changes, *coding.span_counts]
    for state in coding.states:
        require(state.parent < len(base.states), "a state of the voice has no parent")
        points = MEAN_POINTS + len(base.states[state.parent].source.noise_share_db)
        require(len(state.mean_changes) == points, "a state of the voice has the wrong number of mean changes")
        require(state.share <= 256, "a state of the voice has a share of over 256")
        require(len(state.successor_counts) == len(state.successors) <= S, "the voice's successors are miscounted")
        require(all(t < S for t in state.successors), "a successor is not a state of the voice")
        numbers += [*state.mean_changes, *state.successor_counts]
    require(len({base.states[state.parent].voiced for state in coding.states}) == 2, "the voice lacks a voicing")
    require(len(coding.registers) <= len(base.registers), "the voice has too many registers")
    for reflections, register in zip(coding.registers, base.registers, strict=False):
        count, rest = divmod(len(reflections.normals), register.size)
        require(count <= 32 and rest == 0, "a register's normals are not 0 to 32 whole vectors")
        numbers += reflections.normals
    require(len(coding.predictor_changes) <= 140, "the voice has over 140 predictor changes")
    require(all(abs(number) <= 4095 for number in numbers), "a number in the voice lies beyond 4,095")
    return Voice(voice_hash(data), coding)


def normalise(c: Sequence[int]) -> list[int]:
    """3.2"""
    total = sum(c)
    f = [1 + count * (TOTAL - len(c)) // total for count in c]
    f[c.index(max(c))] += TOTAL - sum(f)
    return f


def changed(table: Table, changes: Sequence[int], times: int = 1) -> list[list[int]]:
    """Adds changes to a table's rows, laid end to end. Missing changes are 0, and spare ones are ignored."""
    rest = iter(changes)
    return [[value + times * next(rest, 0) for value in row] for row in table]


def apply_voice(base: Model, voice: Voice) -> Model:
    """3.2: the new model."""
    coding = voice.coding
    require(coding.model_hash == base.hash, "the voice is for another model", Fault.UNKNOWN_MODEL)
    parents: list[int] = [state.parent for state in coding.states]

    def inherited_terms(model: ScaleModel, each: int) -> list[int]:
        own = [model.terms[each * parent + i] for parent in parents for i in range(each)]
        return [*own, *model.terms[each * len(base.states) :]]

    def state_row(B: Sequence[int], successors: Sequence[int] = (), counts: Sequence[int] = ()) -> list[int]:
        c = [1 + B[t.parent] * t.share // 256 for t in coding.states]
        for successor, count in zip(successors, counts, strict=True):
            c[successor] += 256 * count
        return normalise(c)

    terms = [inherited_terms(base.period, 1), inherited_terms(base.gain, 1), inherited_terms(base.shape_weight, 5)]
    period_terms, gain_terms, shape_weight_terms = changed(terms, coding.term_changes)
    registers = list(base.registers)
    for r, reflections in enumerate(coding.registers):
        registers[r] = replace(registers[r], normals=rows(reflections.normals, registers[r].size))
    return replace(
        base,
        states=[replace(base.states[s.parent], mean_changes=list(s.mean_changes)) for s in coding.states],
        state_predictors=[
            row for p in parents for row in changed(base.state_predictors[2 * p : 2 * p + 2], coding.predictor_changes)
        ],
        period=replace(base.period, terms=period_terms),
        gain=replace(base.gain, terms=gain_terms),
        shape_weight=replace(base.shape_weight, terms=shape_weight_terms),
        span_frequencies=[normalise(row) for row in changed(base.span_frequencies, coding.span_counts, 256)],
        state_frequencies=[
            *(state_row(base.state_frequencies[s.parent], s.successors, s.successor_counts) for s in coding.states),
            *(state_row(B) for B in base.state_frequencies[-2:]),
        ],
        registers=registers,
    )


def read_voice_file(data: bytes) -> Voice:
    """3.3"""
    require(data.startswith(VOICE_SIGNATURE), "that is not a .voice file", Fault.UNKNOWN_FORMAT)
    require(len(data) > 6, "the .voice file stops after its signature")
    require(data[6] == 1, "the .voice file is of another version", Fault.UNKNOWN_VERSION)
    require(len(data) <= 2_097_152, "the .voice file is over 2 MiB", Fault.LIMIT_EXCEEDED)
    body = data[:-5]
    require(data[-5:] == b"\x7d" + crc32(body).to_bytes(4, "little"), "the .voice file fails its checksum")
    return read_voice(read_message("Voice", body).coding)
