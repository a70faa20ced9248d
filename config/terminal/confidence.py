"""`ninefold confidence`: how sure the best design's figure is."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from config.terminal import display
from config.terminal.design_analyses import analysed, caveats, parser_for, without_an_answer
from config.terminal.files import load_from_arguments
from solvers.vocabulary import MEASURES, format_chance, format_probability

_MOST_PARTS = 20


def main(argv: list[str]) -> int:
    parser = parser_for("confidence", "Solve, then sample the parts' doubtful data.")
    parser.add_argument(
        "--error-factor", type=float, metavar="F", help="try F on every part that states no doubt"
    )
    parser.add_argument("--samples", type=int, metavar="N", help="up to 100,000 unless given")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="of the samples (0)")
    arguments = parser.parse_args(argv)
    return display.run_command(lambda: _sample(arguments))


def _sample(arguments: Namespace) -> int:
    problem = load_from_arguments(arguments)
    params = {key: getattr(arguments, key) for key in ("error_factor", "samples", "seed")}
    found = analysed("confidence", problem, params, arguments)
    if arguments.json:
        display.print_json(found)
    elif found["percentiles"]:
        _print(problem.name, found)
    return 0 if found["percentiles"] else without_an_answer(found)


def _print(name: str, found: dict[str, Any]) -> None:
    console, errors = display.console(), found["sampling_error"]
    console.print(name, style="bold")
    console.print()
    rows = [
        ["Mean", format_probability(found["failure_probability"]), ""],
        ["On point figures", format_probability(found["point_failure_probability"]), ""],
        *(
            [f"{percent}th percentile", f"{value:.3g}", f"{errors['percentiles'][percent]:.2g}"]
            for percent, value in found["percentiles"].items()
        ),
    ]
    console.print(display.table(["", MEASURES[found["measure"]].fails, "Sampling error"], rows, 1))
    console.print()
    if not found["samples"]:
        console.print("No part of the design has doubtful data. Try --error-factor 3.")
        return
    if (chance := found.get("chance_of_meeting_target")) is not None:
        target, error = found["target_failure_probability"], errors["chance_of_meeting_target"]
        console.print(
            f"The chance of meeting the target of {format_probability(target)} is "
            f"{format_chance(chance)}, with a sampling error of {100 * error:.2g} points.\n"
        )
    rows = [[p["subsystem"], p["part"], f"{p['share']:.1%}"] for p in found["parts"][:_MOST_PARTS]]
    console.print(display.table(["Subsystem", "Part", "Share of the spread"], rows, 2))
    if len(found["parts"]) > _MOST_PARTS:
        console.print(f"and {len(found['parts']) - _MOST_PARTS:,} more; --json gives them all.")
    console.print(
        f"\n{found['samples']:,} samples, seed {found['seed']}. Errors are one standard deviation.",
        style="dim",
    )
    for warning in [*caveats(found), *found["warnings"]]:
        console.print(f"Warning: {warning}", style="yellow")
