import json
import resource
import subprocess
import sys

import pytest

from config.terminal import frontier, solve
from tests.solvers.checks import CASES, close, stage


def ninefold(*arguments):
    """The real command, with 2 GB of address space and 20 s of processor time."""

    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))

    command = [sys.executable, "-m", "config", *map(str, arguments)]
    return subprocess.run(
        command,
        capture_output=True,
        text=True,
        preexec_fn=cap,
        env={"OPENBLAS_NUM_THREADS": "1"},
        cwd=CASES.parents[1],
    )


def test_json_is_clean_even_when_highs_runs():
    done = ninefold("solve", CASES / "hybrid-50.json", "--method", "milp", "--json")
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["failure_probability"] == close(0.013688054499094713)


def many_parts(count):
    return [{"name": f"P{i}", "reliability": 0.9, "uses": {"cost": 1}} for i in range(count)]


def system(*subsystems, **keys):
    return json.dumps({"subsystems": subsystems, **keys})


OVERSIZED = {
    "20 MB": lambda: " " * (21 * 2**20) + "{}",
    "20,000 subsystems": lambda: system(stage("A", repeat=10**15), stage("B", q=0.2)),
    "12 resources": lambda: system(
        {
            "name": "S",
            "parts": [{"name": "P", "reliability": 0.9, "uses": dict.fromkeys("abcdefghijklm", 1)}],
        }
    ),
    "1,000 units": lambda: system(stage(required=2, max_units=10**9)),
    "2,000,000 options in all, so lower": lambda: system(
        {"name": "S", "mixing": True, "max_units": 1000, "parts": many_parts(200)}
    ),
    "2,000,000 options in all, so give": lambda: system(
        {"name": "S", "mixing": True, "parts": many_parts(300)}, limits={"cost": 900}
    ),
    "nested": lambda: "[" * 200_000,
    "NaN": lambda: system(stage(q=float("nan"))),
    "1e999": lambda: system(stage()).replace('"cost": 1', '"cost": 1e999'),
}


@pytest.mark.parametrize("named", OVERSIZED)
def test_input_past_a_limit_is_refused_by_name_within_the_caps(tmp_path, named):
    (tmp_path / "problem.json").write_text(OVERSIZED[named]())
    done = ninefold("solve", tmp_path / "problem.json")
    assert (done.returncode, done.stdout) == (2, "")
    assert named in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("arguments", "code", "said"),
    [
        (["three-stage.json"], 0, "0.9796248"),
        (["three-stage.json", "--limit", "volume=5"], 0, "0.948024"),
        (["edge-tiny-probabilities.json"], 0, "1 - 2e-18"),
        (["edge-unreachable.json"], 3, "needs cost 23"),
        (["hybrid-50.json", "--method", "identical"], 2, "does not apply"),
        (["absent.json"], 2, "Cannot read"),
    ],
)
def test_exit_codes(capsys, arguments, code, said):
    assert solve.main([str(CASES / arguments[0]), *arguments[1:]]) == code
    printed = capsys.readouterr()
    assert said in (printed.err if code == 2 else printed.out)


def test_no_design_and_no_proof_in_the_time_allowed(tmp_path, capsys):
    # Only an exact split of the amounts fits both limits, and pricing alone cannot find one.
    amounts = [101**2 + 977 * i**3 % 9973 for i in range(16)]
    half = sum(amounts[::3]) + sum(amounts[1:14:3])
    subsystems = [
        {
            "name": f"S{i}",
            "max_units": 1,
            "parts": [{"name": n, "reliability": 0.9, "uses": {n: a}} for n in ("cost", "weight")],
        }
        for i, a in enumerate(amounts)
    ]
    (tmp_path / "split.json").write_text(
        system(*subsystems, limits={"cost": half, "weight": sum(amounts) - half})
    )
    assert solve.main([str(tmp_path / "split.json"), "--time-limit", "0", "--json"]) == 4
    assert json.loads(capsys.readouterr().out)["status"] == "unknown"
    assert solve.main([str(tmp_path / "split.json")]) == 0


def test_names_are_not_read_as_markup(tmp_path, capsys):
    (tmp_path / "p.json").write_text(
        system(stage("[red]Pompe à eau 水[/] :smile:", max_units=1), name="[/bold]")
    )
    assert solve.main([str(tmp_path / "p.json")]) == 0
    printed = capsys.readouterr().out
    assert "[red]Pompe à eau 水[/] :smile:" in printed
    assert printed.startswith("[/bold]")


def test_the_frontier_stays_within_the_limits_whatever_the_target(capsys):
    assert frontier.main([str(CASES / "edge-unreachable.json"), "--json"]) == 0
    points = json.loads(capsys.readouterr().out)["points"]
    assert [point["totals"]["cost"] for point in points] == [5, 7, 8, 10, 12]
    assert points[-1]["failure_probability"] == close(0.04096)
    assert frontier.main([str(CASES / "edge-unreachable.json")]) == 0
    assert "all 5 efficient designs" in capsys.readouterr().out
    assert frontier.main([str(CASES / "edge-unreachable.json"), "--limit", "cost=4"]) == 3
