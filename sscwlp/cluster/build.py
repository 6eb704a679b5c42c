"""Which sscwlp this is. Other releases ask for `BUILD` by name, so its place and shape must stay."""

import hashlib
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path


def _version() -> str | None:
    try:
        return version("sscwlp")
    except PackageNotFoundError:
        return None


def _source_digest() -> str:
    """Two checkouts can state one version and still differ. The ends of lines are not a difference."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for name in sorted(file.relative_to(package).as_posix() for file in package.rglob("*.py")):
        digest.update((package / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:8]


BUILD = (_version(), _source_digest())
"""The version, which is `None` if the source is run without being installed, and a digest of the source."""
