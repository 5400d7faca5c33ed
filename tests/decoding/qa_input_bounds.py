# SPDX-License-Identifier: GPL-3.0-or-later
"""Kernels read whole vectors, but never past the end of the caller's array."""

import unittest

from support.examples import run_python

# A read past the end would crash the interpreter, so this runs in one of its own.
PROGRAM = """
import ctypes, mmap
import numpy as np
import ordept

size = 16 * mmap.PAGESIZE
memory = mmap.mmap(-1, size + mmap.PAGESIZE)
end = ctypes.addressof(ctypes.c_char.from_buffer(memory)) + size
assert ctypes.CDLL(None).mprotect(ctypes.c_void_p(end), ctypes.c_size_t(mmap.PAGESIZE), 0) == 0
rng = np.random.default_rng(1)
same = []
for name in ("rs(7,3)", "rs(8,4)", "rs(15,11)", "rm(1,4)", "bch(63,30)", "random(95,30)"):
    code = ordept.Code(name)
    soft = np.frombuffer(memory, np.float32, size // 4)[-40 * code.n :].reshape(40, code.n)
    soft[:] = rng.normal(-2, 2, soft.shape)
    for options in ({}, {"shortcuts": False}, {"soft_output": True}, {"max_false_accept": 0.1}):
        decoder = ordept.Decoder(code, **options)
        same.append((decoder.decode(soft).message == decoder.decode(soft.copy()).message).all())
print(sum(same), "of", len(same))
"""


class InputBounds(unittest.TestCase):
    def test_words_may_end_where_readable_memory_does(self):
        self.assertIn("24 of 24", run_python("-c", PROGRAM))
