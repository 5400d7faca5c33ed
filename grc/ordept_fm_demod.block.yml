# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_fm_demod
label: ORDEPT FM Channel
category: '[ORDEPT]/Receivers'
flags: [python]

parameters:
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
-   id: offset
    label: Offset (Hz)
    dtype: real
    default: '0'
-   id: bandwidth
    label: Bandwidth (Hz)
    dtype: real
    default: 20e3
    hide: part
-   id: max_tuning_error
    label: Max Tuning Error (Hz)
    dtype: real
    default: 10e3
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
    dtype: complex

outputs:
-   label: audio
    domain: stream
    dtype: float
-   label: envelope
    domain: stream
    dtype: float
    optional: true

asserts:
- ${ abs(offset) < sample_rate / 2 }
- ${ 0 <= max_tuning_error <= 2 * bandwidth }

templates:
    imports: from gnuradio.ordept import receivers
    make: receivers.fm_demod(${sample_rate}, ${offset}, ${bandwidth}, ${max_tuning_error}, may_pause=${may_pause})

documentation: |-
    Filters one narrow FM channel out of IQ, follows its carrier, and gives its frequency in Hz and its envelope.

    The output rate is the sample rate divided by the largest whole number that leaves 48 kHz, and 1.2 times the bandwidth plus twice the tuning error. With the defaults, any multiple of 48 kHz gives 48 kHz.

    Offset: how far the channel lies above the centre of the IQ.
    Max Tuning Error: how far from there the carrier is followed.

    Input May Pause: for input that stops behind a squelch. A pause then brings out what would wait for more input.

file_format: 1
