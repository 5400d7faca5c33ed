# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_ais_demod
label: ORDEPT AIS Demod
category: '[ORDEPT]/Receivers'
flags: [python]

parameters:
-   id: type
    label: Input
    dtype: enum
    default: complex
    options: [complex, float]
    option_labels: [IQ, Audio]
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
-   id: may_pause
    label: Input May Pause
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part

inputs:
-   domain: stream
    dtype: ${ type }

outputs:
-   label: bursts
    domain: stream
    dtype: float

asserts:
- ${ 14400 <= sample_rate <= 38.4e6 }

templates:
    imports: from gnuradio.ordept import receivers
    make: receivers.ais_demod(${sample_rate}, is_iq=${type == 'complex'}, may_pause=${may_pause})

documentation: |-
    Finds the bursts of one AIS channel, and gives their soft symbols to ORDEPT AIS Deframer.

    Input: discriminator audio, or IQ that is centred on the channel. Take each channel out of wider IQ with a Frequency Xlating FIR Filter, at about 48 kHz.
    Input May Pause: for input that stops behind a squelch. A pause then brings out what would wait for more input.

file_format: 1
