"""Ninefold as an operator starts it: real processes on loopback, reached only from outside."""

import os
import re
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress

import psutil
import psycopg
import requests

from tests.support.servers import free_port, wait_until

FINAL = ("succeeded", "failed", "cancelled")
NINEFOLD = (sys.executable, "-m", "config")


def clean_environment():
    ours = ("NINEFOLD_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "PYTHONPATH")
    # Hundreds of processes start, and none should have to compile the source again.
    ours += ("PYTHONDONTWRITEBYTECODE",)
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)}


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE or not process.is_running()
    except psutil.NoSuchProcess:
        return True


def kill_all(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


class Api(requests.Session):
    def __init__(self, url, token):
        super().__init__()
        self.url, self.token, self.trust_env = url, token, False
        self.headers["Authorization"] = f"Bearer {token}"

    def request(self, method, path, **options):
        return super().request(method, f"{self.url}/api/v1/{path}", timeout=60, **options)

    def create(self, path, body):
        reply = self.post(path, json=body)
        assert reply.status_code in (201, 202), reply.text
        return reply.json()["id"]

    def add_system(self, problem):
        project = self.create("projects/", {"name": "Trials"})
        return self.create(f"projects/{project}/systems/", problem)

    def start(self, system, **order):
        return self.create(f"systems/{system}/runs/", order)

    def await_run(self, run, condition=lambda run: run["state"] in FINAL, seconds=60):
        def look():
            reply = self.get(f"runs/{run}/")
            return reply.ok and condition(reply.json()) and reply.json()

        return wait_until(look, f"run {run}", seconds)

    def await_solving(self, run):
        found = self.await_run(run, lambda run: run["progress"] or run["state"] in FINAL)
        assert found["state"] == "running", found
        return found


class Deployment:
    def __init__(self, folder, environment=(), program=NINEFOLD):
        self.folder, self.program = folder, program
        # A process ends with the test run, even one that is killed.
        self.environment = {
            **clean_environment(),
            "NINEFOLD_PARENT_PID": str(os.getpid()),
            **dict(environment),
        }
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.processes = {}

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception):
        kill_all(self.family())
        for process in self.processes.values():
            process.wait()

    def spawn(self, name, *arguments):
        with open(self.folder / "log", "a") as log:
            self.processes[name] = subprocess.Popen(
                [*self.program, *arguments], stdout=log, stderr=log, **self._place(name)
            )

    def command(self, *arguments, check=True, **options):
        done = subprocess.run(
            [*self.program, *arguments],
            capture_output=True,
            text=True,
            **{"input": "", **self._place("command"), **options},
        )
        assert not check or done.returncode == 0, done.stderr
        return done

    def api_for(self, name):
        self.command("create_user", name)
        return Api(self.url, self.command("create_token", name).stdout.strip())

    def get(self, path):
        with requests.Session() as session:
            session.trust_env = False
            return session.get(self.url + path, timeout=30)

    def await_ready(self):
        def ready():
            assert all(process.poll() is None for process in self.processes.values()), self.log
            with suppress(requests.RequestException):
                return self.get("/readyz").ok

        wait_until(ready, "the portal to be ready", 120)

    def family(self, word=""):
        """Our processes and their descendants, or those with `word` among their arguments."""
        found = []
        for process in self.processes.values():
            with suppress(psutil.NoSuchProcess):
                if process.poll() is None:
                    parent = psutil.Process(process.pid)
                    found += [parent, *parent.children(recursive=True)]
        return [process for process in found if not word or word in _arguments(process)]

    def solver(self):
        return wait_until(lambda: self.family("projects.runner.child"), "a solver process")[0]

    def results_of(self, run):
        return self.query(f"SELECT count(*) FROM projects_runresult WHERE run_id = {run}")[0][0]

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def _place(self, name):
        environment = {"NINEFOLD_DATA_DIR": str(self.data_folder(name)), **self.environment}
        return {"cwd": self.folder, "env": environment}


class Embedded(Deployment):
    """`ninefold serve`: SQLite and the embedded broker."""

    workers = 1

    def data_folder(self, name):
        return self.folder / "data"

    def start(self):
        greetings = self.log.count("Ctrl-C stops") if self.processes else 0
        self.spawn("serve", "serve", "--port", str(self.port), "--workers", str(self.workers))
        self.await_ready()
        wait_until(lambda: self.log.count("Ctrl-C stops") > greetings, "the greeting")

    def signal(self, number=signal.SIGINT):
        self.processes["serve"].send_signal(number)
        return self.processes["serve"].wait(60)

    def first_account_link(self):
        return re.search(r"http://\S+/join/\S+", self.log)[0]

    def query(self, sql):
        with closing(
            sqlite3.connect(self.folder / "data/ninefold.sqlite3", timeout=30)
        ) as database:
            return database.execute(sql).fetchall()


class Production(Deployment):
    """Web, workers and sweeper on PostgreSQL and Redis. No two share a data folder."""

    workers = 1

    def __init__(self, folder, postgres, redis, environment=()):
        services = {
            "DATABASE_URL": postgres.create_database(),
            "REDIS_URL": redis.url,
            "NINEFOLD_SECRET_KEY": os.urandom(32).hex(),
        }
        super().__init__(folder, services | dict(environment))
        self.postgres, self.redis = postgres, redis

    def data_folder(self, name):
        return self.folder / name

    def start(self):
        self.command("migrate")
        self.spawn("web", "web", "--port", str(self.port))
        self.spawn("sweeper", "sweeper")
        self.start_workers()
        self.await_ready()

    def start_workers(self):
        self.spawn("worker", "worker", "--processes", str(self.workers))

    def query(self, sql):
        with psycopg.connect(self.environment["DATABASE_URL"]) as database:
            return database.execute(sql).fetchall()


def _arguments(process):
    try:
        return process.cmdline()
    except psutil.Error:
        return []
