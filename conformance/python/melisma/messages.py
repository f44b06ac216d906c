"""2.2 Messages: protobuf bodies, read with the schemas in proto/."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

from google.protobuf import descriptor_pb2, message_factory
from google.protobuf.message import DecodeError
from grpc_tools import protoc

from .errors import Fault, FormatError, require

ROOT = Path(__file__).resolve().parents[3]
SCHEMAS = ("stream.proto", "link.proto", "model.proto", "voice.proto", "voice-coding.proto")

# The classes are made at run time, so a type checker cannot know their fields.
Message: TypeAlias = Any


@cache
def message_classes() -> dict[str, type[Message]]:
    """Compiles the schemas. That takes a few milliseconds, so nothing is kept on disk."""
    with TemporaryDirectory() as folder:
        descriptors = Path(folder, "descriptors")
        if protoc.main(["protoc", f"--proto_path={ROOT / 'proto'}", f"--descriptor_set_out={descriptors}", *SCHEMAS]):
            raise OSError(f"Cannot compile the schemas in {ROOT / 'proto'}")
        files = descriptor_pb2.FileDescriptorSet.FromString(descriptors.read_bytes()).file
    return dict(message_factory.GetMessages(files))


def new_message(name: str, **fields: object) -> Message:
    return message_classes()[f"melisma.{name}"](**fields)


def read_message(name: str, body: bytes) -> Message:
    message = new_message(name)
    try:
        message.ParseFromString(body)
    except DecodeError as error:
        raise FormatError(Fault.DAMAGED, f"a {name} is not valid protobuf") from error
    check_numbers(message)
    return message


def check_numbers(message: Message) -> None:
    for field, value in message.ListFields():
        values = value if field.is_repeated else [value]
        if field.type == field.TYPE_UINT64:
            require(max(values) < 2**53, f"{field.name} is 2^53 or more")
        elif field.type == field.TYPE_MESSAGE:
            for inner in values:
                check_numbers(inner)
