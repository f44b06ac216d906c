"""2 The file: from bytes to packets, or an error."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from zlib import crc32

from .errors import Fault, FormatError, require
from .messages import Message, read_message
from .model import Model, Voice, apply_voice, find_model, read_voice, voice_hash
from .notation import TICKS_PER_SECOND
from .parsing import Packet, parse_packet
from .periods import UNVOICED

SIGNATURE = b"MLSMA"
CHECKSUM_TAG = 0x25


class Kind(IntEnum):
    """2.2, in the order in which they come."""

    HEADER = 1
    VOICE = 7
    TAGS = 5
    PACKET = 2
    END = 3
    INDEX = 6


@dataclass
class Record:
    offset: int
    kind: int
    body: bytes


def read_records(data: bytes) -> Iterator[Record]:
    """2.1. It yields the kinds of 2.2 alone, and checks that nothing follows an index."""
    require(data and SIGNATURE.startswith(data[:5]), "this is not a Melisma file", Fault.UNKNOWN_FORMAT)
    at = 0

    def take(count: int) -> bytes:
        nonlocal at
        at += count
        require(at <= len(data), "the file stops before its index has ended", Fault.TRUNCATED)
        return data[at - count : at]

    take(len(SIGNATURE))
    while True:
        offset = at
        kind, wire_type = divmod(take(1)[0], 8)
        require(wire_type == 2 and 1 <= kind <= 15, f"no record starts at byte {offset}")
        length = 0
        for shift in (0, 7, 14):
            byte = take(1)[0]
            length += (byte & 127) << shift
            if byte < 128:
                break
        longest = 274_432 if kind == Kind.TAGS else 65_536
        require(byte < 128 and length <= longest, f"the record at byte {offset} is too long")
        body = take(length)
        checksum = crc32(data[offset:at])
        for expected in (CHECKSUM_TAG, *checksum.to_bytes(4, "little")):
            require(take(1)[0] == expected, f"the record at byte {offset} fails its checksum")
        require(kind != Kind.INDEX or at == len(data), "bytes follow the index")
        if kind in list(Kind):
            yield Record(offset, kind, body)
        if kind == Kind.INDEX:
            return


class Records:
    """2.2: the records, taken in the order that they must have."""

    def __init__(self, data: bytes) -> None:
        self.rest = read_records(data)
        self.next: Record | None = None

    def optional(self, kind: Kind) -> Record | None:
        record = self.next or next(self.rest)
        self.next = None if record.kind == kind else record
        return None if self.next else record

    def one(self, kind: Kind) -> Record:
        if record := self.optional(kind):
            return record
        raise FormatError(Fault.DAMAGED, f"another record stands in the place of the {kind.name.lower()}")


class Head:
    """What comes before the packets, in a file or in a live `start`."""

    def __init__(self, header: Message) -> None:
        """2.3"""
        version = header.format_version
        require(version == 1, f"the format's version is {version}", Fault.UNKNOWN_VERSION)
        self.base = find_model(header.model_hash)
        self.sample_rate: int = header.sample_rate
        require(1000 <= self.sample_rate <= 768_000, f"the sample rate is {self.sample_rate}", Fault.LIMIT_EXCEEDED)
        self.voice_hash: int = header.voice_hash
        self.tags: dict[str, str] = {}
        self.found = None if self.voice_hash else self.base

    def choose_voice(self, held: bytes | None, given: Voice | None) -> None:
        """2.3"""
        if held is not None:
            require(voice_hash(held) == self.voice_hash, "the voice is not the one that the header names")
            self.found = apply_voice(self.base, read_voice(held))
        elif given and given.hash == self.voice_hash:
            self.found = apply_voice(self.base, given)

    def set_tags(self, message: Message) -> None:
        """2.4"""
        tags = {tag.key: tag.value for tag in message.tags}
        require("" not in tags, "a tag has an empty key")
        size = sum(len((key + value).encode()) for key, value in tags.items())
        require(len(tags) <= 1024 and size <= 262_144, "the tags are too many or too long", Fault.LIMIT_EXCEEDED)
        self.tags = tags

    @property
    def model(self) -> Model:
        """Only packets need it, so a stream that has none can do without its voice (2.3)."""
        if self.found is None:
            raise FormatError(Fault.MISSING_VOICE, f"give the .voice file with the hash {self.voice_hash:08x}")
        return self.found

    def samples(self, ticks: int) -> int:
        """2.6"""
        return ticks * self.sample_rate // TICKS_PER_SECOND

    def output_length(self, sample_count: int) -> int:
        """2.6"""
        return (96_000 * sample_count + self.sample_rate) // (2 * self.sample_rate)


class Stream:
    def __init__(self, head: Head) -> None:
        self.head = head
        self.packets: list[tuple[int, Packet]] = []  # Each with its `start_ticks`.
        self.sample_count = 0
        self.clock = 0
        self.last_period = UNVOICED

    def add_packet(self, message: Message, offset: int) -> None:
        """2.5"""
        start = message.start_ticks
        check_time(start, TICKS_PER_SECOND, offset)
        packet = parse_packet(self.head.model, message.frames)
        require(start >= self.clock, f"the packet at byte {offset} starts too soon")
        follows_on = start == self.clock and packet.previous_period == self.last_period
        require(follows_on or message.follows_gap, f"the packet at byte {offset} does not follow the one before")
        self.packets.append((start, packet))
        self.clock = start + packet.length
        self.last_period = packet.frames[-1].period

    def end(self, message: Message, offset: int) -> None:
        """2.6"""
        self.sample_count = message.sample_count
        check_time(self.sample_count, self.head.sample_rate, offset)
        earliest = self.clock
        if message.HasField("last_packet"):
            self.add_packet(message.last_packet, offset)
            earliest = message.last_packet.start_ticks
        fits = self.head.samples(earliest) <= self.sample_count <= self.head.samples(self.clock)
        require(fits, "the sample count does not fit the packets")


def check_time(count: int, per_second: int, offset: int) -> None:
    """2.6: at most 600 + offset / 4 seconds."""
    within = 4 * count <= (2400 + offset) * per_second
    require(within, f"the record at byte {offset} lies too late for so small a file", Fault.LIMIT_EXCEEDED)


def read_file(data: bytes, given: Voice | None) -> Stream:
    records = Records(data)
    head = Head(read_message("Header", records.one(Kind.HEADER).body))
    voice = records.optional(Kind.VOICE)
    head.choose_voice(voice.body if voice else None, given)
    if tags := records.optional(Kind.TAGS):
        head.set_tags(read_message("Tags", tags.body))

    stream = Stream(head)
    while packet := records.optional(Kind.PACKET):
        stream.add_packet(read_message("Packet", packet.body), packet.offset)
    end = records.one(Kind.END)
    stream.end(read_message("End", end.body), end.offset)

    # 2.7
    index = read_message("Index", records.one(Kind.INDEX).body)
    agrees = index.sample_rate == head.sample_rate and index.sample_count == stream.sample_count
    require(agrees, "the index disagrees with the header or the end")
    return stream
