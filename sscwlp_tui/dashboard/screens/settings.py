"""Solve again with another method, gap or limit."""

from typing import Any

from textual.app import ComposeResult
from textual.binding import Binding

from sscwlp import InputError
from sscwlp.data.result import OPTIMAL_GAP
from sscwlp.search.options import METHODS, Options
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.widgets.dialog import Dialog
from sscwlp_tui.dashboard.widgets.fields import Choice, TextField, Tick, labelled

_ABOUT = {
    "vd": "Vertical decomposition, tuned",
    "highs": "The Pyomo model, solved by HiGHS",
    "milp": "The Pyomo model, solved by GLPK alone",
    "bb": "The paper's baseline: a weak LP at every node",
    "r1": "The paper's R1: a strong LP at every node",
    "r2": "The paper's R2: Lagrangian, bounding the count",
    "r3": "The paper's R3: Lagrangian, covering the demand",
}
_FIELDS = {
    "gap": ("Gap", "prove the optimum; or 0.01, or 1%"),
    "time_limit": ("Time limit", "none; or seconds"),
    "node_limit": ("Node limit", "none"),
    "alternatives": ("Alternatives", "none; or how many plans to list"),
}


class SettingsDialog(Dialog):
    """The settings are checked by the solver's own rules before the dialog closes."""

    HEADING = "Solve again"
    BINDINGS = [Binding("tab", "app.focus_next", "Next field", priority=True)]

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench

    def body(self) -> ComposeResult:
        settings = self._bench.settings
        methods = Choice(*(f"{name:7}{_ABOUT[name]}" for name in METHODS), compact=True)
        methods.highlighted = METHODS.index(settings.get("method") or "vd")
        yield methods
        for key, (label, hint) in _FIELDS.items():
            value = settings.get(key)
            text = "" if value is None or (key, value) == ("gap", OPTIMAL_GAP) else f"{value:.12g}"
            yield labelled(label, TextField(text, hint, id=key, compact=True))
        reversals = Tick("cost of reversing each decision", bool(settings.get("reversals")), compact=True)
        yield labelled("Reversals", reversals)

    def action_submit(self) -> None:
        try:
            settings: dict[str, Any] = {key: self._number(key) for key in _FIELDS}
            settings["gap"] = OPTIMAL_GAP if settings["gap"] is None else settings["gap"]
            settings["method"] = METHODS[self.query_one(Choice).highlighted or 0]
            Options(**settings)
        except InputError as error:
            self.tell(str(error))
            return
        self._bench.settings = settings | {"reversals": self.query_one(Tick).value}
        self._bench.solve_again()
        self.dismiss()

    def _number(self, key: str) -> float | None:
        text = self.query_one(f"#{key}", TextField).value.strip()
        whole = key in ("node_limit", "alternatives")
        try:
            if key == "gap" and text.endswith("%"):
                return float(text[:-1]) / 100
            return (int(text) if whole else float(text)) if text else None
        except ValueError:
            kind = "a whole number" if whole else "a number"
            raise InputError(f"{_FIELDS[key][0]} must be {kind}, not {text!r}") from None
