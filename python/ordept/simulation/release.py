# SPDX-License-Identifier: GPL-3.0-or-later
"""What a decoder's text meant in the release that began a stored simulation."""

from dataclasses import dataclass

from ..codes import Code
from . import version_1, version_2
from .codes import AnyCode
from .own import is_own

#: The release that wrote each earlier version of the state.
EARLIER_RELEASES = {1: "1.0", 2: "1.1"}


@dataclass(frozen=True)
class Release:
    """The decoders of one code, in the release that wrote this version of the state."""

    version: int
    code: AnyCode

    @property
    def is_earlier(self) -> bool:
        return self.version in EARLIER_RELEASES

    @property
    def name(self) -> str:
        return EARLIER_RELEASES[self.version]

    def spelled_out(self, decoder: str) -> str:
        """The text with the options that release 1.0 implied. Release 1.1 had all its decoders."""
        is_implied = self.version == 1 and not is_own(decoder)
        return version_1.old_decoder(self.code, decoder) if is_implied else decoder

    def equal_today(self, decoder: str) -> str | None:
        """Today's text for what this text stood for, or None if that decoder has changed."""
        if not self.is_earlier or is_own(decoder):
            return decoder
        return version_2.old_decoder(self.code, self.spelled_out(decoder))

    def stood_for(self, decoder: str) -> str:
        """A name for the decoder that made the release's counts."""
        return self.equal_today(decoder) or self.spelled_out(decoder)

    def goes_on_as(self, decoder: str) -> str:
        """The decoder that makes new counts: the release's if it still exists, or else today's."""
        return self.equal_today(decoder) or decoder

    def are_same(self, some: list[str], others: list[str]) -> bool:
        """Compares the results of one of the two methods above."""
        return some == others or list(map(self.one_name, some)) == list(map(self.one_name, others))

    def one_name(self, decoder: str) -> str:
        """The paper's algorithm has two: the plain search of `ordept` is mostly ordept-paper."""
        if not self.is_earlier or is_own(decoder) or not isinstance(self.code, Code):
            return decoder
        is_unchanged = version_2.old_decoder(self.code, decoder) is not None
        return (is_unchanged and version_2.paper_form(self.code, decoder)) or decoder
