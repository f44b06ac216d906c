"""8 The live link, for a listener."""

import random
import time
from collections.abc import Callable
from urllib.parse import parse_qs, urlsplit

from websockets.exceptions import ConnectionClosed, InvalidHandshake, InvalidStatus, InvalidURI
from websockets.sync.client import connect
from websockets.typing import Subprotocol

from .errors import Fault, FormatError, require
from .file import Head
from .messages import Message, new_message, read_message
from .model import Voice
from .notation import TICKS_PER_SECOND, clamp
from .output import Output
from .parsing import Packet, parse_packet

SUBPROTOCOL = Subprotocol("melisma.v1")
LONGEST_GAP_TICKS = 60 * TICKS_PER_SECOND
DEAD_LINK_SECONDS = 12
REJOIN_SECONDS = 30

# 8.6: the close codes after which a listener does not try again.
NO_END = {1000, 4009}
REFUSALS = {1009, 4000, 4001, 4002, 4003, 4010}


def read_link_message(data: str | bytes) -> Message:
    """8.1: anything else ends the link, which has no class of error."""
    if isinstance(data, str):
        raise ConnectionError("The relay sent a text frame")
    try:
        return read_message("LinkMessage", data)
    except FormatError as error:
        raise ConnectionError(f"The relay sent a bad frame: {error}") from error


class Performance:
    """8.4 What a listener plays."""

    def __init__(self, start: Message, given: Voice | None, write: Callable[[bytes], None]) -> None:
        self.id: int = start.performance_id
        self.head = Head(start.header)
        self.head.choose_voice(start.voice or None, given)
        self.head.set_tags(start.tags)
        self.output = Output(self.head, write)
        self.shift = 0
        self.clock = 0  # After the shift. It is 0 until a packet has been kept.

    def keep(self, message: Message) -> tuple[int, Packet] | None:
        """A packet and its shifted start, unless it is left out."""
        packet = parse_packet(self.head.model, message.frames)
        if self.clock == 0:
            self.shift = message.start_ticks
        gap = message.start_ticks - self.shift - self.clock
        if gap < 0:
            return None
        self.shift += max(0, gap - LONGEST_GAP_TICKS)
        start = message.start_ticks - self.shift
        self.clock = start + packet.length
        return start, packet

    def add_packet(self, message: Message) -> None:
        if kept := self.keep(message):
            self.output.add(*kept, self.head.samples(self.clock))

    def end(self, message: Message) -> None:
        samples = self.head.samples
        kept = self.keep(message.last_packet) if message.HasField("last_packet") else None
        earliest = kept[0] if kept else self.clock
        sample_count = clamp(message.sample_count - samples(self.shift), samples(earliest), samples(self.clock))
        if kept:
            self.output.add(*kept, sample_count)
        self.output.finish(sample_count)


class Listener:
    """8.3 Listening."""

    def __init__(self, link: str, given: Voice | None, write: Callable[[bytes], None]) -> None:
        # 8.1
        try:
            parts = urlsplit(link)
        except ValueError as error:
            raise ConnectionError(f"{link} is not a link: {error}") from error
        scheme = {"http": "ws", "https": "wss"}.get(parts.scheme, parts.scheme)
        self.url = parts._replace(scheme=scheme, query="", fragment="").geturl()
        self.room_key = parse_qs(parts.fragment).get("key", [""])[0]
        self.given = given
        self.write = write
        self.performance: Performance | None = None
        self.reached_relay = False
        self.give_up_at = 0.0
        self.tries = 0  # Since the last message.

    def take(self, data: str | bytes) -> bool:
        """Plays one message, and says whether it was the end."""
        message = read_link_message(data)
        content = message.WhichOneof("content")
        if content == "start":
            self.performance = self.performance or Performance(message.start, self.given, self.write)
            same = message.start.performance_id == self.performance.id
            require(same, "another performance has started", Fault.SENDER_LOST)
        elif content == "frames" and self.performance:
            self.performance.add_packet(message)
        elif content == "end" and self.performance:
            self.performance.end(message.end)
            return True
        return False

    def connect_once(self) -> bool:
        """Listens until the end, which gives true, or until a break."""
        try:
            connection = connect(self.url, subprotocols=[SUBPROTOCOL], proxy=None, close_timeout=1)
        except (OSError, ValueError, InvalidURI, InvalidHandshake) as error:
            shutting_down = isinstance(error, InvalidStatus) and error.response.status_code == 503
            if not (self.reached_relay or shutting_down):
                raise ConnectionError(f"Cannot join {self.url}: {error}") from error
            return False
        self.reached_relay = True
        hello = {"room_key": self.room_key, "performance_id": self.performance.id if self.performance else 0}
        with connection:
            try:
                connection.send(new_message("LinkMessage", hello=hello).SerializeToString())
                while not self.take(connection.recv(DEAD_LINK_SECONDS)):
                    self.tries = 0
            except TimeoutError:
                return False
            except ConnectionClosed as closed:
                code = closed.rcvd.code if closed.rcvd else None
                require(code not in NO_END, "the performance has no end", Fault.SENDER_LOST)
                if code in REFUSALS:
                    raise ConnectionError(f"The relay refused with the close code {code}") from closed
                return False
        return True

    def wait_to_rejoin(self) -> None:
        """8.6: a random, growing time."""
        if self.tries == 0:
            self.give_up_at = time.monotonic() + REJOIN_SECONDS
        if time.monotonic() > self.give_up_at:
            raise ConnectionError(f"Cannot rejoin {self.url} within {REJOIN_SECONDS} s")
        time.sleep(random.uniform(0.5, 1) * min(5, 0.1 * 2**self.tries))
        self.tries += 1


def play_room(link: str, given: Voice | None, write: Callable[[bytes], None]) -> None:
    listener = Listener(link, given, write)
    while not listener.connect_once():
        listener.wait_to_rejoin()
