"""Draws the ratios to the peer that a page of results holds: `python bench/chart.py PAGE.md CHART.png`."""

import sys
from pathlib import Path

from matplotlib import pyplot

TABLES = ["The line", "Planes and spaces", "High unit rank"]


def rows(page: str, title: str) -> list[dict[str, str]]:
    section = page.split(f"# {title}\n")[1].split("\n#")[0]
    headings, _, *cells = (line.strip("| ").split(" | ") for line in section.splitlines() if line.startswith("|"))
    return [dict(zip(headings, row, strict=True)) for row in cells]


def main() -> None:
    page, target = Path(sys.argv[1]).read_text(), sys.argv[2]
    figure, axes = pyplot.subplots(figsize=(8, 7), layout="constrained")
    for title in TABLES:
        jobs = rows(page, title)
        names = [f"{job['field'].strip('`')},  N = {job['N']},  B = {job['B']}" for job in jobs]
        ratios = [float(job["peer / northcott"].split()[0]) for job in jobs]
        axes.bar_label(axes.barh(names, ratios, label=title), fmt="%g", padding=3, fontsize=8)
    axes.margins(x=0.15, y=0.01)
    axes.set(xscale="log", xlim=(1, None), xlabel="times faster than plain C, as text to /dev/null")
    axes.invert_yaxis()
    axes.tick_params(axis="y", labelsize=8)
    axes.legend()
    figure.savefig(target, dpi=90)


if __name__ == "__main__":
    main()
