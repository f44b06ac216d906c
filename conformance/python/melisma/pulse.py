"""5.2 The glottal pulse."""

from collections.abc import Callable
from functools import cache
from math import cos, exp, pi, sin

import numpy as np

from .reals import Reals

HARMONICS = 512  # More than any voiced register's H, or any period's K (6.2).


def root(f: Callable[[float], float], low: float, high: float) -> float:
    """The one root between low and high, by bisection."""
    negative_below = f(low) < 0
    for _ in range(60):
        middle = (low + high) / 2
        if (f(middle) < 0) == negative_below:
            low = middle
        else:
            high = middle
    return (low + high) / 2


class Pulse:
    """`source` and `phase` (arg c) have harmonic h at index h − 1."""

    def __init__(self, O: float, asymmetry: float, R: float) -> None:
        C = 1 - O
        theta = pi / asymmetry
        epsilon = root(lambda e: e * R - 1 + exp(-e * C), 0.1 / R, 1 / R)
        tau = exp(-epsilon * C)

        def open_area(a: float) -> float:
            return -O * (a * sin(theta) + theta * (exp(-a) - cos(theta))) / (sin(theta) * (a**2 + theta**2))

        # C / (e^(ε C) − 1) is written with τ, which cannot overflow.
        a = root(lambda a: open_area(a) - (1 / epsilon - C * tau / (1 - tau)), -8, 24)

        omega = theta / O
        jw = 2j * pi * np.arange(1, HARMONICS + 1)
        s = a / O - jw
        u = np.exp(jw * O)
        opening = -(s * sin(theta) - omega * cos(theta) + omega * exp(-a) * u) / (sin(theta) * (s**2 + omega**2))
        returning = (tau * (1 - u) / jw - (1 - tau * u) / (epsilon + jw)) / (1 - tau)
        c = opening + returning
        self.source: Reals = 20 * np.log10(np.abs(c))
        self.phase: Reals = np.angle(c)


@cache
def find_pulse(open_quotient: float, asymmetry: float, return_quotient: float) -> Pulse:
    return Pulse(open_quotient, asymmetry, return_quotient)
