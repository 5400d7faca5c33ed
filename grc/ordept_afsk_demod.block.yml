# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_afsk_demod
label: ORDEPT AFSK Demod
category: '[ORDEPT]/Receivers'
flags: [python]

parameters:
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
-   id: baud
    label: Baud Rate
    dtype: real
    default: '1200'
-   id: mark
    label: Mark (Hz)
    dtype: real
    default: '1200'
-   id: space
    label: Space (Hz)
    dtype: real
    default: '2200'
-   id: may_pause
    label: Input May Pause
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part

inputs:
-   label: audio
    domain: stream
    dtype: float

outputs:
-   label: soft
    domain: stream
    dtype: float

asserts:
- ${ mark != space and 0 < min(mark, space) and max(mark, space) <= 16 * baud }
- ${ 2 * max(mark, space) + baud <= sample_rate <= 4000 * baud }

templates:
    imports: from gnuradio.ordept import receivers
    make: receivers.afsk_demod(${sample_rate}, ${baud}, ${mark}, ${space}, may_pause=${may_pause})

documentation: |-
    Turns audio with two tones into soft symbols of about ±1, positive for the mark tone, for ORDEPT HDLC Deframer or ORDEPT Packet Framer.

    It finds the timing and each tone's level, so emphasis does no harm. It needs no time to lock, but works in steps of about a second.

    Input May Pause: for input that stops behind a squelch. A pause then brings out what would wait for more input.

file_format: 1
