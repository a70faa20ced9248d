"""What the solver process is asked, and what it answers."""

import base64
import json
import math
import pickle
import traceback
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any, Literal

import solvers
from solvers.analysis import analyse

CALL = "call"

Document = dict[str, Any]
Ending = Literal[
    "succeeded", "refused", "internal", "out_of_memory", "out_of_time", "died", "abandoned"
]


@dataclass(frozen=True)
class Job:
    kind: str
    problem: Document
    method: str
    time_limit: float
    params: Document
    locks: list[Document] | None = None


@dataclass(frozen=True)
class JobResult:
    ending: Ending
    result: Document | None = None
    detail: str = ""


def perform(job: Job, report: Callable[[Document], None]) -> JobResult:
    """Do the job in this process. `report` receives its progress."""
    try:
        result = _compute(job, lambda progress: report(_finite(asdict(progress))))
        # A result that strict JSON cannot hold is this job's fault, not the worker's.
        return JobResult("succeeded", json.loads(json.dumps(result, allow_nan=False)))
    except solvers.ProblemError as error:
        return JobResult("refused", detail=str(error))
    except MemoryError:
        return JobResult("out_of_memory")
    except Exception:
        return JobResult("internal", detail=traceback.format_exc())


def call_job(call: Callable[[], object], seconds: float) -> Job:
    """A job that calls a function of the engine. Both ends of the pipe are our own processes."""
    return Job(CALL, {}, "", seconds, {"call": _pickled(call)})


def returned_by(result: Document) -> Any:
    """What the function returned. Raises the ProblemError that it raised."""
    answer = _unpickled(result["answer"])
    if isinstance(answer, solvers.ProblemError):
        raise answer
    return answer


def _pickled(thing: object) -> str:
    return base64.b64encode(pickle.dumps(thing)).decode()


def _unpickled(text: str) -> Any:
    return pickle.loads(base64.b64decode(text))


def _compute(job: Job, progress: Callable[[Any], None]) -> Document:
    if job.kind == CALL:
        try:
            return {"answer": _pickled(_unpickled(job.params["call"])())}
        except solvers.ProblemError as error:
            return {"answer": _pickled(error)}
    problem = solvers.load_problem(job.problem)
    if job.kind == "solve":
        return solvers.solve(
            problem, job.method, job.time_limit, progress=progress, locks=job.locks
        ).to_dict()
    if job.kind == "evaluate":
        return solvers.evaluate(problem, job.params["design"]).to_dict()
    return analyse(job.kind, problem, job.params, job.time_limit, progress, locks=job.locks)


def _finite(progress: Document) -> Document:
    return {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in progress.items()
    }


# Its released name.
Outcome = JobResult
