"""A Melisma decoder, as the command that docs/conformance.md describes."""

import json
import os
import sys
from pathlib import Path

from melisma.errors import FormatError
from melisma.file import Stream, read_file
from melisma.model import Voice, read_voice_file

USAGE = "Usage: decode.py frames FILE [VOICE] | audio FILE [VOICE] | listen URL [VOICE]"


def parsed_stream(stream: Stream) -> dict[str, object]:
    """The `ParsedStream` of proto/conformance.proto, in protobuf's JSON mapping."""
    packets = [
        {
            "startTicks": start_ticks,
            "endTicks": start_ticks + packet.length,
            "isKey": packet.is_key,
            "previousPeriod": packet.previous_period,
            "weightLimit": packet.weight_limit,
            "frames": [
                {name: getattr(frame, name) for name in ("state", "period", "gain", "weights", "span", "step")}
                for frame in packet.frames
            ],
            "blocks": [
                {"frameCount": block.frame_count, "resolutions": block.resolutions, "weights": block.W}
                for block in packet.blocks
            ],
        }
        for start_ticks, packet in stream.packets
    ]
    return {
        "sampleRate": stream.head.sample_rate,
        "sampleCount": stream.sample_count,
        "tags": stream.head.tags,
        "packets": packets,
    }


def write(data: bytes) -> None:
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()


def frames(path: str, voice: Voice | None) -> None:
    write(json.dumps(parsed_stream(read_file(Path(path).read_bytes(), voice))).encode() + b"\n")


def audio(path: str, voice: Voice | None) -> None:
    stream = read_file(Path(path).read_bytes(), voice)
    from melisma.output import Output  # NumPy is slow to load, and a faulty file does not need it.

    output = Output(stream.head, write)
    for start_ticks, packet in stream.packets:
        output.add(start_ticks, packet, stream.sample_count)
    output.finish(stream.sample_count)


def listen(url: str, voice: Voice | None) -> None:
    from melisma.link import play_room

    play_room(url, voice, write)


def main(arguments: list[str]) -> int:
    commands = {"frames": frames, "audio": audio, "listen": listen}
    if len(arguments) not in (2, 3) or arguments[0] not in commands:
        print(USAGE, file=sys.stderr)
        return 2
    # The matrices are tiny, so more threads would only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        voice = read_voice_file(Path(arguments[2]).read_bytes()) if len(arguments) == 3 else None
        commands[arguments[0]](arguments[1], voice)
    except FormatError as error:
        print(f"{error.fault.name.lower().replace('_', '-')}: {error}", file=sys.stderr)
        return error.fault.value
    except OSError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
