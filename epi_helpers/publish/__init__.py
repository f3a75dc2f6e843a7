"""Running the notebooks and turning them into pages. It needs the extra ``[book]``."""

from importlib.util import find_spec

_NEEDED = ("papermill", "ipykernel", "jupyter_book")


def require_extra() -> None:
    """Say what to install if the book's tools are missing."""
    if missing := [name for name in _NEEDED if find_spec(name) is None]:
        raise ModuleNotFoundError(
            f"This needs {', '.join(missing)}. Install the extra epi-helpers[book]: "
            "in a checkout, pip install '.[book]'."
        )
