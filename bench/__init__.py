"""The benchmark. It checks every count, and prints ratios of times that were measured side by side."""
