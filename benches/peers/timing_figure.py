"""Time against size on logarithmic axes, one panel for each workload, as SVG."""

import math
from html import escape

COLOURS = ["#1f6fb4", "#e66101", "#555555"]
PANEL_WIDTH, PANEL_HEIGHT, LEFT, TOP, GAP = 180, 220, 76, 56, 36


def label(x: float, y: float, text: str, anchor: str = "middle", colour: str = "#222222") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}">{escape(text)}</text>'


def draw(panels: dict[str, list[list[float]]], sizes: list[int], solvers: list[str]) -> str:
    """`panels` holds, for each workload and size, each solver's seconds."""
    exponents = [math.log10(1e3 * time) for rows in panels.values() for row in rows for time in row]
    lowest, highest = math.floor(min(exponents)), math.ceil(max(exponents))
    width, height = LEFT + len(panels) * (PANEL_WIDTH + GAP), TOP + PANEL_HEIGHT + 44

    def y_of(milliseconds: float) -> float:
        return TOP + PANEL_HEIGHT * (highest - math.log10(milliseconds)) / (highest - lowest)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'font-family="sans-serif" font-size="12"><rect width="{width}" height="{height}" fill="white"/>',
        label(width / 2, height - 8, "source points n, with n + 1000 targets"),
    ]
    parts += [label(LEFT + 110 * k, 20, f"— {solver}", "start", COLOURS[k]) for k, solver in enumerate(solvers)]
    for milliseconds in (10.0**exponent for exponent in range(lowest, highest + 1)):
        parts.append(label(LEFT - 6, y_of(milliseconds) + 4, f"{milliseconds:g} ms", "end"))
        parts.append(f'<path d="M{LEFT} {y_of(milliseconds):.1f}H{width - GAP}" stroke="#dddddd"/>')
    for place, (name, rows) in enumerate(panels.items()):
        left = LEFT + place * (PANEL_WIDTH + GAP)
        xs = [left + PANEL_WIDTH * math.log(n / sizes[0]) / math.log(sizes[-1] / sizes[0]) for n in sizes]
        parts.append(label(left + PANEL_WIDTH / 2, TOP - 10, name))
        parts += [label(x, TOP + PANEL_HEIGHT + 16, f"{n / 1000:g}k") for x, n in zip(xs, sizes, strict=True)]
        for solver, colour in enumerate(COLOURS):
            points = " ".join(f"{x:.1f},{y_of(1e3 * row[solver]):.1f}" for x, row in zip(xs, rows, strict=True))
            parts.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>')
    return "\n".join([*parts, "</svg>\n"])
