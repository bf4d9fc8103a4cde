"""Speed, scaling and robustness. Run each as `python -m benchmarks.NAME` from the checkout."""
