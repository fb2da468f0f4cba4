"""Damaged copies of the other tests' files give a graph or a readable refusal, and nothing else.

For a longer run, set DISCWALK_FUZZ to the number of copies for each seed.
"""

import os
import random
import re
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from files import test_edge_lists, test_formats, test_tables

from discwalk.files.listing import Options
from discwalk.files.reading import read_graph_bytes
from discwalk_core.errors import InputError

COPIES = int(os.environ.get("DISCWALK_FUZZ", 1500))
SEEDS = range(3)
MOST_BYTES, MOST_SECONDS = 2**31, 60 + COPIES // 100

TEXTS = [
    *test_edge_lists.PEOPLE_FILES.values(),
    *test_edge_lists.SQUARE_FILES.values(),
    *(case[0] for case in test_formats.FILES.values()),
    *(case[0] for case in [*test_tables.TABLES.values(), *test_tables.ADVISED.values()]),
    "% bip unweighted\n% 2 2 2\n1 1\n1 2\n",
    "a b {'weight': 2}\nb c {'when': [1], 'weight': 0.5}\n",
    '# discwalk directed\n# discwalk label "a"\n# discwalk label "b"\n0 1.0\n0 0\n',
    "%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n",
    "from,to,when\n" + test_edge_lists.LOG,
]
SAMPLES = [("g.txt", text if isinstance(text, bytes) else text.encode()) for text in TEXTS]
SAMPLES += [("g.graph", b"4 2 011 1\n9 2 5\n9 1 5 4 7\n9\n9 2 7\n")] * 4
NUMBERS = "0 1 2 -1 0.0 1,5 1e308 1e999 1e-999 99999999999 nan NA inf True ² ٣"
WORDS = [*NUMBERS.split(), *" \t\n\r,;\"'#%*:<\0éa", "", "{}", "weight", "time", "9" * 5000]
OPTIONS = [
    *[{}] * 12,
    *({name: value} for name in ("directed", "header") for value in (True, False)),
    *({"weight": weight} for weight in (False, 1, 3, "weight")),
    *({"format": name} for name in ("matrix", "edgelist", "metis", "pajek", "dimacs", "mtx")),
    {"columns": (2, 3)},
    {"decimal": ","},
]


def mutated(data, rng):
    """The data with a word, a line or a byte replaced, dropped, repeated or moved."""
    parts = re.findall(rng.choice([rb"[\w.]+|[^\w.]", rb"[^\n]*\n|.+", rb"(?s:.)"]), data) or [b""]
    at, other = rng.randrange(len(parts)), rng.choice(parts)
    word = rng.choice(WORDS).encode()
    change = rng.choice([word, word, b"", other, parts[at] * 2, parts[at] + word, rng.randbytes(1)])
    return b"".join([*parts[:at], change, *parts[at + 1 :] * (rng.random() > 0.05)])


def fuzz(seed):
    """Return how many copies were read, and how many refused."""
    rng, read = random.Random(seed), 0
    for _ in range(COPIES):
        (name, data), options = rng.choice(SAMPLES), rng.choice(OPTIONS)
        for _ in range(rng.choice([1, 1, 2, 3, 8])):
            data = mutated(data, rng)
        try:
            try:
                graph = read_graph_bytes(data, name, Options(**options)).graph
            except InputError as error:
                assert str(error).isprintable() and 20 < len(str(error)) < 900
            else:
                assert all(0 < weight < float("inf") for *_, weight in graph.edges(data="weight"))
                read += 1
        except Exception as error:
            error.add_note(f"{name} with {options}: {data!r}")
            raise
    return read, COPIES - read


@pytest.mark.skipif(sys.platform != "linux", reason="needs a working limit on memory")
def test_a_damaged_file_gives_a_graph_or_a_readable_refusal():
    command = [sys.executable, "-m", "files.test_fuzz"]
    tests = Path(__file__).parents[1]
    done = subprocess.run(command, cwd=tests, capture_output=True, text=True, timeout=MOST_SECONDS)
    assert done.returncode == 0, done.stderr
    counts = list(map(int, done.stdout.split()))
    assert len(counts) == 2 * len(SEEDS) and min(counts) > COPIES / 5


if __name__ == "__main__":
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    warnings.simplefilter("error")
    for seed in SEEDS:
        print(*fuzz(seed))
