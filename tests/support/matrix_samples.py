# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrix files as other programs write them, made without the module's own writer."""

import io
import json
import re

import numpy as np
import scipy.io
import scipy.sparse

GAP_ELEMENTS = ("0*Z(2)", "Z(2)^0")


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


def in_blocks(matrix, heading, row_text, block=4):
    """A wide matrix as a console prints it."""
    text = ""
    for start in range(0, matrix.shape[1], block):
        rows = matrix[:, start : start + block]
        text += heading(range(start + 1, start + 1 + rows.shape[1])) + "\n"
        text += "".join(row_text(index, row) + "\n" for index, row in enumerate(rows, start=1))
    return text


def console_samples(matrix):
    def spaced(row):
        return "".join(f"{bit:5}" for bit in row)

    def columns(numbers, pair="through", end=""):
        if len(numbers) == 1:
            return f"\n  Column {numbers[0]}{end}\n"
        word = pair if len(numbers) == 2 else "through"
        return f"\n  Columns {numbers[0]} {word} {numbers[-1]}{end}\n"

    matlab = in_blocks(matrix, columns, lambda _, row: spaced(row))
    octave = in_blocks(matrix, lambda each: columns(each, "and", ":"), lambda _, row: spaced(row))
    return {
        "MATLAB console": f">> H\n\nH =\n\n  {len(matrix)}×9 logical array\n{matlab}\n>>\n",
        "Octave console": f"octave:2> H\nH =\n{octave}",
        "R console": in_blocks(
            matrix,
            lambda numbers: "    " + "".join(f" [,{number}]" for number in numbers),
            lambda index, row: f"[{index},]{spaced(row)}",
        ),
        "GAP display": as_text(matrix, "", lambda bit: " 1" if bit else " ."),
        "compact GAP display": as_text(matrix, "", lambda bit: "1" if bit else "."),
        "Sage display": "".join(f"[{row[0]}|{as_text([row[1:]]).strip()}]\n" for row in matrix),
    }


def source_samples(matrix):
    height, width = matrix.shape
    lists = str(matrix.tolist())
    braces = lists.replace("[", "{").replace("]", "}")
    latex = as_text(matrix, " & ").replace("\n", " \\\\\n")
    return {
        "Mathematica": braces,
        "C": f"static const int H[{height}][{width}] = " + braces.replace("}, ", "},\n") + ";\n",
        "numpy source": f"H = np.array({lists}, dtype=np.uint8)\n",
        "Sage source": f"H = Matrix(GF(2), {lists})\n",
        "GAP source": "H := " + re.sub("[01]", lambda bit: GAP_ELEMENTS[int(bit[0])], lists) + ";",
        "LaTeX": "H = \\begin{bmatrix}\n" + latex + "\\end{bmatrix}\n",
    }


def table_samples(matrix):
    """Layouts that only a matrix with three rows or more, none of them zero, makes plain."""
    height, width = matrix.shape
    names = [f"V{index + 1}" for index in range(width)]
    numbered = [[f'"{index}"', *row] for index, row in enumerate(matrix, start=1)]
    from_zero = [[index, *row] for index, row in enumerate(matrix)]
    entries = (np.argwhere(matrix) + 1).tolist()
    banner = "%%MatrixMarket matrix coordinate pattern general\n"
    markdown = as_text([names, ["---"] * width, *matrix], " | ")
    return {
        "pandas": as_text([["", *range(width)], *from_zero], ","),
        "pandas printed": as_text([range(width), *from_zero], "  "),
        "R write.csv": as_text([['""', *map('"{}"'.format, names)], *numbered], ","),
        "R write.table": as_text([map('"{}"'.format, names), *numbered]),
        "named rows": as_text([[f"check{index}", *row] for index, row in enumerate(matrix)], "\t"),
        "Markdown": "".join(f"| {line} |\n" for line in markdown.splitlines()),
        "rows and columns first": as_text([[height, width], *matrix]),
        "columns and rows first": as_text([[width, height]]) + as_text(matrix, ""),
        "Matrix Market": banner + as_text([[height, width, len(entries)], *entries]),
        "alist without weights": as_text(
            alist_lines(matrix, True)[:2] + alist_lines(matrix, True)[4:]
        ),
        "alist without rows": as_text(alist_lines(matrix)[: 4 + width]),
    }


def text_samples(matrix):
    height, width = matrix.shape
    lines = alist_lines(matrix)
    supports = [np.flatnonzero(row).tolist() for row in matrix]
    positions = "# Positions of the information bits in the codewords:\n2\n0 1 \n"
    samples = {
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
    }
    if all(supports) and 2 < height < width:
        samples["rows only"] = as_text([[height, width], list(map(len, supports)), *supports])
        samples |= table_samples(matrix)
    return samples | console_samples(matrix) | source_samples(matrix)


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
        "mat struct": saved(scipy.io.savemat, {"code": {"name": "x", "empty": [], "H": matrix}}),
        "sparse mat": saved(scipy.io.savemat, {"H": sparse}),
        "sparse logical mat": saved(scipy.io.savemat, {"H": sparse > 0}, do_compression=True),
        "mat version 4": saved(scipy.io.savemat, {"n": 7.0, "H": matrix * 1.0}, format="4"),
    }


def all_samples(matrix):
    texts = {name: text.encode() for name, text in text_samples(matrix).items()}
    return texts | binary_samples(matrix)
