"""An executed notebook, as tests look at it."""

from epi_helpers import ledger
from epi_helpers.chapter import NOTE


class Chapter:
    def __init__(self, notebook):
        self.notebook = notebook
        self.outputs = [out for cell in notebook["cells"] for out in cell.get("outputs", ())]
        self.claims = {entry["id"]: entry for entry in ledger.entries(notebook)}
        self.verdicts = {name: entry["verdict"] for name, entry in self.claims.items()}
        notes = [out.get("metadata", {}).get(NOTE, {}) for out in self.outputs]
        self.figures = {n["figure"]["label"]: n["figure"] for n in notes if "figure" in n}
        shown = (out.get("text") or out["data"].get("text/plain", "") for out in self.outputs)
        #: All that the code printed or showed, as plain text.
        self.text = "\n".join("".join(lines) for lines in shown)
        warnings = [out["text"] for out in self.outputs if out.get("name") == "stderr"]
        assert not warnings, warnings
