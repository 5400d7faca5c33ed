# SPDX-License-Identifier: GPL-3.0-or-later
"""An AX.25 frame, and how monitors and KISS show it."""

from dataclasses import dataclass

from ..frames import LEAST_SIGNAL_SNR, HeardFrame, kiss_frame

ADDRESS_BYTES = 7
MAX_ADDRESSES = 10
# In the last byte of an address.
LAST_ADDRESS = 0x01
WAS_REPEATED = 0x80
# In the control byte.
POLL = 0x10
SUPERVISORY = ("RR", "RNR", "REJ", "SREJ")
UI = 0x03
UNNUMBERED = {
    0x0F: "DM",
    0x2F: "SABM",
    0x43: "DISC",
    0x63: "UA",
    0x6F: "SABME",
    0x87: "FRMR",
    0xAF: "XID",
    0xE3: "TEST",
}


def shown(data: bytes) -> str:
    """Text, with each byte that is no letter spelt as TNCs do: <0x0d>."""
    return "".join(
        letter
        if letter.isprintable()
        else "".join(f"<0x{byte:02x}>" for byte in letter.encode(errors="surrogateescape"))
        for letter in data.decode(errors="surrogateescape")
    )


def split_addresses(data: bytes) -> list[bytes]:
    """The destination, the source and the repeaters; or none, if this is no AX.25."""
    end = next((place + 1 for place, byte in enumerate(data) if byte & LAST_ADDRESS), 0)
    count, rest = divmod(end, ADDRESS_BYTES)
    if rest or not 2 <= count <= MAX_ADDRESSES or end == len(data):
        return []
    return [data[start : start + ADDRESS_BYTES] for start in range(0, end, ADDRESS_BYTES)]


def callsign(address: bytes) -> str:
    ssid = address[-1] >> 1 & 0x0F
    return shown(bytes(byte >> 1 for byte in address[:-1]).rstrip(b" ")) + f"-{ssid}" * (ssid > 0)


def body_text(control: int, rest: bytes) -> str:
    """A UI frame shows its information alone. Any other shows its kind first."""
    if control & ~POLL == UI:
        return shown(rest[1:])
    if control & 1 == 0:
        kind, rest = f"I S{control >> 1 & 7} R{control >> 5}", rest[1:]
    elif control & 2 == 0:
        kind = f"{SUPERVISORY[control >> 2 & 3]} R{control >> 5}"
    else:
        kind = UNNUMBERED.get(control & ~POLL, f"control 0x{control:02x}")
    return f"({kind}{' P/F' if control & POLL else ''}){shown(rest)}"


@dataclass(frozen=True)
class Ax25Frame(HeardFrame):
    """Its text is the usual monitor line, such as N0CALL>APRS,WIDE1-1*:hello.

    `data` is the frame without its FCS, `time` its start in seconds, and `baud` its rate.
    `corrected_bits`, `false_accept` and `snr` are as in hdlc_deframer's metadata.
    """

    snr: float = 0.0
    baud: int = 1200

    @property
    def addresses(self) -> list[str]:
        """The destination, the source and the repeaters. Some satellites send none."""
        return [callsign(address) for address in split_addresses(self.data)]

    def __str__(self) -> str:
        addresses = split_addresses(self.data)
        if not addresses:
            return f"(no AX.25 addresses) {self.data.hex()}"
        destination, source, *path = map(callsign, addresses)
        repeated = [hop for hop, address in enumerate(addresses[2:]) if address[-1] & WAS_REPEATED]
        if repeated:
            path[repeated[-1]] += "*"
        body = self.data[ADDRESS_BYTES * len(addresses) :]
        return f"{source}>{','.join([destination, *path])}:{body_text(body[0], body[1:])}"

    def to_json(self) -> str:
        """One line, with the data in hexadecimal."""
        destination, source, *path = self.addresses or ["", ""]
        return self._json_with(
            source=source,
            destination=destination,
            path=path,
            text=str(self),
            baud=self.baud,
            snr=round(self.snr, 1),
        )

    def to_kiss(self) -> bytes:
        """As a KISS data frame for port 0."""
        return kiss_frame(self.data)


def credible_frame(
    data: bytes,
    time: float,
    corrected_bits: int,
    false_accept: float,
    snr: float,
    baud: int,
    is_expected: bool,
) -> Ax25Frame | None:
    """A frame with no AX.25 addresses needs other evidence that it is more than chance.

    About once a day, noise passes a 16-bit FCS untouched. A good signal that is read with the wrong
    line code is random bits too, so a repair counts only on the link that `is_expected`.
    """
    frame = Ax25Frame(data, time, corrected_bits, false_accept, snr, baud)
    is_signal = snr >= LEAST_SIGNAL_SNR and (is_expected or not corrected_bits)
    return frame if is_signal or frame.addresses else None
