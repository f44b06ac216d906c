import unittest

import numpy as np

from metrics import score
from recording import Recording

RATE_HZ = 48000


def note(pitch_hz: float, noise_db: float = -30, seed: int = 1) -> Recording:
    """One second of ten harmonics, and noise below 4 kHz at `noise_db` to them, between two pauses."""
    phase = 2 * np.pi * pitch_hz * np.arange(RATE_HZ) / RATE_HZ
    voice = sum(np.sin(k * phase) / k for k in range(1, 11))
    noise = Recording(np.random.default_rng(seed).standard_normal(8000, np.float32), 8000).at(RATE_HZ)
    mixed = voice + noise * np.std(voice) / np.std(noise) * 10 ** (noise_db / 20)
    return Recording(np.pad(0.2 * mixed, RATE_HZ // 4).astype(np.float32), RATE_HZ)


class ScoreTest(unittest.TestCase):
    def test_a_copy_a_tenth_too_quiet_has_an_snr_of_20_db(self) -> None:
        original = note(220)
        figures = score(original, Recording(0.9 * original.samples, RATE_HZ), with_guards=False)
        self.assertAlmostEqual(figures["snr_db"], 20, places=3)

    def test_a_detuned_note_shows_its_cents_and_no_gross_error(self) -> None:
        figures = score(note(220), note(220 * 2 ** (10 / 1200)), with_guards=True)
        self.assertAlmostEqual(figures["pitch_cents"], 10, delta=0.3)
        self.assertEqual(figures["gross_percent"], 0)

    def test_an_octave_is_a_gross_error(self) -> None:
        self.assertGreater(score(note(220), note(440), with_guards=True)["gross_percent"], 95)

    def test_added_noise_lowers_the_harmonics_to_noise_ratio_by_as_much(self) -> None:
        figures = score(note(220, -25), note(220, -15, seed=2), with_guards=True)
        self.assertAlmostEqual(figures["hnr_change_db"], -10, delta=1)

    def test_a_clip_of_another_length_is_refused(self) -> None:
        original = note(220)
        with self.assertRaisesRegex(ValueError, "lasts 1.000 s"):
            score(original, Recording(original.samples[:RATE_HZ], RATE_HZ), with_guards=False)
