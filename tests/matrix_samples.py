# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrix files as other programs write them, made without the module's own writer."""

import io
import json

import numpy as np
import scipy.io
import scipy.sparse


def saved(save, *arguments, **options):
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()


def as_text(rows, separator=" ", spell=str):
    return "".join(separator.join(map(spell, row)) + "\n" for row in rows)


def alist_lines(matrix, padded=False):
    halves = [[(np.flatnonzero(row) + 1).tolist() for row in half] for half in (matrix.T, matrix)]
    weights = [list(map(len, half)) for half in halves]
    lines = [list(matrix.shape[::-1]), list(map(max, weights)), *weights]
    for half, largest in zip(halves, lines[1], strict=True):
        lines += [entries + [0] * (largest - len(entries)) * padded for entries in half]
    return lines


def text_samples(matrix):
    height, width = matrix.shape
    lines = alist_lines(matrix)
    supports = [np.flatnonzero(row).tolist() for row in matrix]
    numbered = [[index, *row] for index, row in enumerate(matrix)]
    positions = "# Positions of the information bits in the codewords:\n2\n0 1 \n"
    return {
        "alist": as_text(lines),
        "padded alist": as_text(alist_lines(matrix, padded=True)),
        "alist with tabs": as_text(lines, "\t"),
        "alist with comments": as_text(lines).replace("\n", " \n\n# 1 2 next\n"),
        "unsorted alist": as_text(lines[:4] + [line[::-1] for line in lines[4:]]),
        "alist with positions": as_text(lines) + positions,
        "alist through a spreadsheet": as_text(
            [line + [""] * (width - len(line)) for line in lines], ";"
        ),
        "alist of floats": as_text(lines, spell="{:.1f}".format),
        "JSON": json.dumps(matrix.tolist()),
        "indented JSON": json.dumps(matrix.tolist(), indent=1),
        "wrapped by numpy": np.array2string(matrix, max_line_width=14),
        "numpy repr": repr(np.array(matrix, np.uint8)),
        "named on the first row": "H = " + as_text(matrix, ""),
        "spaces": as_text(matrix),
        "compact": as_text(matrix, ""),
        "commas": as_text(matrix, ", "),
        "semicolons": as_text(matrix, ";"),
        "floats": as_text(matrix, ",", "{:.1f}".format),
        "decimal commas": as_text(matrix, ";", "{},00".format),
        "decimal commas and tabs": as_text(matrix, "\t", "{},0".format),
        "quoted": as_text(matrix, ",", '"{}"'.format),
        "truth values": as_text(matrix, ",", lambda bit: "TRUE" if bit else "FALSE"),
        "empty cells around": ",,,\n" + as_text([["", *row, ""] for row in matrix], ",") + ",,,\n",
        "numpy": saved(np.savetxt, matrix, header="made with numpy").decode(),
        "MATLAB -ascii": as_text(matrix, "", "{:16.7e}".format),
        "MATLAB writetable": as_text([[f"Var{i}" for i in range(width)], *matrix], ","),
        "MATLAB source": "H = [" + as_text(matrix).strip().replace("\n", "; ") + "];\n",
        "Python source": f"{matrix.tolist()}\n".replace("], ", "],\n"),
        "Octave": f"# name: H\n# type: matrix\n# rows: {height}\n" + as_text(matrix),
    } | (
        {
            "rows only": as_text([[height, width], list(map(len, supports)), *supports]),
            "pandas": as_text([["", *range(width)], *numbered], ","),
        }
        if all(supports) and 2 < height < width
        else {}
    )


def binary_samples(matrix):
    sparse = scipy.sparse.csc_matrix(matrix.astype(float))
    workspace = {"n": 7, "note": "text", "cell": {"a": 1}, "other": np.eye(3), "H": matrix}
    return {
        "npy": saved(np.save, matrix),
        "npy of bool": saved(np.save, matrix.astype(bool)),
        "npy by columns": saved(np.save, np.asfortranarray(matrix.astype(">f8"))),
        "mat": saved(scipy.io.savemat, {"checks": matrix.astype(float)}),
        "mat of logicals": saved(scipy.io.savemat, {"H": matrix.astype(bool)}),
        "mat workspace": saved(scipy.io.savemat, workspace, do_compression=True),
        "sparse mat": saved(scipy.io.savemat, {"H": sparse}),
        "sparse logical mat": saved(scipy.io.savemat, {"H": sparse > 0}, do_compression=True),
        "mat version 4": saved(scipy.io.savemat, {"n": 7.0, "H": matrix * 1.0}, format="4"),
    }


def all_samples(matrix):
    texts = {name: text.encode() for name, text in text_samples(matrix).items()}
    return texts | binary_samples(matrix)
