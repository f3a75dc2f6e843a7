"""Turning executed notebooks into the sources of the book's pages.

A chapter holds only plain Markdown, so that it reads well in JupyterLab. The MyST directives that
the book needs, for figures and folds, are added here.
"""

import base64
import copy
import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

from .. import ledger
from ..chapter import NOTE

_SUFFIXES = {"image/png": "png", "image/gif": "gif"}
_FENCE = "`" * 8


def chapter_page(executed: dict[str, Any], figures: Path) -> dict[str, Any]:
    """Return the notebook as Jupyter Book should render it. Its pictures go into ``figures``."""
    page = copy.deepcopy(executed)
    page["metadata"].pop("papermill", None)
    for cell in page["cells"]:
        if cell["cell_type"] != "code":
            continue
        outputs = (_output(output, figures) for output in cell["outputs"])
        cell["outputs"] = [output for output in outputs if output]
        if "solution" in cell["metadata"].get("tags", ()):
            cell["metadata"]["tags"] = ["solution", "hide-cell"]
            prompts = {"code_prompt_show": "Show solution", "code_prompt_hide": "Hide solution"}
            cell["metadata"]["mystnb"] = prompts
    return page


def _output(output: dict[str, Any], figures: Path) -> dict[str, Any] | None:
    note = output.get("metadata", {}).get(NOTE, {})
    if "caption_of" in note:
        return None
    if "claim" in note:
        entry = json.loads(note["claim"])
        title = f"Claim {entry['id']}: {entry['verdict']}"
        options = {"class": f"claim {_style(entry)}", "name": _anchor(entry)}
        return _directive(f"{{admonition}} {title}", options, ledger.describe(entry))
    if figure := note.get("figure"):
        kind = next(kind for kind in _SUFFIXES if kind in output["data"])
        path = figures / f"{figure['label']}.{_SUFFIXES[kind]}"
        path.write_bytes(base64.b64decode("".join(output["data"][kind])))
        alt = '"{}"'.format(figure["alt"].replace('"', "'").replace("\\", ""))
        options = {"name": figure["label"], "alt": alt}
        if kind == "image/png":  # With a width, Sphinx links the picture to its full size.
            options["width"] = "100%"
        return _directive(f"{{figure}} /{figures.name}/{path.name}", options, figure["caption"])
    return output


def _directive(head: str, options: dict[str, str], body: str) -> dict[str, Any]:
    lines = [_FENCE + head, *(f":{key}: {value}" for key, value in options.items())]
    text = "\n".join([*lines, "", body, _FENCE])
    return {"output_type": "display_data", "metadata": {}, "data": {"text/markdown": text}}


def _anchor(entry: dict[str, Any]) -> str:
    return f"claim-{entry['id'].lower()}"


def _style(entry: dict[str, Any]) -> str:
    return entry["verdict"].replace(" ", "-")


def ledger_tables(claims: list[dict[str, Any]], titles: dict[str, str]) -> str:
    """Return the body of the ledger page: a tally, then each chapter's claims."""
    tally = Counter(entry["verdict"] for entry in claims)
    lines = ["| Verdict | Meaning | Claims |", "|---|---|--:|"]
    lines += [f"| {name} | {text} | {tally[name]} |" for name, text in ledger.VERDICTS.items()]
    for chapter, title in titles.items():
        own = [entry for entry in claims if entry["chapter"] == chapter]
        lines += ["", f"## {title}"] if own else []
        for entry in own:
            head = f"{{admonition}} [{entry['id']}](#{_anchor(entry)}): {entry['verdict']}"
            box = _directive(head, {"class": f"claim {_style(entry)}"}, ledger.describe(entry))
            lines += ["", box["data"]["text/markdown"]]
    return "\n".join(lines) + "\n"


def with_numbers(prose: str, claims: list[dict[str, Any]]) -> str:
    """Fill in a prose page's quotations of the ledger, such as ``{{ D16["ρ"] }}``."""
    by_id = {entry["id"]: entry for entry in claims}

    def number(quotation: re.Match[str]) -> str:
        entry = by_id[quotation[1]]
        if entry["verdict"] == "not comparable":
            return "(not computed with these parameters)"
        return ledger.printed(entry["value"][quotation[2]])

    return re.sub(r'\{\{ (\w+)\["([^"]+)"\] \}\}', number, prose)


def title_of(notebook: dict[str, Any]) -> str:
    """Return a notebook's first heading."""
    return "".join(notebook["cells"][0]["source"]).partition("\n")[0].removeprefix("# ")
