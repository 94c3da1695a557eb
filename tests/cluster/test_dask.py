"""A real scheduler and real workers, on loopback."""

import json
import os
import pickle
import random
import re
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress

import psutil
import pytest
from distributed import Client
from spreading import HARD, OFTEN, records
from support import ROOT, cubed, eventually, k_sat, lines, model_in, run, start, untimed

from ballsat.cluster.dask_actors import Mailbox

DASK = [sys.executable, "-m", "dask"]
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, directory):
        self.directory, self.processes = directory, []
        file = directory / "scheduler.json"
        self.launch("scheduler", "--port", "0", "--scheduler-file", file)
        eventually(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = Client(self.address, set_as_default=False)

    def launch(self, *arguments, cwd=None):
        command = [*DASK, *arguments, *LOCAL]
        self.processes.append(
            subprocess.Popen(command, cwd=cwd or self.directory, stderr=subprocess.DEVNULL)
        )
        return self.processes[-1]

    def add_worker(self, cwd=None):
        count = len(self.client.nthreads())
        worker = self.launch("worker", self.address, "--nthreads", "1", "--no-nanny", cwd=cwd)
        eventually(lambda: len(self.client.nthreads()) > count)
        return worker

    def kill(self, worker):
        count = len(self.client.nthreads())
        worker.kill()
        eventually(lambda: len(self.client.nthreads()) < count)

    def tasks(self):
        on_workers = self.client.run(lambda dask_worker: len(dask_worker.state.tasks))
        scheduled = self.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))
        return scheduled + sum(on_workers.values())


@contextmanager
def running(directory, sources=None):
    cluster = Cluster(directory)
    try:
        cluster.add_worker(sources)
        yield cluster
    finally:
        cluster.client.close()
        for process in cluster.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with running(tmp_path_factory.mktemp("dask")) as cluster:
        yield cluster


@pytest.mark.parametrize(
    ("method", "variables"), [("auto", 220), ("lookahead", 220), ("cover", 36)]
)
@pytest.mark.parametrize("density", [4.0, 5.2])
def test_answers_equal_the_one_core_ones(cluster, cnf, method, variables, density):
    arguments = ["solve", cnf(k_sat(random.Random(1), variables, density)), "--method", method]
    done = run(*arguments, "--cluster", cluster.address)
    assert (done.returncode, done.stderr) == (run(*arguments).returncode, "")
    assert model_in(done.stdout) == model_in(run(*arguments, "-j", 4).stdout)


def test_a_worker_killed_mid_run_changes_nothing(cluster, cnf, tmp_path):
    worker = cluster.add_worker()
    arguments = ["solve", cnf(HARD), "-j", 2, "--checkpoint"]
    process = start(*arguments, tmp_path / "c", "--cluster", cluster.address, after=OFTEN)
    eventually(lambda: records(tmp_path / "c") >= 6)
    cluster.kill(worker)
    disturbed = process.communicate()
    undisturbed = run(*arguments, tmp_path / "d", "--cluster", cluster.address)
    assert list(map(untimed, disturbed)) == [undisturbed.stdout, ""]


@pytest.mark.parametrize("method", ["auto", "cover"])
def test_an_interrupt_leaves_no_task(cluster, endless, method):
    process = start("solve", endless, "--method", method, "--cluster", cluster.address)
    eventually(lambda: cluster.tasks() >= 4)
    process.send_signal(signal.SIGINT)
    output, errors = process.communicate()
    assert (lines(output, "s"), errors) == (["UNKNOWN"], "")
    eventually(lambda: cluster.tasks() == 0)


def test_helpers_on_the_workers_give_the_same_counts_each_time(cluster, cnf):
    arguments = ["solve", cnf(k_sat(random.Random(0), 230, 4.6)), "--method", "learn", "-j", 3]
    brisk = "import ballsat.cluster.dask_workers as d; d.DaskWorkers.pace = d.Pace(2**22, 3)"
    runs = [start(*arguments, "--cluster", cluster.address, after=brisk) for _ in range(2)]
    (first, errors), (second, _) = (map(untimed, each.communicate()) for each in runs)
    assert (runs[0].returncode, errors, first) == (20, "", second)
    assert " 3 learners" in first and " imported" in first
    eventually(lambda: cluster.tasks() == 0)


def test_a_helper_that_dies_with_its_worker_is_replaced(cluster, endless):
    def actors():
        return cluster.client.run(lambda dask_worker: len(dask_worker.state.actors))

    worker = cluster.add_worker()
    process = start("solve", endless, "--method", "learn", "-j", 3, "--cluster", cluster.address)
    eventually(lambda: list(actors().values()) == [1, 1])
    cluster.kill(worker)
    eventually(lambda: list(actors().values()) == [2] or process.poll() is not None)
    process.terminate()
    output, errors = process.communicate()
    assert (lines(output, "s"), errors) == (["UNKNOWN"], "") and " 3 learners" in output
    eventually(lambda: cluster.tasks() == 0)


@pytest.mark.parametrize("density", [3.8, 5])
def test_cubes_are_answered_as_on_one_core(cluster, density):
    text = cubed(k_sat(random.Random(0), 120, density), 5)
    alone, spread = run(stdin=text), run("--cluster", cluster.address, stdin=text)
    told = [[c for c in lines(done.stdout, "c") if "query" in c] for done in (alone, spread)]
    assert (spread.returncode, spread.stderr) == (alone.returncode, "")
    assert told[0] == told[1] != []


def test_calls_that_arrive_out_of_order_wait_for_their_turn():
    class Adder:
        total = 0

        def step(self, number):
            self.total = 10 * self.total + number
            return self.total

    mailbox = Mailbox(Adder)
    answers = [mailbox.deliver(number, pickle.dumps(number + 1)) for number in (2, 0, 1)]
    assert [list(map(pickle.loads, each)) for each in answers] == [[], [1], [12, 123]]


def test_a_worker_of_another_version_is_refused(cluster, endless, uncompiled):
    (uncompiled / "ballsat" / "version.py").write_text('VERSION = "0.0.1"\n')
    worker = cluster.add_worker(cwd=uncompiled)
    done = run("solve", endless, "--cluster", cluster.address)
    cluster.kill(worker)
    assert done.returncode == 1 and "has ballsat version 0.0.1" in done.stderr


def test_an_unreachable_scheduler(endless):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))  # ours, and not listening
        done = run("solve", endless, "--cluster", f"127.0.0.1:{reserved.getsockname()[1]}")
    assert done.returncode == 1 and "cannot reach the Dask scheduler" in done.stderr
    assert len(done.stderr.splitlines()) == 1


def test_an_uncompiled_worker_can_do_units(tmp_path, cnf, uncompiled):
    with running(tmp_path, uncompiled) as plain:
        path = cnf(k_sat(random.Random(0), 20, 6))
        assert run("solve", path, "--method", "cover", "--cluster", plain.address).returncode == 20


def test_a_unit_that_dask_gives_up_is_sent_again(tmp_path, endless, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    with running(tmp_path) as strict:
        flags = ["--method", "lookahead", "--checkpoint", tmp_path / "c"]
        process = start("solve", endless, *flags, "--cluster", strict.address, after=OFTEN)
        eventually(lambda: records(tmp_path / "c") >= 3)
        strict.kill(strict.processes[-1])
        strict.add_worker()
        before = records(tmp_path / "c")
        eventually(lambda: records(tmp_path / "c") > before + 2 or process.poll() is not None)
        process.terminate()
        assert process.communicate()[1] == "" and process.returncode == 0


def test_the_manuals_recipe_listens_on_loopback_alone(tmp_path):
    """As it stands in the manual, but on ports that are free."""
    manual = (ROOT / "docs" / "long-runs.md").read_text()
    scheduler, worker = re.findall(r"(?m)^dask (.*)", manual)
    file, processes = tmp_path / "scheduler.json", []

    def launch(words):
        options = {"cwd": tmp_path, "stderr": subprocess.DEVNULL, "start_new_session": True}
        processes.append(psutil.Popen([*DASK, *words.split()], **options))

    for command in scheduler, worker:  # so that a wrong manual opens no port here
        assert "--host 127.0.0.1 " in command and "--dashboard-address 127.0.0.1:" in command
    try:
        launch(f"{scheduler.replace(':8787', ':0')} --port 0 --scheduler-file {file.name}")
        eventually(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        launch(worker.replace("tcp://127.0.0.1:8786", address).replace("auto", "1"))
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=60)
        everyone = processes + processes[1].children(recursive=True)
        sockets = [each for process in everyone for each in process.net_connections()]
        hosts = [each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN]
        assert len(hosts) >= 4 and set(hosts) == {"127.0.0.1"}
    finally:
        for process in processes:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
