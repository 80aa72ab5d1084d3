"""Chooses the widest build of the kernels that this processor runs, or the one that SCA_SIMD names."""

import importlib
import os
import warnings

from cpython.pycapsule cimport PyCapsule_GetPointer


cdef extern from *:
    """
    #if defined(_M_X64) && !defined(_M_ARM64EC)
    #include <intrin.h>
    static int sca_vector_level(void) {
        const unsigned avx512 = 0xC0030000u;  /* F, DQ, BW and VL */
        int r[4];
        __cpuid(r, 0);
        if (r[0] < 7) return 0;
        __cpuid(r, 1);
        /* AVX, and an operating system that saves its registers */
        if ((r[2] & 0x18000000) != 0x18000000 || (_xgetbv(0) & 6) != 6) return 0;
        __cpuidex(r, 7, 0);
        if (!(r[1] & 0x20)) return 0;
        return ((unsigned)r[1] & avx512) == avx512 && (_xgetbv(0) & 0xE6) == 0xE6 ? 2 : 1;
    }
    #elif defined(__x86_64__)
    static int sca_vector_level(void) {
        __builtin_cpu_init();
        if (!__builtin_cpu_supports("avx2")) return 0;
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")
            && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") ? 2 : 1;
    }
    #else
    static int sca_vector_level(void) { return 0; }
    #endif
    """
    int sca_vector_level()


cdef object _load():
    wanted = os.environ.get("SCA_SIMD", "").strip().lower()
    if wanted and wanted not in SUPPORTED:
        warnings.warn(f"SCA_SIMD must be one of {', '.join(SUPPORTED)} here; got {wanted!r}, which is ignored")
    for name in [wanted] if wanted in SUPPORTED else SUPPORTED[::-1]:
        try:
            return importlib.import_module(f"sca_ext.kernels.{name}")
        except ModuleNotFoundError:
            # A build for several processors at once has only the baseline.
            pass
    return importlib.import_module("sca_ext.kernels.baseline")


SUPPORTED = ("baseline", "avx2", "avx512")[:sca_vector_level() + 1]
cdef object _build = _load()
INSTRUCTION_SET = _build.__name__.rpartition(".")[2]
kernels = (<Kernels*>PyCapsule_GetPointer(_build.TABLE, NULL))[0]


cdef formula find_formula(str name) except NULL:
    return <formula>PyCapsule_GetPointer(_build.FORMULAS[name], NULL)
