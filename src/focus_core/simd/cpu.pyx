"""Which build of the kernels this processor runs. FOCUSGEN_SIMD overrides the choice."""
import os
from importlib import import_module

from cpython.pycapsule cimport PyCapsule_GetPointer


cdef extern from *:
    """
    #if defined(__GNUC__) && defined(__x86_64__)
    #include <cpuid.h>
    static int focus_has_avx2(void) {  /* a missing LZCNT does not trap, but gives another result */
        unsigned a, b, c, d, basic = bit_OSXSAVE | bit_POPCNT;
        unsigned later = bit_AVX2 | bit_BMI | bit_BMI2;
        if (!__get_cpuid(1, &a, &b, &c, &d) || (c & basic) != basic) return 0;
        __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
        return (a & 6) == 6  /* the system saves the wide registers */
            && __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & later) == later
            && __get_cpuid(0x80000001, &a, &b, &c, &d) && (c & bit_LZCNT);
    }
    #elif defined(_MSC_VER) && defined(_M_X64)
    #include <windows.h>
    static int focus_has_avx2(void) { return IsProcessorFeaturePresent(40 /* AVX2 */); }
    #else
    static int focus_has_avx2(void) { return 0; }
    #endif
    static const void* volatile focus_chosen;
    """
    bint focus_has_avx2()
    # One word, and both builds give the same answers, so `use` may change it under a running call.
    const void* chosen "focus_chosen"


INSTRUCTION_SETS = ("avx2", "portable") if focus_has_avx2() else ("portable",)  # fastest first


cdef const Kernels* kernels() noexcept nogil:
    return <const Kernels*>chosen


cdef const void* build_of(name) except NULL:
    capsule = import_module(f"focus_core.simd.{name}").KERNELS
    return PyCapsule_GetPointer(capsule, "focus_core.simd.Kernels")


def use(name):
    """Selects one of INSTRUCTION_SETS for the whole process."""
    global chosen
    if name not in INSTRUCTION_SETS:
        raise ValueError(f"FOCUSGEN_SIMD must be one of {', '.join(INSTRUCTION_SETS)} "
                         f"on this processor, not {name!r}")
    chosen = build_of(name)


def in_use():
    return INSTRUCTION_SETS[chosen != build_of(INSTRUCTION_SETS[0])]


use(os.environ.get("FOCUSGEN_SIMD") or INSTRUCTION_SETS[0])
