"""1 Notation: the integer part. Python's // and % are the specification's // and mod."""

TICKS_PER_SECOND = 768_000
TICKS_PER_SAMPLE = 16


def clamp(x: int, low: int, high: int) -> int:
    return max(low, min(x, high))


def trunc(a: int, b: int) -> int:
    """trunc(a / b), for b > 0."""
    return a // b if a >= 0 else -(-a // b)


def floor_log2(x: int) -> int:
    return x.bit_length() - 1


def power_of_two(at_least: int) -> int:
    return 1 << (at_least - 1).bit_length()


def first_sample(ticks: int) -> int:
    """The first sample that lies at this tick or after it."""
    return -(-ticks // TICKS_PER_SAMPLE)
