"""Draw patients, run them through a compiled kernel, and estimate with intervals."""
