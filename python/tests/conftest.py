import os
import subprocess
import sys
import textwrap

import pytest

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture
def python():
    """Runs a program in a new interpreter, and returns what it prints."""

    def run(program, *arguments):
        command = [sys.executable, "-c", textwrap.dedent(program), *arguments]
        return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True, timeout=120).stdout

    return run


@pytest.fixture
def command():
    def run(*arguments):
        return subprocess.run([sys.executable, "-m", "northcott", *arguments], capture_output=True, text=True)

    return run
