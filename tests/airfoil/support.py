"""Reference shapes and a second way to run XFOIL, sharing no code with the package."""

import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

# A laminar section about 12% thick, and a design whose surfaces cross.
GOOD = np.array([-0.1, 0.56, 0.17, -0.99, 0.81, 0.29, -0.6, -0.32, -0.01, -0.06, -0.26, 0.66, 0.37, -0.25])
CROSSED = np.array([0, 0, 0, 0, 0, 0, 0, 0, -1, -1, 0, 0, 1, 1.0])


def naca(camber, position, thickness):
    """A four-digit section in Selig order (Abbott and von Doenhoff's formulas)."""
    x = (1 - np.cos(np.linspace(0, np.pi, 120))) / 2
    half = 5 * thickness * (0.2969 * x**0.5 - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)
    scale = camber / np.where(x < position, position, 1 - position) ** 2
    mean = x + 1j * (camber - scale * (x - position) ** 2)
    normal = 1j * np.exp(1j * np.arctan(2 * scale * (position - x)))
    points = np.concatenate([(mean + half * normal)[::-1], (mean - half * normal)[1:]])
    return np.column_stack([points.real, points.imag])


def xfoil_by_hand(coordinate_file, alpha=2.0, reynolds=1e6, panels=160):
    """Drag, lift and thickness as a user would read them off XFOIL's screen."""
    commands = f"LOAD a.dat\nPPAR\nN {panels}\n\n\nOPER\nVISC {reynolds}\nITER 200\nALFA {alpha}\n\nQUIT\n"
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(coordinate_file, Path(folder, "a.dat"))
        # Two `xvfb-run -a` at once can pick the same display, and then one must try again.
        for _ in range(3):
            screen = subprocess.run(
                ["xvfb-run", "-a", "xfoil"],
                input=commands,
                cwd=folder,
                capture_output=True,
                text=True,
                timeout=120,
            ).stdout
            if "CD =" in screen:
                break
    assert "VISCAL:  Convergence failed" not in screen
    return tuple(float(re.findall(rf"{name} = *(\S+)", screen)[-1]) for name in ("CD", "CL", "Max thickness"))


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_running(pid):
    try:
        state = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0]
    except OSError:
        if Path("/proc/self").exists():
            return False
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")
