# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts the frames that an output drops, without a message for each."""

from collections.abc import Callable


class Losses:
    def __init__(self, output: str, say: Callable[[str], None]) -> None:
        self._output, self._say, self._count = output, say, 0

    def note(self, cause: str, count: int = 1) -> None:
        if count and not self._count:
            self._say(f"{self._output}: {cause}")
        self._count += count

    def sum_up(self) -> None:
        if self._count:
            self._say(f"{self._output}: dropped {self._count} frame{'s' * (self._count > 1)}")
