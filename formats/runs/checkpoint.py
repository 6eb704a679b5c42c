"""A checkpoint as JSON.

    {"format": "sscwlp-checkpoint", "version": 1, "sha256": "...", "search": {
        "instance": "...", "gap": 1e-06, "alternatives": null, "warehouses": 4, "nodes": 3, "floor": null,
        "plans": ["0110"], "open_nodes": [[1010.5, "0?1?", 0, 4]],
        "gains": [[...], [...]], "trials": [[...], [...]]}}

A string has a letter for each warehouse: 0 is closed, 1 open and ? undecided. An open node is its
bound, its decisions, and the least and most warehouses that it opens. A `floor` or bound of null is
none. `sha256` is that of `search`, written without spaces: a damaged tree could hide the optimum.

`clusters`, if it is there, has the fields of `SavedClusters`, and limits the number that a node opens in
groups of warehouses. A reader that ignores it searches more plans, and comes to the same answer.

Version 2 is that of a general search. Its strings have a letter for each plant and each size too, so it has
`decisions` in place of `warehouses`. It adds `assignments`: null, or for each plan the number of the site
that serves each market.
"""

import hashlib
import json
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.base.files import PathLike, atomic_write, label, read_bytes
from formats.base.notes import located
from formats.base.strict_json import parse_document
from sscwlp.data.checkpoint import Checkpoint, SavedClusters
from sscwlp.data.errors import InputError

KIND = "sscwlp-checkpoint"
PLAIN_VERSION, GENERAL_VERSION = 1, 2
_LETTERS, _DECISIONS = b"01?", b"\x00\x01\xff"


def write_checkpoint(checkpoint: Checkpoint, path: PathLike) -> None:
    """Save a checkpoint. The file is always whole, even if the process is killed meanwhile."""
    rows = zip(
        checkpoint.bounds.tolist(), _spelt(checkpoint.fixings), checkpoint.counts.tolist(), strict=True
    )
    assignments = None if checkpoint.assignments is None else checkpoint.assignments.tolist()
    search = _compact(
        {
            "instance": checkpoint.fingerprint,
            "gap": checkpoint.gap,
            "alternatives": checkpoint.alternatives,
            "decisions" if checkpoint.general else "warehouses": checkpoint.plans.shape[1],
            "nodes": checkpoint.nodes,
            "floor": _finite(checkpoint.floor),
            "plans": _spelt(checkpoint.plans),
            "open_nodes": [[_finite(bound), decisions, *counts] for bound, decisions, counts in rows],
            "gains": checkpoint.gains.tolist(),
            "trials": checkpoint.trials.tolist(),
            **({"assignments": assignments} if checkpoint.general else {}),
            **({} if checkpoint.clusters is None else {"clusters": _listed(checkpoint.clusters)}),
        }
    )
    version = GENERAL_VERSION if checkpoint.general else PLAIN_VERSION
    head = f'{{"format":"{KIND}","version":{version},"sha256":"{_digest(search)}","search":'
    atomic_write(path, [head, search, "}\n"])


def read_checkpoint(path: PathLike) -> Checkpoint:
    """Read a checkpoint, for `sscwlp.solve(resume=...)`."""
    with located(label(path)):
        document = parse_document(read_bytes(path).decode("utf-8-sig", "replace"), KIND, GENERAL_VERSION)
        if "format" not in document:
            raise InputError("it is not a checkpoint")
        try:
            if document["sha256"] == _digest(_compact(document["search"])):
                return _checkpoint(document["search"])
        except (KeyError, TypeError, ValueError, IndexError, OverflowError, AttributeError):
            pass
        raise InputError("this checkpoint is damaged: its content does not match its checksum")


def _checkpoint(search: dict[str, Any]) -> Checkpoint:
    general, assignments = "decisions" in search, search.get("assignments")
    width, nodes = search["decisions" if general else "warehouses"], search["open_nodes"]
    return Checkpoint(
        fingerprint=search["instance"],
        gap=search["gap"],
        alternatives=search["alternatives"],
        nodes=search["nodes"],
        floor=math.inf if search["floor"] is None else search["floor"],
        plans=_unspelt(search["plans"], width).astype(np.bool_),
        bounds=np.array([-math.inf if node[0] is None else node[0] for node in nodes], np.float64),
        fixings=_unspelt([node[1] for node in nodes], width),
        counts=np.array([node[2:] for node in nodes], np.int64).reshape(len(nodes), 2),
        gains=np.array(search["gains"], np.float64).reshape(2, width),
        trials=np.array(search["trials"], np.float64).reshape(2, width),
        general=general,
        assignments=None if assignments is None else np.array(assignments, np.int64),
        clusters=_clusters(search["clusters"]) if "clusters" in search else None,
    )


def _listed(clusters: SavedClusters) -> dict[str, Any]:
    return {name: table.tolist() for name, table in clusters._asdict().items()}


def _clusters(listed: dict[str, Any]) -> SavedClusters:
    return SavedClusters(
        order=np.array(listed["order"], np.int64),
        spans=np.array(listed["spans"], np.int64).reshape(-1, 2),
        limits=np.array(listed["limits"], np.int64).reshape(-1, 4),
        gains=np.array(listed["gains"], np.float64).reshape(2, -1),
        trials=np.array(listed["trials"], np.float64).reshape(2, -1),
    )


def _spelt(table: NDArray[Any]) -> list[str]:
    text, width = table.tobytes().translate(bytes.maketrans(_DECISIONS, _LETTERS)).decode(), table.shape[1]
    return [text[row * width : (row + 1) * width] for row in range(len(table))]


def _unspelt(rows: list[str], width: int) -> NDArray[np.int8]:
    decisions = "".join(rows).encode().translate(bytes.maketrans(_LETTERS, _DECISIONS))
    return np.frombuffer(decisions, np.int8).reshape(len(rows), width)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _compact(content: object) -> str:
    return json.dumps(content, separators=(",", ":"), allow_nan=False)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
