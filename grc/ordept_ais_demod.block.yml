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
-   id: offset
    label: Offset (Hz)
    dtype: real
    default: '0'
    hide: ${ 'none' if type == 'complex' else 'all' }
-   id: max_false_accept
    label: Max False Accept
    dtype: real
    default: '0.01'
    options: ['0.01', '0', '1']
    option_labels: ['0.01', No Repair, No Bound]
    hide: part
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
- ${ 14400 <= sample_rate <= (200e6 if type == 'complex' else 38.4e6) }
- ${ type == 'float' or abs(offset) < sample_rate / 2 }
- ${ 0 <= max_false_accept <= 1 }

templates:
    imports: from gnuradio.ordept import receivers
    make: |-
        receivers.ais_demod(
            ${sample_rate}, is_iq=${type == 'complex'}, offset=${offset if type == 'complex' else 0},
            max_false_accept=${max_false_accept}, may_pause=${may_pause})

documentation: |-
    Finds the bursts of one AIS channel, and gives their soft symbols to ORDEPT AIS Deframer.

    Input: discriminator audio, or IQ at any rate.
    Offset: how far the channel lies above the centre of the IQ. Around 162 MHz, A is at -25e3 and B at 25e3.
    Max False Accept: the deframer's. A burst that cannot be repaired within it is given again, as a second demodulator reads it.
    Input May Pause: for input that stops behind a squelch. A pause then brings out what would wait for more input.

file_format: 1
