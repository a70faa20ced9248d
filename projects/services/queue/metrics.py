"""The queue in Prometheus's format. All is read from the database, so any web process will do."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from django.db.models import Count, Min
from django.utils import timezone
from prometheus_client import generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector

from projects.models import Run, RunTally

from . import health

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
OUTCOMES = (Run.State.SUCCEEDED.value, Run.State.CANCELLED.value, *Run.Failure.values)


def exposition() -> bytes:
    return generate_latest(_Queue())


class _Queue(Collector):
    def collect(self) -> Iterator[Metric]:
        yield from _gauges()
        tallies = list(RunTally.objects.all())
        yield _outcomes(tallies)
        yield _solve_times(tallies)


def _gauges() -> Iterator[Metric]:
    waiting = Run.objects.filter(state=Run.State.QUEUED)
    queue = waiting.aggregate(depth=Count("pk"), oldest=Min("created_at"))
    age = (timezone.now() - queue["oldest"]).total_seconds() if queue["oldest"] else 0
    running = Run.objects.filter(state=Run.State.RUNNING).count()
    for name, meaning, value in (
        ("queue_depth", "Runs that are waiting.", queue["depth"]),
        ("queue_age_seconds", "Since the oldest waiting run was submitted.", age),
        ("runs_running", "Runs that are being solved.", running),
        ("workers_live", "Workers that have been heard from lately.", health.live_workers()),
    ):
        yield GaugeMetricFamily(f"ninefold_{name}", meaning, value)


def _outcomes(tallies: list[RunTally]) -> Metric:
    metric = CounterMetricFamily("ninefold_runs", "Runs that have ended.", labels=["outcome"])
    for outcome in OUTCOMES:
        metric.add_metric([outcome], sum(t.count for t in tallies if t.outcome == outcome))
    return metric


def _solve_times(tallies: list[RunTally]) -> Metric:
    in_band: Counter[int] = Counter()
    for tally in tallies:
        in_band[tally.band] += tally.count
    bounds = [*(str(float(bound)) for bound in RunTally.BANDS), "+Inf"]
    counts = accumulate(in_band[band] for band in range(len(bounds)))
    return HistogramMetricFamily(
        "ninefold_solve_seconds",
        "Time in the solver, of runs that it finished or failed.",
        buckets=list(zip(bounds, counts, strict=True)),
        sum_value=sum(tally.seconds for tally in tallies),
    )
