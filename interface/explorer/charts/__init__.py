"""The explorer's three charts. Each module has `chart`, which builds one empty, and `updates`, which fills it."""
