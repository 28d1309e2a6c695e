"""One module for each part of scripts/benchmark. Each has `measure(scratch: Path)`, which yields Figures."""
