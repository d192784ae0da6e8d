"""Plot an output's mean, with its 95% interval, against a swept name.

    python3 plot_run.py runs/immigration coexist I_i coexistence.pdf
"""

import importlib.util
import io
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd


def read_run(folder: str, table: str = "replicates") -> pd.DataFrame:
    """Read a table of a run: replicates, summary, series or sensitivity."""
    parquet = Path(folder, table + ".parquet")
    if parquet.exists() and importlib.util.find_spec("pyarrow"):
        return pd.read_parquet(parquet)
    command = ["coordinator", "export", folder, "--table", table]
    csv = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    # Only an empty field is missing: a label such as "NA" or "None" stays text.
    return pd.read_csv(
        io.BytesIO(csv), keep_default_na=False, na_values=[""], float_precision="round_trip"
    )


def plot_run(folder: str, output: str, x: str) -> pd.DataFrame:
    """Draw on the current figure, and return what was drawn."""
    d = read_run(folder, "summary")
    d = d[d["output"] == output]
    if d.empty or x not in d:
        raise ValueError(f"the summary has no output {output} or no column {x}")
    named = d[x].dtype.kind not in "if"
    at = d[x].astype(str) if named else d[x]
    plt.plot(at, d["mean"], "o")
    plt.vlines(at, d["ci_low"], d["ci_high"])
    if named:
        plt.xticks(rotation=45, ha="right")
    elif at.min() > 0 and at.max() / at.min() >= 100:
        plt.xscale("log")
    plt.xlabel(x)
    plt.ylabel(output)
    return d[["point", x, "mean", "ci_low", "ci_high"]]


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit("usage: python3 plot_run.py DIR OUTPUT X FIGURE.pdf")
    plot_run(*sys.argv[1:4]).to_csv(sys.stdout, index=False)
    plt.savefig(sys.argv[4], bbox_inches="tight")
