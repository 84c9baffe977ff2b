"""Prints results as Markdown tables, row by row as they are measured."""

from collections.abc import Sequence


def table(title: str, headings: Sequence[str]) -> None:
    print(f"\n### {title}\n")
    row(headings)
    row(["---"] * len(headings))


def row(cells: Sequence[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def duration(seconds: float | None) -> str:
    if seconds is None:
        return "–"
    return f"{seconds:.2f} s" if seconds >= 1 else f"{1000 * seconds:.{int(seconds < 0.02)}f} ms"


def ratio(slower: float | None, faster: float, goal: float = 0, limit: float = float("inf")) -> str:
    """How many times faster, marked if that is short of the goal or past the limit."""
    if slower is None:
        return "–"
    value = slower / faster
    text = f"{value:,.0f}" if value >= 20 else f"{value:.2f}" if value < 3 else f"{value:.1f}"
    return f"{text} (goal {goal:g})" if value < goal else f"{text} (limit {limit:g})" if value > limit else text


def percent(share: float) -> str:
    return f"{100 * share:.1f}%"
