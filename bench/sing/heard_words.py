"""Whisper's word error rate on sets of recordings.

Reads a JSON list of sets, each an object from a recording's path to its words, and prints a percentage for each.
What was misheard goes to standard error.
"""

import json
import sys
from pathlib import Path

from installation import install_whisper
from recording import Recording
from word_errors import BATCH_SENTENCES, transcribe, word_error_percent

MODEL = "openai/whisper-base"


def error_percent(prompts: dict[Path, str]) -> float:
    paths = list(prompts)
    transcripts: dict[str, str] = {}
    for start in range(0, len(paths), BATCH_SENTENCES):
        batch = paths[start : start + BATCH_SENTENCES]
        for path, heard in zip(batch, transcribe([Recording.read(path) for path in batch], MODEL), strict=True):
            transcripts[path.stem] = heard
            if letters(heard) != letters(prompts[path]):
                print(f"{path.stem}: {prompts[path]} -> {heard}", file=sys.stderr)
    return word_error_percent(prompts, transcripts, MODEL)


def letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))


def main() -> None:
    sets: list[dict[str, str]] = json.load(sys.stdin)
    install_whisper('only the part "words" needs them')
    print(json.dumps([error_percent({Path(path): words for path, words in prompts.items()}) for prompts in sets]))


if __name__ == "__main__":
    main()
