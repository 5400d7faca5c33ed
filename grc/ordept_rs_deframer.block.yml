# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_rs_deframer
label: ORDEPT Reed-Solomon Deframer
category: '[ORDEPT]/Packets'
flags: [python]

parameters:
-   id: sync_word
    label: Sync Word (bits)
    dtype: string
    default: '00011010110011111111110000011101'
-   id: sizing
    label: Frame Length
    dtype: enum
    default: length
    options: [length, header]
    option_labels: [Fixed Bytes, Coded Header]
    hide: part
-   id: length
    label: Length (bytes)
    dtype: int
    default: '255'
    hide: ${ 'none' if sizing == 'length' else 'all' }
-   id: length_code
    label: Header Code
    dtype: raw
    default: "'golay(24,12)'"
    hide: ${ 'none' if sizing == 'header' else 'all' }
-   id: length_field
    label: Length Field's Bits
    dtype: raw
    default: range(4, 12)
    hide: ${ 'none' if sizing == 'header' else 'all' }
-   id: length_add
    label: Add to Length
    dtype: int
    default: '0'
    hide: ${ 'part' if sizing == 'header' else 'all' }
-   id: whitening
    label: Whitening
    dtype: raw
    default: "'ccsds'"
    options: [None, "'pn9'", "'semtech'", "'ccsds'"]
-   id: sync_errors
    label: Sync Errors
    dtype: int
    default: '0'
    hide: part
-   id: code
    label: Code
    dtype: raw
    default: "'ccsds_rs(255,223)'"
-   id: interleaving
    label: Interleaving Depth
    dtype: int
    default: '1'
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
- ${ 'Write the sync word as bits, such as 00101101' and set(sync_word) <= set('01 _') and 4 <= sync_word.count('0') + sync_word.count('1') <= 1024 }
- ${ 0 <= 4 * sync_errors < sync_word.count('0') + sync_word.count('1') }
- ${ sizing == 'header' or length >= 1 and length % interleaving == 0 }
- ${ sizing == 'length' or ordept.Code(length_code).k > max(length_field) }
- ${ isinstance(code, ordept.Code) or ordept.Code(code).n > 0 }
- ${ 1 <= interleaving <= 256 }
- ${ 0 <= max_false_accept <= 1 }
- ${ llr_scale == 'auto' or llr_scale > 0 }
- ${ max_queries == 'auto' or max_queries >= 1 }

templates:
    imports: from gnuradio import ordept
    make: |-
        ordept.rs_deframer(
            ${sync_word},
            % if sizing == 'length':
            length=${length},
            % else:
            length_code=${length_code}, length_field=${length_field}, length_add=${length_add},
            % endif
            whitening=${whitening}, sync_errors=${sync_errors}, code=${code}, interleaving=${interleaving},
            max_false_accept=${max_false_accept}, llr_scale=${llr_scale}, max_queries=${max_queries})

documentation: |-
    Finds and soft-decodes the Reed-Solomon frames that follow a sync word, such as CCSDS's. Unlike ORDEPT Packet Framer and ORDEPT Reed-Solomon Repair in a row, it gives no frame of the wrong length or start, and none from a carrier or a preamble.

    in: soft symbols at any scale and in either polarity, one float for each.
    out: each frame's data, once. The metadata has "corrected_bits", "corrected_bytes", "false_accept", "correlation" and "offset".

    Length: with the check bytes of all codewords. It and the other framing parameters are as for ORDEPT Packet Framer.
    Code: the ID of an ORDEPT Code variable, or a name in quotes. 'ccsds_rs(255,223)' is CCSDS's code in the dual basis, and 'rs(255,223,0x187,112,11)' is the same in the conventional basis.
    Interleaving Depth: the number of codewords in a frame.
    Max False Accept: at most this share of noise is repaired into a codeword, whatever its magnitudes. No Repair passes only what came without an error, and No Bound (or 0) takes any repair that is found.
    LLR Scale: 'auto' takes soft values at any scale. A number turns them into LLRs, and holds the bound to that scale: 1 for true LLRs.
    Max Queries: bounds the time spent on a codeword.

file_format: 1
