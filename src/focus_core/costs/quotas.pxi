# A row's quotas, as windows of the span that was read. Needs cost_pass.pxi.
from focus_core.common.problem cimport CYCLIC, clamp
from focus_core.costs.limits.engine cimport Range, Window, after_all
from focus_core.costs.task cimport Quota, quotas_of


cdef inline Window window_of(const Quota* quota, const Span* span, int shift) noexcept nogil:
    """The part of it that lies in the span, once `shift` is added to its positions."""
    return Window(clamp(quota.start + shift - span.first, 0, span.size),
                  clamp(quota.stop + shift - span.first, 0, span.size),
                  Range(clamp(quota.least, 0, span.size + 1), clamp(quota.most, 0, span.size)))


cdef bint place_quotas(const Work* w, int share, Window* windows) noexcept nogil:
    """Whether each can be met within the span. In a cycle, its first position may cut one in two.

    The part at the span's start then gets a total of exactly `share`. Otherwise that must be 0.
    """
    cdef const Quota* quotas = quotas_of(w.task, w.rows[0])
    cdef const Span* span = &w.forward.span
    cdef Py_ssize_t k
    cdef Py_ssize_t first = 0
    cdef Py_ssize_t count = w.task.quota_count
    cdef bint is_cut = False
    if w.task.rule.rules.ends == CYCLIC:
        while first < count and quotas[first].stop <= span.first:
            first += 1
        is_cut = first < count and quotas[first].start + w.task.n - span.first < span.size
    for k in range(first, first + count + is_cut):
        windows[0] = window_of(quotas + k % count, span, w.task.n * (k >= count))
        if is_cut and k == first:
            windows.total = Range(share, min(share, windows.total.most))
        elif k == first + count:
            windows.total = Range(max(windows.total.least - share, 0), windows.total.most - share)
        if windows.total.least > min(windows.total.most, windows.stop - windows.start):
            return False
        windows += windows.start < windows.stop
    windows[0] = after_all(span.size)
    return is_cut or share == 0


cdef int largest_share(const Work* w) noexcept nogil:
    cdef const Quota* quota
    cdef Py_ssize_t k, first = w.forward.span.first
    for k in range(w.task.quota_count if w.task.rule.rules.ends == CYCLIC else 0):
        quota = quotas_of(w.task, w.rows[0]) + k
        if quota.start < first < quota.stop:
            return <int>min(quota.most, quota.stop - first)
    return 0
