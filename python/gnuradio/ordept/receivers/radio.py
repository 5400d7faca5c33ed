# SPDX-License-Identifier: GPL-3.0-or-later
"""Any radio as one block, for flowgraphs that must not depend on which radio it is."""

import math

from gnuradio import gr

from .inputs.device import NARROW_RATES, WIDE, open_device
from .source import MAX_SAMPLE_RATE

PASSBAND = 0.84  # Of the output's band


class radio_source(gr.hier_block2):
    """Out comes IQ at `sample_rate`, centred on `frequency`, from the SoapySDR `device`.

    The radio runs at `device_rate`, or at one that it works well at, and is tuned beside its DC
    spike. `gain`, `ppm`, `antenna` and `bias_tee` are as for open_device. If the radio stops, the
    stream ends with an `error`.
    """

    def __init__(
        self,
        device: str,
        frequency: float,
        sample_rate: float,
        gain: float | None = None,
        ppm: float = 0.0,
        device_rate: float | None = None,
        antenna: str | None = None,
        bias_tee: bool | None = None,
    ) -> None:
        from gnuradio import filter

        if not 0 < sample_rate <= MAX_SAMPLE_RATE:
            raise ValueError(f"sample_rate must be above 0 Hz, not {sample_rate:g}")
        # A narrow channel must fit between the spike and the band's edge.
        roomy = [rate for rate in NARROW_RATES if rate >= 2 * sample_rate and sample_rate < WIDE]
        source = open_device(
            device,
            frequency,
            roomy or [sample_rate],
            sample_rate=device_rate,
            gain=gain,
            ppm=ppm,
            antenna=antenna,
            bias_tee=bias_tee,
        )
        rate = source.sample_rate
        if sample_rate + 2 * abs(source.offset) > rate:
            raise ValueError(f"the radio runs at {rate:g} Hz, too low to give {sample_rate:g} Hz")
        gr.hier_block2.__init__(
            self,
            "radio_source",
            gr.io_signature(0, 0, 0),
            gr.io_signature(1, 1, gr.sizeof_gr_complex),
        )
        self._radio = source.block
        chain = [self._radio]
        if rate != sample_rate:
            decimation = math.floor(rate / sample_rate)
            taps = filter.firdes.low_pass(1, rate, sample_rate / 2, (1 - PASSBAND) * sample_rate)
            chain.append(filter.freq_xlating_fir_filter_ccf(decimation, taps, source.offset, rate))
            if rate != decimation * sample_rate:
                chain.append(filter.mmse_resampler_cc(0, rate / decimation / sample_rate))
        self.connect(*chain, self)

    @property
    def error(self) -> Exception | None:
        """Why the stream ended, if the radio stopped."""
        return self._radio.error
