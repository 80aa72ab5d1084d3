"""The three papers' experiments. Each module has `studies(quick)` and `compare(results)`."""
