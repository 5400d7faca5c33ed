# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_fsk_demod
label: ORDEPT FSK Demod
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
    default: '9600'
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
- ${ 'The sample rate must suit the baud rate' and 0 < 1.5 * baud <= sample_rate <= 4000 * baud }

templates:
    imports: from gnuradio.ordept import receivers
    make: receivers.fsk_demod(${sample_rate}, ${baud}, may_pause=${may_pause})

documentation: |-
    Turns the discriminator audio of two-level FSK, GFSK or GMSK into soft symbols of about ±1, for ORDEPT HDLC Deframer or ORDEPT Packet Framer.

    It finds the timing, the level and the DC offset, and equalises the radio's filters. It needs no time to lock, but works in steps of about a second.

    Input May Pause: for input that stops behind a squelch. A pause then brings out what would wait for more input.

file_format: 1
