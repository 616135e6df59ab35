"""One call at a time: the figures of the performance page, and the soak."""
