"""Which build of the kernels this processor runs. FOCUSGEN_SIMD overrides the choice."""
import os
from importlib import import_module

from cpython.pycapsule cimport PyCapsule_GetPointer


cdef extern from *:
    """
    #if defined(__GNUC__) && defined(__x86_64__)
    #include <cpuid.h>
    static int focus_has_avx2(void) {
        unsigned a, b, c, d;  /* a missing LZCNT does not trap, but gives another result */
        return __get_cpuid(0x80000001, &a, &b, &c, &d) && (c & bit_LZCNT)
            && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi")
            && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    }
    #elif defined(_MSC_VER) && defined(_M_X64)
    #include <windows.h>
    static int focus_has_avx2(void) { return IsProcessorFeaturePresent(40 /* AVX2 */); }
    #else
    static int focus_has_avx2(void) { return 0; }
    #endif
    """
    bint focus_has_avx2()


cdef const Kernels* chosen
cdef str chosen_name

INSTRUCTION_SETS = ("avx2", "portable") if focus_has_avx2() else ("portable",)  # fastest first


cdef const Kernels* kernels() noexcept nogil:
    return chosen


def use(name):
    """Selects one of INSTRUCTION_SETS for the whole process."""
    global chosen, chosen_name
    if name not in INSTRUCTION_SETS:
        raise ValueError(f"FOCUSGEN_SIMD must be one of {', '.join(INSTRUCTION_SETS)} "
                         f"on this processor, not {name!r}")
    capsule = import_module(f"focus_core.simd.{name}").KERNELS
    chosen = <const Kernels*>PyCapsule_GetPointer(capsule, "focus_core.simd.Kernels")
    chosen_name = name


def in_use():
    return chosen_name


use(os.environ.get("FOCUSGEN_SIMD") or INSTRUCTION_SETS[0])
