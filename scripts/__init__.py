"""Benchmarks, and what rebuilds the bundled data. Run each as `python -m scripts.NAME`."""
