# A sliding minimum over the places where an interval may start.
#
# The starts in at[front:back] rise in position and in key, so the first is the best. A start leaves
# at the back once a later one is as good, and at the front once it is out of reach.
from libc.stdint cimport int64_t, uint64_t

from focus_core.common.checks cimport check
from focus_core.common.problem cimport Limits


cdef struct Start:
    uint64_t key  # it may wrap, so compare by difference
    int pos
    int lows      # how many N's lie before it, from any fixed place
    int link      # for the window's user

cdef struct Window:
    Start* at
    int front, back


cdef inline void admit(Window* window, Start start) noexcept nogil:
    """There must be room at `back`."""
    check(window.front <= window.back, "a window has no negative size")
    check(window.back == window.front or window.at[window.back - 1].pos < start.pos,
          "starts enter a window from left to right")
    while (window.back > window.front
           and <int64_t>(window.at[window.back - 1].key - start.key) >= 0):
        window.back -= 1
    window.at[window.back] = start
    window.back += 1


cdef inline bint keep_reaching(Window* window, const Limits* limits, int stop,
                               int lows) noexcept nogil:
    """Keeps the starts from which an interval can run to `stop`, which has `lows` N's before it.

    Returns whether any is left.
    """
    while window.front < window.back and (
            stop - window.at[window.front].pos > limits.max_length
            or lows - window.at[window.front].lows > limits.max_lows):
        window.front += 1
    return window.front < window.back


cdef inline uint64_t least_key(const Window* window) noexcept nogil:
    check(window.front < window.back, "only a window with a start has a least key")
    check(<int64_t>(window.at[window.back - 1].key - window.at[window.front].key) >= 0,
          "the keys of a window rise")
    return window.at[window.front].key
