"""The `sscwlp` command and its dashboard. Nothing here is a Python interface."""

__all__: list[str] = []
