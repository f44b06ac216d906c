"""The results as Markdown, and their place in a page."""

import re
from collections.abc import Iterable, Sequence

from results import LYRICS, VOWELS, Results, Row
from targets import Check, check_row, find_falls

SCORES = {"zimtohrli": "Zimtohrli", "pesq": "PESQ-WB"}
ABSENT = "n/a"


def sections(results: Results) -> dict[str, str]:
    """By the name in their markers."""
    return {
        "targets": _targets(results),
        "zimtohrli": _scores(results, "zimtohrli"),
        "pesq": _scores(results, "pesq"),
        "rate-and-speed": _rate_and_speed(results),
        "guards": _guards(results),
        "setup": _table(["Part", "This run"], results.setup.items(), text_columns=(0, 1)),
    }


def fill_markers(page: str, contents: dict[str, str]) -> str:
    for name, content in contents.items():
        found = re.search(f"<!-- {name}:start -->(.*?)<!-- {name}:end -->", page, re.DOTALL)
        if not found:
            raise SystemExit(f"the page lacks <!-- {name}:start --> or <!-- {name}:end -->; put them back")
        page = f"{page[: found.start(1)]}\n{content}\n{page[found.end(1) :]}"
    return page


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]], text_columns: Sequence[int] = ()) -> str:
    rule = ["---" if column in text_columns else "---:" for column in range(len(heads))]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in [heads, rule, *rows])


def _number(value: float | None, style: str = ".2f") -> str:
    return ABSENT if value is None else format(value, style)


def _scores(results: Results, figure: str) -> str:
    def cells(row: Row) -> list[str]:
        clip, score = row.worst(figure)
        means = [_number(row.mean(figure, kind)) for kind in ("", LYRICS, VOWELS)]
        return [row.codec, row.setting, _number(row.mean("kbps")), *means, _number(score), f"`{clip}`"]

    heads = ["Codec", "Setting", "Real kb/s", "All", "Lyrics", "Vowels", "Worst", "Worst clip"]
    return _table(heads, map(cells, results.melisma + results.peers), text_columns=(0, 1, 7))


def _rate_and_speed(results: Results) -> str:
    def cells(row: Row) -> list[str]:
        rates = [_number(row.mean("kbps")), _number(max(row.values("kbps").values()))]
        speeds = [f"{row.times_real_time(figure):.1f}" for figure in ("encode_seconds", "decode_seconds")]
        return [row.setting, *rates, _number(row.mean("snr_db", VOWELS), ".1f"), *speeds]

    heads = ["`--bitrate`", "Mean kb/s", "Highest kb/s", "Vowel SNR, dB", "Encode, × real time", "Decode, × real time"]
    return _table(heads, map(cells, results.melisma))


def _guards(results: Results) -> str:
    columns = {
        "Pitch error, cents": ("pitch_cents", ".1f"),
        "Gross errors, %": ("gross_percent", ".2f"),
        "Over 50 cents, %": ("quarter_tone_percent", ".2f"),
        "Voicing lost, %": ("voicing_lost_percent", ".2f"),
        "HNR change, dB": ("hnr_change_db", "+.2f"),
        "HNR distance, dB": ("hnr_distance_db", ".2f"),
    }
    rows = [["Original", *[""] * len(columns), _number(results.original_word_error_percent, ".1f")]]
    for row in results.melisma:
        means = [_number(row.mean(figure), style) for figure, style in columns.values()]
        rows.append([row.setting, *means, _number(row.word_error_percent, ".1f")])
    return _table(["`--bitrate`", *columns, "Word errors, %"], rows)


def _verdict(check: Check | None) -> str:
    if check is None:
        return ""
    if check.value is None:
        return "not measured"
    # A near miss gets more digits, so that it does not read as equal to its limit.
    digits = 4 if not check.is_met and abs(check.value - check.limit) < 0.01 else 2
    value, limit = f"{check.value:.{digits}f}", f"{'≤' if check.is_ceiling else '≥'} {check.limit:g}"
    return f"{value} met ({limit})" if check.is_met else f"**{value} missed** ({limit})"


def _targets(results: Results) -> str:
    by_rate = {row.setting: check_row(row, results.original_word_error_percent) for row in results.melisma}
    checks = [check for row in by_rate.values() for check in row.values()]
    met = sum(check.is_met for check in checks)
    unmeasured = sum(check.value is None for check in checks)
    tally = f"Of {len(checks)} checks: {met} met, {len(checks) - met - unmeasured} missed, {unmeasured} not measured."
    tables = []
    for names in (
        ["Zimtohrli", "PESQ-WB", "Worst clip's Zimtohrli", "Vowel SNR, dB", "Mean kb/s", "Highest kb/s"],
        ["Pitch error, cents", "Gross errors, %", "HNR distance, dB", "Added word errors, points"],
    ):
        rows = [[rate, *(_verdict(row.get(name)) for name in names)] for rate, row in by_rate.items()]
        tables.append(_table(["`--bitrate`", *names], (row for row in rows if any(row[1:]))))
    return "\n\n".join([tally, *tables, "Quality must not fall as the rate rises:", _falls(results)])


def _falls(results: Results) -> str:
    step_count = sum(len(row.clips) for row in results.melisma[1:])
    if step_count == 0:
        return "- Not measured: it takes two rates."
    lines = []
    for figure, title in SCORES.items():
        falls = find_falls(results, figure)
        of_mean = [f"{f.size:.3f} from {f.lower.setting} to {f.higher.setting} kb/s" for f in falls if f.clip is None]
        of_clips = [fall for fall in falls if fall.clip is not None]
        verdict = f"**missed**, the mean falls by {', and '.join(of_mean)}" if of_mean else "met, the mean never falls"
        line = f"- {title}: {verdict}. Single clips fall in {len(of_clips)} of {step_count} steps"
        if worst := max(of_clips, key=lambda fall: fall.size, default=None):
            line += f", at most by {worst.size:.3f} (`{worst.clip}`, {worst.lower.setting} to {worst.higher.setting})"
        lines.append(f"{line}.")
    return "\n".join(lines)
