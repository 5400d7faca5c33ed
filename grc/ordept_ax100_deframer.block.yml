# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_ax100_deframer
label: ORDEPT AX100 Deframer
category: '[ORDEPT]/Packets'
flags: [python]

parameters:
-   id: sync_word
    label: Sync Word
    dtype: hex
    default: '0x930B51DE'
-   id: randomiser
    label: CCSDS Randomiser
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: max_false_accept
    label: Max False Accept
    dtype: real
    default: '1e-9'
    # No correction can meet a bound as small as No Repair's.
    options: ['1e-9', '1e-300', '0']
    option_labels: ['1e-9', No Repair, No Bound]
-   id: llr_scale
    label: LLR Scale
    dtype: raw
    default: "'auto'"
    hide: part
-   id: max_queries
    label: Max Queries
    dtype: raw
    default: "'auto'"
    hide: part

inputs:
-   domain: stream
    dtype: float

outputs:
-   domain: message
    id: out
    optional: true

asserts:
- ${ 0 <= int(str(sync_word), 0) < 2 ** 32 }
- ${ 0 <= max_false_accept <= 1 }
- ${ llr_scale == 'auto' or llr_scale > 0 }
- ${ max_queries == 'auto' or max_queries >= 1 }

templates:
    imports: from gnuradio import ordept
    make: |-
        ordept.ax100_deframer(
            ${sync_word}, ${randomiser},
            max_false_accept=${max_false_accept}, llr_scale=${llr_scale}, max_queries=${max_queries})

documentation: |-
    Finds and soft-decodes the frames of a GOMspace AX100 radio. It stands where gr-satellites' AX100 deframer stands in its ASM+Golay mode.

    in: soft symbols at any scale and in either polarity, one float for each.
    out: each frame's data, once. The metadata has "corrected_bits", "corrected_bytes", "false_accept", "correlation" and "offset".

    Sync Word: 32 bits. The U482C's is 0xC3AA6655.
    CCSDS Randomiser: off for the few satellites that send none.
    Max False Accept: at most this share of noise is repaired into a codeword, whatever its magnitudes. No Repair passes only what came without an error, and No Bound (or 0) takes any repair that is found.
    LLR Scale: 'auto' takes soft values at any scale. A number turns them into LLRs, and holds the bound to that scale: 1 for true LLRs.
    Max Queries: bounds the time spent on a codeword.

file_format: 1
