"""Builds every .pyx file under sca_ext/. SCA_CHECKED=1 turns on bounds checks and the sanitisers."""

import os
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("SCA_CHECKED") == "1"
BUILD = Path(os.environ.get("SCA_BUILD_DIR", "build/checked" if CHECKED else "build"))
X86 = sysconfig.get_platform().endswith(("x86_64", "amd64"))

# No fused multiply-add and no reordering, so that every instruction set gives the same bits.
FLAGS = {
    "unix": ["-O3", "-g0", "-fno-trapping-math", "-fno-math-errno", "-ffp-contract=off"],
    "msvc": ["/O2", "/fp:precise"],
}
AVX512 = ["-mavx512f", "-mavx512dq", "-mavx512vl", "-mavx512bw", "-mprefer-vector-width=512"]
INSTRUCTION_SETS = {
    "sca_ext.kernels.avx2": {"unix": ["-mavx2"], "msvc": ["/arch:AVX2"]},
    "sca_ext.kernels.avx512": {"unix": AVX512, "msvc": ["/arch:AVX512"]},
}
SANITISERS = ["-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "cpow": True,
    "infer_types": True,
    "auto_pickle": False,
    "binding": False,
}


class BuildWithFlags(build_ext):
    """Chooses the flags once the compiler is known."""

    def build_extensions(self) -> None:
        kind = "msvc" if self.compiler.compiler_type == "msvc" else "unix"
        for extension in self.extensions:
            instruction_set = INSTRUCTION_SETS.get(extension.name, {}).get(kind, [])
            extension.extra_compile_args = FLAGS[kind] + instruction_set + SANITISERS
            extension.extra_link_args = SANITISERS
        super().build_extensions()


def extensions() -> list[Extension]:
    sources = {".".join(path.with_suffix("").parts): path for path in sorted(Path("sca_ext").rglob("*.pyx"))}
    return [
        Extension(name, [path.as_posix()])
        for name, path in sources.items()
        if X86 or name not in INSTRUCTION_SETS
    ]


if __name__ == "__main__":
    jobs = os.cpu_count() or 1
    setup(
        packages=find_packages("src"),
        package_dir={"sca": "src/sca"},
        package_data={"": ["py.typed", "*.csv", "*.toml", "*.html", "*.css", "*.md", "*.jinja"]},
        ext_modules=cythonize(
            extensions(), build_dir=str(BUILD / "generated"), compiler_directives=DIRECTIVES, nthreads=jobs
        ),
        cmdclass={"build_ext": BuildWithFlags},
        options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": jobs}},
    )
