"""The benchmarks run and check their answers. No time is asserted."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def run(*arguments):
    return subprocess.run([sys.executable, *arguments], cwd=ROOT, capture_output=True, text=True, timeout=300)


def test_one_benchmark_prints_its_lines_of_the_table():
    done = run("-m", "benchmarks", "chain")
    assert done.returncode == 0, done.stderr
    rows = [line.split(" | ") for line in done.stdout.splitlines() if line.startswith("|")]
    assert [len(row) for row in rows] == [5] * 4
    assert rows[2][4].startswith("at most 12×: ")


def test_a_wrong_answer_is_not_timed():
    done = run(
        "-c", "from benchmarks import ladder, timing; timing.once('', lambda: 0 * ladder.TIMES[:, None], ladder.error)"
    )
    assert "WrongAnswerError: the error is 0.94" in done.stderr
