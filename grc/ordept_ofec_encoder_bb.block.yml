# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_ofec_encoder_bb
label: ORDEPT OFEC Encoder
category: '[ORDEPT]/Product Codes and OFEC'
flags: [python]

parameters:
-   id: lanes
    label: Lanes
    dtype: int
    default: '1'
    options: ['1', '2', '4']
-   id: modulation
    label: Modulation
    dtype: enum
    default: qpsk
    options: [qpsk, 16qam]
    option_labels: [QPSK, 16QAM]
    hide: ${ 'none' if lanes == 4 else 'all' }
-   id: align_tag
    label: Align Tag
    dtype: string
    default: ''
    hide: ${ 'none' if align_tag else 'part' }

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ lanes in (1, 2, 4) }

templates:
    imports: from gnuradio import ordept
    make: ordept.ofec_encoder_bb(${lanes}, '${modulation}', align_tag=${align_tag})

documentation: |-
    Encodes an endless stream with OFEC, the code of OpenZR+: 4096 bits out for each 3552 in, one \
    bit a byte.

    Lanes: how many encoders share the message. With 2 or 4 their output is interleaved, and a \
    frame is 21 blocks from each.
    Modulation: how the output of four lanes is merged.

    Align Tag: nothing comes out before the first tag of this key, and each one starts a frame of \
    the same stream.

file_format: 1
