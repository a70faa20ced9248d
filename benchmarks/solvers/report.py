"""The measurements as Markdown tables and one plot."""

from __future__ import annotations

import math
import os
import platform
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean

from benchmarks.solvers.measuring import Measurement

OURS = "Ninefold"
Trial = dict[str, Measurement]


@dataclass
class Group:
    """The instances of one row."""

    name: str
    trials: list[Trial] = field(default_factory=list)

    def of(self, solver: str) -> list[Measurement]:
        return [trial[solver] for trial in self.trials if solver in trial]

    def speedups(self) -> list[float]:
        return [t["HiGHS"].seconds / t[OURS].seconds for t in self.trials if "HiGHS" in t]


def disagreements(trial: Trial) -> Iterator[str]:
    """A rival that beats our optimum is our fault. One that proves a worse one is worth a note."""
    ours = trial[OURS].answer
    for solver, (_, _, theirs) in trial.items():
        value, rival = (math.inf if a.value is None else a.value for a in (ours, theirs))
        if ours.proved and rival < value * (1 - 1e-9):
            yield f"WRONG: {solver} found {rival!r}, better than our proved {value!r}"
        elif theirs.proved and rival > value * (1 + 1e-6):
            yield f"{solver} called {rival!r} optimal, but {value!r} exists"


def _time(seconds: float) -> str:
    return (
        f"{1000 * seconds:.{0 if seconds >= 0.01 else 1}f} ms"
        if seconds < 1
        else f"{seconds:.1f} s"
    )


def _cell(measurements: list[Measurement]) -> str:
    if not measurements:
        return ""
    stopped = sum(not m.answer.proved for m in measurements)
    mean = _time(geometric_mean(m.seconds for m in measurements))
    return f"{mean} ({stopped} of {len(measurements)} unproved)" if stopped else mean


def table(groups: list[Group]) -> str:
    rivals = [s for s in ("HiGHS", "CP-SAT", "RePyability") if any(g.of(s) for g in groups)]
    against = ["Faster than HiGHS", "At least"] if "HiGHS" in rivals else []
    headings = [
        "Problem",
        OURS,
        "Our slowest",
        *rivals,
        *against,
        f"Peak MB: {', '.join(['ours', *rivals])}",
    ]
    lines = [headings, ["---", *["---:"] * (len(headings) - 1)]]
    for group in groups:
        slowest = _time(max(m.seconds for m in group.of(OURS)))
        line = [group.name, _cell(group.of(OURS)), slowest, *(_cell(group.of(s)) for s in rivals)]
        if against:
            line += [f"{geometric_mean(group.speedups()):.0f}×", f"{min(group.speedups()):.1f}×"]
        peaks = [max(m.megabytes for m in group.of(s)) for s in [OURS, *rivals] if group.of(s)]
        lines.append([*line, ", ".join(f"{peak:.0f}" for peak in peaks)])
    text = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    if not against:
        return text
    speedups = [ratio for group in groups for ratio in group.speedups()]
    return (
        f"{text}\n\nAgainst HiGHS on these {len(speedups)} instances: "
        f"{geometric_mean(speedups):.0f}× in the geometric mean, {min(speedups):.1f}× at the least."
    )


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    if (listing := Path("/proc/cpuinfo")).exists():
        names = [line for line in listing.read_text().splitlines() if line.startswith("model name")]
        processor = names[0].partition(": ")[2] if names else processor
    packages = ", ".join(f"{p} {version(p)}" for p in ("numpy", "scipy", "ortools", "repyability"))
    return f"{processor}, {os.cpu_count()} cores; Python {platform.python_version()}, {packages}."


def plot(groups: list[Group], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3.8), layout="constrained")
    axes = figure.subplots()
    for solver, marker, colour in (
        (OURS, "o", "#1f5fd0"),
        ("HiGHS", "s", "#c8501e"),
        ("CP-SAT", "^", "#666"),
    ):
        for proved in (True, False):
            points = [
                (at, m.seconds)
                for at, g in enumerate(groups)
                for m in g.of(solver)
                if m.answer.proved == proved
            ]
            if points:
                label = solver if proved else f"{solver}, stopped unproved"
                x, y = zip(*points, strict=True)
                axes.scatter(
                    x,
                    y,
                    marker=marker,
                    edgecolors=colour,
                    facecolors=colour if proved else "none",
                    label=label,
                )
    axes.set(yscale="log", ylabel="Seconds", xlabel="Subsystems × limits")
    axes.set_xticks(range(len(groups)), [group.name for group in groups], fontsize=8)
    axes.grid(axis="y", alpha=0.3)
    figure.legend(loc="outside upper center", ncols=5, frameon=False, fontsize=9)
    figure.savefig(path, dpi=130)
