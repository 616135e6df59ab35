# Assertions. A release has none of them; FOCUSGEN_CHECKED builds have all.
#
# A cheap one is a plain `check`. A costly one, which does the work again in a plainer way, stands
# under `if CHECKED`. Either ends the process, as most kernels have no way to raise.


cdef extern from *:
    """
    #ifdef FOCUS_ASSERTIONS
    #include <stdio.h>
    #include <stdlib.h>
    #define FOCUS_IS_CHECKED 1
    #define focus_check(holds, claim) ((holds) ? (void)0 : \\
        (fprintf(stderr, "focusgen: assertion failed: %s\\n", claim), abort()))
    #else
    #define FOCUS_IS_CHECKED 0
    #define focus_check(holds, claim) ((void)0)
    #endif
    """
    const bint CHECKED "FOCUS_IS_CHECKED"
    void check "focus_check"(bint holds, const char* claim) nogil
