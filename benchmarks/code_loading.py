# SPDX-License-Identifier: GPL-3.0-or-later
"""CPU time and peak memory to build the slowest codes, and to refuse files past the limits."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse

NAMES = (
    "ebch(256,239)",
    "rs(255,223)",
    "rs(1023,972)",
    "ebch(16384,15879)",
    "capolar(1024,512)",
    "qr(1009,505)",
    "rm(10,14)",
    "crc(CRC-32,2044)",
    "ft8",
    "ccsds_ldpc(512,256)",
    "pac(1024,512)",
    "tbcc(512,0o133,0o171)",
    "random(208,104,1)",
    "random(16384,15872,1)",
    "pucch(2200,1706)",
    "pdcch(8192,140)",
    "pbch",
    "rds(A,B,C,D)",
    "dmr_bptc",
    "p25_nid",
    "bch(16383,8000)",
    "rs(255,127)",
)
# Each case has a process of its own, because peak memory never falls.
MEASURE = """
import re, sys, time
from gnuradio import ordept
start = time.process_time()
try:
    ordept.Code(sys.argv[1]).distance
    outcome = "built"
except ValueError as error:
    outcome = re.search("limit of [^;]*", str(error))[0]
seconds = time.process_time() - start
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
print(f"{sys.argv[1]:24}{seconds * 1e3:6.0f} ms{peak:6.0f} MB  {outcome}")
"""


def write_oversize_files() -> None:
    random = np.random.default_rng(1)
    bits = random.integers(0, 2, (3900, 16384), dtype=np.uint8)
    np.save("dense.npy", bits)
    scipy.io.savemat("dense.mat", {"H": bits})
    scipy.io.savemat("compressed.mat", {"H": np.eye(3900, 16384, dtype=bool)}, do_compression=True)
    scipy.io.savemat("zeros.mat", {"H": np.zeros((8000, 20000), bool)}, do_compression=True)
    scipy.io.savemat("sparse.mat", {"H": scipy.sparse.eye(8000, 16384, format="csc")})
    rows = "".join(" ".join(map(str, row)) + "\n" for row in bits[:950])
    Path("dense.txt").write_text(rows * 2)
    Path("utf16.txt").write_text(rows, encoding="utf-16")
    Path("one-line.txt").write_text("1 0 " * 15_000_000)
    Path("tall.txt").write_text("1 0\n" * 15_000_000)
    Path("blank.txt").write_text("\n" * 60_000_000)
    Path("header.alist").write_text("4000000000 2000000000\n3 6\n")
    with open("huge.txt", "wb") as file:
        file.truncate(2**32)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        write_oversize_files()
        for name in (*NAMES, *sorted(os.listdir())):
            subprocess.run([sys.executable, "-c", MEASURE, name], check=True)


if __name__ == "__main__":
    main()
