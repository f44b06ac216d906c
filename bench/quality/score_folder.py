"""Scores a folder of decoded clips against their originals, and prints the means as one JSON object."""

import argparse
import json
from pathlib import Path

from metrics import Figures, score
from processes import CORE_COUNT, run_jobs
from recording import Recording, list_recordings
from results import LYRICS, VOWELS, Row


def score_pair(job: tuple[Path, Path, bool]) -> Figures:
    original, decoded, with_guards = job
    try:
        return score(Recording.read(original), Recording.read(decoded), with_guards=with_guards)
    except (ValueError, RuntimeError) as error:
        raise SystemExit(f"{decoded}: cannot be scored: {error}") from error


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("originals", type=Path, help="a folder of WAV or FLAC files")
    parser.add_argument("decoded", type=Path, help="a folder with a file of the same stem for each original")
    parser.add_argument("--guards", action="store_true", help="also measure pitch and harmonics-to-noise ratio")
    parser.add_argument("--jobs", type=int, default=CORE_COUNT, help="processes (default: one a core)")
    options = parser.parse_args()

    originals = list_recordings(options.originals)
    decoded = {path.stem: path for path in list_recordings(options.decoded)}
    if missing := [path.stem for path in originals if path.stem not in decoded]:
        raise SystemExit(f"{options.decoded}: lacks {', '.join(missing)}; decode every original")
    jobs = [(path, decoded[path.stem], options.guards) for path in originals]
    scores = run_jobs("Scoring", score_pair, jobs, options.jobs)

    row = Row("", "", {path.stem: figures for path, figures in zip(originals, scores, strict=True)})
    names = sorted({name for figures in scores for name in figures})
    means = {kind or "all": {name: row.mean(name, kind) for name in names} for kind in ("", LYRICS, VOWELS)}
    print(json.dumps(means | {"clips": row.clips}))


if __name__ == "__main__":
    main()
