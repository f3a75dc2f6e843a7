"""Derive the tables in this folder from the npm package vega-datasets 3.3.1.

    npm pack vega-datasets@3.3.1
    pip install '.[data]'
    python data/derive.py vega-datasets-3.3.1.tgz

Nothing else in the project needs this script, Node or a network.
"""

import argparse
import hashlib
import io
import json
import tarfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import airportsdata
import numpy as np
import pandas as pd

HERE = Path(__file__).parent
PACKAGE_SHA256 = "d357ea6b28c5b6771158e6ca8b33b40533ccfbe863a0a084c5644004260ef5de"
FIRST_DAY, DAY_AFTER_LAST = "2001-04-16", "2001-04-30"
CLOCK = "America/New_York"


def routes(directed: pd.DataFrame) -> pd.DataFrame:
    """Add up the two directions of each route."""
    a, b = np.sort(directed[["origin", "destination"]].to_numpy(), axis=1).T
    pairs = pd.DataFrame({"a": a, "b": b, "flights": directed["count"]})
    return pairs.groupby(["a", "b"], as_index=False).sum()


def departures(flights: pd.DataFrame) -> pd.DataFrame:
    """Take two weeks by local date, and put their local times on one clock, in minutes."""
    chosen = flights[(flights["date"] >= FIRST_DAY) & (flights["date"] < DAY_AFTER_LAST)]
    known = airportsdata.load("IATA")
    start = pd.Timestamp(FIRST_DAY, tz=CLOCK)
    minutes = chosen.groupby("origin")["date"].transform(
        lambda local: (
            (local.dt.tz_localize(known[local.name]["tz"]) - start) // pd.Timedelta("1min")
        )
    )
    table = chosen[["origin", "destination"]].assign(minute=minutes)
    return table.sort_values(["origin", "destination", "minute"])


def _arcs(nested: Any) -> Iterator[int]:
    for item in nested:
        yield from _arcs(item) if isinstance(item, list) else [max(item, ~item)]


def outlines(topology: dict[str, Any]) -> pd.DataFrame:
    """Decode the borders of the states from TopoJSON, each once, to 0.05 of a degree."""
    states = topology["objects"]["states"]["geometries"]
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    lines = []
    for number in sorted(set(_arcs([state["arcs"] for state in states]))):
        points = np.round((np.cumsum(topology["arcs"][number], axis=0) * scale + shift) * 20) / 20
        points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
        if len(points) > 1:
            lines.append(
                pd.DataFrame(points, columns=["longitude", "latitude"]).assign(line=number)
            )
    return pd.concat(lines)


def main() -> None:
    """Write the tables and their checksums."""
    parser = argparse.ArgumentParser(description="Derive the project's data sets.")
    parser.add_argument("package", type=Path, help="vega-datasets-3.3.1.tgz")
    packed = parser.parse_args().package.read_bytes()
    if hashlib.sha256(packed).hexdigest() != PACKAGE_SHA256:
        parser.error("That is not vega-datasets 3.3.1. Run: npm pack vega-datasets@3.3.1")
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:

        def member(name: str) -> io.BytesIO:
            file = archive.extractfile(f"package/data/{name}")
            assert file is not None
            return io.BytesIO(file.read())

        pairs = routes(pd.read_csv(member("flights-airport.csv")))
        flights = departures(pd.read_parquet(member("flights-3m.parquet")))
        places = pd.read_csv(member("airports.csv"), keep_default_na=False)
        borders = outlines(json.load(member("us-10m.json")))
    used = {*pairs["a"], *pairs["b"], *flights["origin"], *flights["destination"]}
    tables = {
        "us_routes.csv": pairs,
        "us_flights.csv.gz": flights,
        "us_places.csv": places[places["iata"].isin(used)].drop(columns="country").round(4),
        "us_outlines.csv.gz": borders,
    }
    sums = []
    for name, table in tables.items():
        packing: Any = {"method": "gzip", "mtime": 0} if name.endswith(".gz") else None
        table.to_csv(HERE / name, index=False, lineterminator="\n", compression=packing)
        sums.append(f"{hashlib.sha256((HERE / name).read_bytes()).hexdigest()}  {name}\n")
    (HERE / "SHA256SUMS").write_text("".join(sums))


if __name__ == "__main__":
    main()
