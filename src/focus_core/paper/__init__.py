"""The paper's arrays, in its own notation."""
