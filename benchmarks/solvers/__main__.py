"""Time Ninefold beside HiGHS, CP-SAT and RePyability, and check that the answers agree."""

from __future__ import annotations

import argparse
import itertools
import math
import statistics
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from benchmarks.solvers import diagrams, doubtful, instances, realistic, repairable, report
from benchmarks.solvers.instances import Document
from benchmarks.solvers.measuring import measure, warm_up
from benchmarks.solvers.report import OURS, Group, Trial

PARTS = ("sizes", "published", "large", "realistic", "unkind", "diagrams", "repair", "doubt")
# CP-SAT and RePyability are slow enough here that they take only a row's first instance.
SECONDS = {OURS: 60, "HiGHS": 40, "CP-SAT": 15, "RePyability": 60}


class Bench:
    def __init__(self, first_seed: int, seeds: int) -> None:
        self.seeds = range(first_seed, first_seed + seeds)
        self.notes: list[str] = []

    def run(
        self, group: Group, document: Document, rivals: list[str], seconds: float | None = None
    ) -> Trial:
        entrants = [OURS, *(r for r in rivals if r == "HiGHS" or not group.trials)]
        trial = {name: measure(name, document, seconds or SECONDS[name]) for name in entrants}
        group.trials.append(trial)
        self.notes += [f"{group.name}: {note}" for note in report.disagreements(trial)]
        print(
            group.name,
            *(f"{n} {m.seconds:.3f} s" for n, m in trial.items()),
            sep="; ",
            file=sys.stderr,
        )
        return trial

    def sizes(self, plot: Path | None) -> None:
        most_reliable, least_cost = [], []
        for size, limits in itertools.product((50, 200, 1000), (1, 2, 3)):
            most_reliable.append(Group(f"{size:,} × {limits}"))
            least_cost.append(Group(f"{size:,} × {limits}"))
            for seed in self.seeds:
                document = instances.hybrid(size, limits, seed)
                loss = self.run(most_reliable[-1], document, ["HiGHS", "CP-SAT"])[OURS].answer.value
                converse = instances.as_least_cost(document, -math.expm1(-(loss or 0)))
                self.run(least_cost[-1], converse, ["HiGHS"])
        _section("Most reliable within the limits", most_reliable)
        _section("Least cost for a target", least_cost)
        if plot:
            report.plot(most_reliable, plot)

    def published(self) -> None:
        groups: dict[str, Group] = {}
        for name, document in instances.published().items():
            fyffe = name.startswith("fyffe")
            name = "fyffe" if fyffe else name
            group = groups.setdefault(name, Group(f"`{name}`"))
            self.run(group, document, ["HiGHS", "CP-SAT"] + ["RePyability"] * fyffe)
        _section("Published cases", list(groups.values()))
        ours = groups["fyffe"].of(OURS)
        together = sum(m.seconds for m in ours)
        print(f"All {len(ours)} `fyffe` cases take us {together:.2f} s together.\n")

    def large(self) -> None:
        groups = [Group(f"10,000 × {limits}") for limits in (1, 2, 3)]
        for (limits, group), seed in itertools.product(enumerate(groups, 1), self.seeds):
            self.run(group, instances.hybrid(10_000, limits, seed), [], seconds=10)
        _section("Ten thousand subsystems, with 10 s allowed", groups)
        gap = max(m.answer.gap or 0 for group in groups for m in group.of(OURS))
        print(f"The largest gap is {gap:.2g}.\n")

    def realistic(self) -> None:
        for title, families, rivals in (
            ("Realistic families", realistic.FAMILIES, ["HiGHS"]),
            ("Families that HiGHS cannot state", realistic.BEYOND_HIGHS, []),
        ):
            groups = [Group(f"`{name}`" if rivals else name) for name in families]
            for group, family in zip(groups, families.values(), strict=True):
                for seed in self.seeds:
                    answer = self.run(group, family(seed), rivals, seconds=15)[OURS].answer
                    if not answer.proved:
                        self.notes.append(
                            f"{group.name}, seed {seed}: a gap of {answer.gap} is left"
                        )
            _section(f"{title}, with 15 s allowed", groups)

    def unkind(self) -> None:
        groups = []
        for name, (family, size, limits) in instances.UNKIND.items():
            groups.append(Group(f"{name}, {size} × {limits}"))
            for seed in self.seeds:
                self.run(groups[-1], family(size, limits, seed), ["HiGHS"], seconds=15)
        _section("The standard set made harder, with 15 s allowed", groups)

    def diagrams(self, published: Path | None) -> None:
        groups = [Group(f"`{name}`") for name in diagrams.KNOWN]
        for name, group in zip(diagrams.KNOWN, groups, strict=True):
            self.run(group, diagrams.known(name), [])
        for shape in diagrams.SHAPES:
            groups.append(Group(shape))
            trial = self.run(groups[-1], diagrams.shaped(shape, self.seeds[0]), [], seconds=15)
            if not (answer := trial[OURS].answer).proved:
                self.notes.append(f"{shape}: a gap of {answer.gap:.2g} is left")
        _section("Block diagrams, with 15 s allowed for the random ones", groups)
        if published:
            self.networks(diagrams.published(published))

    def repair(self) -> None:
        self.alone("Repairable systems, with two limits", repairable.ROWS, repairable.plant)

    def doubt(self) -> None:
        self.alone("Doubtful data, with two limits", doubtful.ROWS, doubtful.doubted)

    def alone(self, title: str, rows: Iterable[str], make: Callable[[str, int], Document]) -> None:
        groups = [Group(row) for row in rows]
        for group, seed in itertools.product(groups, self.seeds):
            self.run(group, make(group.name, seed), [])
        _section(title, groups)

    def networks(self, cases: list[Document]) -> None:
        groups: dict[int, Group] = {}
        for case in cases:
            size = len(case["problem"]["subsystems"])
            group = groups.setdefault(size, Group(f"{size} subsystems"))
            ours = self.run(group, case["problem"], ["RePyability"], seconds=5)[OURS].answer
            failure = -math.expm1(-(ours.value or 0))
            if not (
                ours.proved and math.isclose(failure, case["failure_probability"], rel_tol=1e-9)
            ):
                self.notes.append(f"WRONG: {case['name']} gave {failure!r}")
        _section("Published networks", list(groups.values()))
        times = [m.seconds for group in groups.values() for m in group.of(OURS)]
        median = statistics.median(times)
        print(f"All {len(times)} take {sum(times):.1f} s, with a median of {median:.3f} s.\n")


def _section(title: str, groups: list[Group]) -> None:
    print(f"### {title}\n\n{report.table(groups)}\n", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--seeds", type=int, default=3, help="instances in each row")
    parser.add_argument("--first-seed", type=int, default=101, help="tuning used seeds under 100")
    parser.add_argument("--plot", type=Path, help="where to write the plot")
    parser.add_argument("--networks", type=Path, help="the published block diagrams, as JSON lines")
    arguments = parser.parse_args()
    warm_up()
    bench = Bench(arguments.first_seed, arguments.seeds)
    print(report.hardware(), end="\n\n", flush=True)
    for part in arguments.parts:
        if part == "sizes":
            bench.sizes(arguments.plot)
        elif part == "diagrams":
            bench.diagrams(arguments.networks)
        else:
            getattr(bench, part)()
    print("\n".join(bench.notes) or "Every proved answer agrees with ours.")
    return any("WRONG" in note for note in bench.notes)


if __name__ == "__main__":
    sys.exit(main())
