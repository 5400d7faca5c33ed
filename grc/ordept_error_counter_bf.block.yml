# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_error_counter_bf
label: ORDEPT Error Counter
category: '[ORDEPT]/Link Tools'
flags: [python]

parameters:
-   id: word_length
    label: Word Length (bits)
    dtype: int
    default: code.k
-   id: window
    label: Window (words)
    dtype: int
    default: '0'
-   id: report_every
    label: Report Every (words)
    dtype: int
    default: '1000'
    hide: part

inputs:
-   label: sent
    domain: stream
    dtype: byte
-   label: received
    domain: stream
    dtype: byte
-   domain: message
    id: reset
    optional: true

outputs:
-   label: ber
    domain: stream
    dtype: float
    optional: true
-   label: bler
    domain: stream
    dtype: float
    optional: true
-   domain: message
    id: counts
    optional: true

asserts:
- ${ word_length > 0 }
- ${ 0 <= window <= 100_000_000 }
- ${ report_every >= 0 }

templates:
    imports: from gnuradio import ordept
    make: ordept.error_counter_bf(${word_length}, window=${window}, report_every=${report_every})

documentation: |-
    Compares two streams of one bit a byte, and gives the bit and word error rates after each \
    word, for number sinks. To use bler, connect ber too.

    Window: count only this many of the latest words, so that a display follows a slider; 0 counts \
    all.
    Report Every: words between messages on the counts port, each a dictionary of bits, \
    bit_errors, words, word_errors, ber and bler; 0 sends none.

    Any message on the reset port clears the counts.

file_format: 1
