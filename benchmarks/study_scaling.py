"""Time and peak memory of a study and its report as the number of tiny runs grows.

python benchmarks/study_scaling.py [WORKERS]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

STUDY = """
methods = ["sca", "chaotic"]
problems = ["sphere", "rastrigin"]
dims = 2
population = 5
iterations = 10
runs = {runs}
"""
CELLS = 4


def measure(*arguments: object) -> str:
    """Seconds, and the peak memory of the command's largest process."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "sca", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return f"{time.perf_counter() - start:.1f} s, {megabytes:.0f} MB"


def main(workers: str = "-1") -> None:
    print("| Runs | `sca study` | Again, nothing to do | `study.sqlite` | `sca report` | `report.html` |")
    print("|---:|---:|---:|---:|---:|---:|")
    for total in (1_000, 10_000, 100_000, 300_000):
        with tempfile.TemporaryDirectory() as name:
            file, out = Path(name, "study.toml"), Path(name, "out")
            file.write_text(STUDY.format(runs=total // CELLS))
            first, again = (measure("study", file, "--out", out, "--workers", workers) for _ in range(2))
            report = measure("report", out)
            store, page = (
                (out / part).stat().st_size / 2**20 for part in ("study.sqlite", "report/report.html")
            )
            print(
                f"| {total:,} | {first} | {again} | {store:.1f} MB | {report} | {page:.1f} MB |", flush=True
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
