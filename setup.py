"""Builds every .pyx file under sca_ext/. docs/install.md lists the environment variables that it reads."""

import os
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_namespace_packages, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("SCA_CHECKED") == "1"
X86 = sysconfig.get_platform().endswith(("x86_64", "amd64"))
# One wheel for CPython 3.11 and all later ones. Free-threaded builds have no such ABI.
STABLE_ABI = os.environ.get("SCA_STABLE_ABI") != "0" and not sysconfig.get_config_var("Py_GIL_DISABLED")
# Each kind of build has its own folder, since a wheel takes in whatever it finds there.
BUILD = Path(
    os.environ.get("SCA_BUILD_DIR")
    or f"build/{'checked' if CHECKED else 'release'}{'' if STABLE_ABI else '-full-api'}"
)
JOBS = int(os.environ.get("SCA_BUILD_JOBS") or min(os.cpu_count() or 1, 16))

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
# Python's own -fwrapv would hide overflows, which MSVC does not wrap. Casts out of range differ by processor.
SANITISERS = [
    "-O1",
    "-g1",
    "-fno-wrapv",
    "-fsanitize=address,undefined,float-cast-overflow",
    "-fno-sanitize-recover=all",
]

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
    """Runs Cython only here, so that an sdist holds no C, and chooses flags once the compiler is known."""

    def build_extensions(self) -> None:
        kind = "msvc" if self.compiler.compiler_type == "msvc" else "unix"
        if kind == "msvc" and not self.compiler.initialized:
            self.compiler.initialize()  # or else each thread would, all at once
        checks = SANITISERS if CHECKED else []
        translated = cythonize(
            self.extensions, build_dir=str(BUILD / "generated"), compiler_directives=DIRECTIVES, nthreads=JOBS
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            instruction_set = INSTRUCTION_SETS.get(extension.name, {}).get(kind, [])
            extension.sources = sources[extension.name]
            extension.extra_compile_args = FLAGS[kind] + instruction_set + checks
            extension.extra_link_args = checks
        super().build_extensions()


def extensions() -> list[Extension]:
    sources = {".".join(path.with_suffix("").parts): path for path in sorted(Path("sca_ext").rglob("*.pyx"))}
    return [
        Extension(
            name,
            [path.as_posix()],
            include_dirs=["src/sca/include"],
            depends=["setup.py", "src/sca/include/sca.h"],
            define_macros=[("Py_LIMITED_API", "0x030B0000")] if STABLE_ABI else [],
            py_limited_api=STABLE_ABI,
        )
        for name, path in sources.items()
        if X86 or name not in INSTRUCTION_SETS
    ]


# Cython's worker processes import this file again where they are spawned.
if __name__ == "__main__":
    compiled = sorted({extension.name.rpartition(".")[0] for extension in extensions()})
    setup(
        packages=[*find_namespace_packages("src", include=["sca", "sca.*"]), *compiled],
        package_dir={"sca": "src/sca", "sca_ext": "sca_ext"},
        include_package_data=False,
        package_data={"": ["py.typed", "*.pyi", "*.h", "__init__.pxd", "*.csv", "*.toml", "*.html", "*.md"]},
        ext_modules=extensions(),
        cmdclass={"build_ext": BuildWithFlags},
        options={
            "build": {"build_base": str(BUILD)},
            "build_ext": {"parallel": JOBS},
            "bdist_wheel": {"py_limited_api": "cp311"} if STABLE_ABI else {},
        },
    )
