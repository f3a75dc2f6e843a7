"""What people call the columns of a contact list."""

import re

_WHO = "node|person|id|name|vertex|user|individual|participant|actor|student|airport|city"
_ROLES = {
    "source": (
        rf"source|src|from|origin|sender|ego"
        rf"|(from|source|src|start)({_WHO})(id)?|({_WHO})[1ai]"
    ),
    "target": (
        rf"target|tgt|dst|to|dest|destination|receiver|recipient|alter"
        rf"|(to|target|dst|end)({_WHO})(id)?|({_WHO})[2bj]"
    ),
    "weight": r"weights?|w|value|count|n|frequency|rate|strength|duration|meetings|contacts",
    "time": r"t|time|timestamp|datetime|date|when|start(time)?|year|month|day|hour|minute|second",
    "other": r"(edge)?id|index|n[or]|row|key|label|type|notes?|comments?|unnamed0"
    r"|timeset|end(time)?",
}
#: Names so short that they could as well be the labels of the first edge.
LETTER_PAIRS = ("ab", "ij", "uv", "xy")


def bare(name: str) -> str:
    """Return a name without case, spaces, punctuation or a unit in brackets."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", name).casefold()


def role(name: str) -> str | None:
    """Return what a column of this name holds, if the name is a usual one."""
    return next((role for role, names in _ROLES.items() if re.fullmatch(names, bare(name))), None)


def is_header(cells: list[str]) -> bool:
    """Tell whether a row names both ends of an edge."""
    return {"source", "target"} <= set(map(role, cells[:100]))
