"""2.8 Errors."""

from enum import Enum


class Fault(Enum):
    """The classes of error, with their exit statuses from docs/conformance.md."""

    UNKNOWN_FORMAT = 10
    UNKNOWN_VERSION = 11
    UNKNOWN_MODEL = 12
    MISSING_VOICE = 13
    DAMAGED = 14
    TRUNCATED = 15
    LIMIT_EXCEEDED = 16
    SENDER_LOST = 17


class FormatError(Exception):
    def __init__(self, fault: Fault, cause: str) -> None:
        super().__init__(cause)
        self.fault = fault


def require(rule: object, otherwise: str, fault: Fault = Fault.DAMAGED) -> None:
    if not rule:
        raise FormatError(fault, otherwise)
