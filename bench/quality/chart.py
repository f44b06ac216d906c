"""The rate-quality chart."""

from pathlib import Path

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from results import MELISMA, Results
from targets import TARGETS_BY_KBPS

TITLES = {"zimtohrli": "Zimtohrli MOS (full band)", "pesq": "PESQ-WB (to 8 kHz)"}
# Okabe and Ito's colours, which colour-blind readers can tell apart; the markers do the same in grey.
STYLES = {MELISMA: ("#d55e00", "o"), "Opus": ("#0072b2", "s"), "AMR-WB": ("#009e73", "^"), "Codec 2": ("#cc79a7", "D")}
TICKS_KBPS = [0.5, 1, 2, 4, 8, 16, 32, 64]


def draw_chart(results: Results, path: Path) -> None:
    # With a fixed salt and no date, the same results give the same file.
    with mpl.rc_context({"svg.hashsalt": "melisma", "axes.spines.top": False, "axes.spines.right": False}):
        chart = Figure(figsize=(10, 4.4), layout="constrained")
        for column, figure in enumerate(TITLES):
            _draw_panel(chart.add_subplot(1, len(TITLES), column + 1), results, figure)
        chart.legend(*chart.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False)
        chart.savefig(path, metadata={"Title": "Quality against real bitrate, for Melisma and its peers", "Date": None})


def _draw_panel(axes: Axes, results: Results, figure: str) -> None:
    for codec, (colour, marker) in STYLES.items():
        points = sorted((row.mean("kbps"), row.mean(figure)) for row in results.rows if row.codec == codec)
        if points:
            width = 2.5 if codec == MELISMA else 1.3
            axes.plot(*zip(*points, strict=True), label=codec, color=colour, marker=marker, ms=5, lw=width)
    goals = [getattr(target, figure) for target in TARGETS_BY_KBPS.values()]
    axes.plot(list(TARGETS_BY_KBPS), goals, "_", label="Melisma's targets", color="#333333", ms=11, mew=1.5)
    axes.set(title=TITLES[figure], xlabel="Real bitrate, kb/s", xscale="log", xlim=(0.35, 72), ylim=(1, 5))
    axes.set_xticks(TICKS_KBPS, [f"{kbps:g}" for kbps in TICKS_KBPS])
    axes.minorticks_off()
    axes.grid(color="#e6e6e6")
