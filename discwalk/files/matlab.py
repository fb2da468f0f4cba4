"""A program that turns a .mat file on its input into a zip archive of NumPy files on its output.

SciPy's reader can crash Python on a damaged file, so it runs apart from a notebook's kernel.
"""

import io
import sys
import zipfile
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.io import loadmat

if __name__ == "__main__":
    arrays: dict[str, Any] = {}
    for name, value in loadmat(io.BytesIO(sys.stdin.buffer.read()), simplify_cells=True).items():
        arrays |= value if isinstance(value, dict) else {name: value}  # the fields of a struct
    with zipfile.ZipFile(sys.stdout.buffer, "w") as archive:
        for name, array in arrays.items():
            if getattr(array, "ndim", 0) == 2 and array.dtype.kind in "biufc":
                (sp.save_npz if sp.issparse(array) else np.save)(file := io.BytesIO(), array)
                archive.writestr(name, file.getvalue())
