"""Dask, pictures, the examples, and the examples in the docs."""

import csv
import doctest
import os
import runpy
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from distributed import Client, LocalCluster
from matplotlib import pyplot

import northcott as nc
import northcott.dask
import northcott.plot

ROOT = Path(__file__).parents[2]


def example(name, *arguments):
    command = [sys.executable, ROOT / "examples" / name, *arguments]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()


def test_a_cluster_finishes_after_a_worker_is_killed(tmp_path):
    marker = tmp_path / "killed"

    def kill_one_worker_midway(point):
        if str(point) == "(1/4*a - 1/4 : -2 : 1)" and not marker.exists():
            marker.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return point[0] == point[1]

    results = nc.points("x^2 - 17", 2, 20)
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(**options, local_directory=tmp_path, scheduler_kwargs={"dashboard": False}) as cluster,
        Client(cluster),
    ):
        bag = northcott.dask.to_bag(results, partitions=12)
        diagonal = bag.filter(kill_one_worker_midway).compute()
        assert int(marker.read_text()) != os.getpid()
        assert sorted(map(str, diagonal)) == sorted(str(point) for point in results if point[0] == point[1])
        assert bag.map(len).sum().compute() == 3 * bag.count().compute() == 3 * 20401
        assert northcott.dask.count(results, 5).compute() == 20401


@pytest.mark.parametrize("field", ["Q", "Q(sqrt(5))", "x^3 - 2"])
def test_pictures_show_every_element_and_count(field):
    dots = northcott.plot.elements(field, 12).collections[0]
    assert len(dots.get_offsets()) == nc.elements(field, 12).count() and dots.get_array().max() <= 12
    assert northcott.plot.counts(field, 2, [10, 1000]).lines[1].get_ydata()[1] == pytest.approx(1, abs=0.02)
    pyplot.close("all")


def test_preperiodic_points():
    find = runpy.run_path(str(ROOT / "examples/preperiodic.py"))["preperiodic_points"]
    rows = list(csv.DictReader(Path(__file__).with_name("preperiodic.tsv").open(), delimiter="\t"))
    assert len(rows) == 20
    for row in rows:
        assert len(find(nc.NumberField(row["field"])(row["c"]))) == int(row["points"]), row
    assert example("preperiodic.py", "Q", "-2") == ["-2", "-1", "0", "1", "2"]


def test_least_heights():
    # The golden ratio, 1 + i, and (1 + √-7)/2.
    heights = {int(line.split("\t")[0]): line.split("\t")[1] for line in example("least_height.py", "7")}
    assert (len(heights), heights[5], heights[-1], heights[-7]) == (11, "1.618033989", "2", "2")


def test_the_slurm_script_runs_one_shard_for_each_task(tmp_path, command):
    search = ["points", "-N", "2", "-B", "9"]
    for task in "123":
        assert command("status", str(tmp_path / "job")).returncode != 0
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        environment = {**os.environ, "SLURM_ARRAY_TASK_ID": task, "PATH": path}
        subprocess.run([ROOT / "examples/slurm_array.sh", "3", tmp_path / "job", *search], env=environment, check=True)
    assert command("status", str(tmp_path / "job")).returncode == 0
    whole = command(*search, "--job", str(tmp_path / "job")).stdout
    assert sorted(whole.splitlines()) == sorted(command(*search).stdout.splitlines())


def test_the_examples_in_the_docs_hold():
    modules = [doctest.testmod(module) for module in [nc, nc._searches]]
    # A closing fence would otherwise count as output.
    pages = [(ROOT / page).read_text().replace("```", "") for page in ["README.md", "docs/python.md"]]
    tests = [doctest.DocTestParser().get_doctest(page, {}, "docs", None, 0) for page in pages]
    outcomes = [*modules, *(doctest.DocTestRunner().run(test) for test in tests)]
    assert all(outcome.attempted and not outcome.failed for outcome in outcomes)
