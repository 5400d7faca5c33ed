# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_rs_repair
label: ORDEPT Reed-Solomon Repair
category: '[ORDEPT]/Packets'
flags: [python]

parameters:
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
    default: '1e-3'
    # No correction can meet a bound as small as No Repair's.
    options: ['1e-3', '1e-300', '0']
    option_labels: ['1e-3', No Repair, No Bound]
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
-   domain: message
    id: in

outputs:
-   domain: message
    id: out
    optional: true
-   domain: message
    id: fail
    optional: true

asserts:
- ${ isinstance(code, ordept.Code) or ordept.Code(code).n > 0 }
- ${ 1 <= interleaving <= 256 }
- ${ 0 <= max_false_accept <= 1 }
- ${ llr_scale == 'auto' or llr_scale > 0 }
- ${ max_queries == 'auto' or max_queries >= 1 }

templates:
    imports: from gnuradio import ordept
    make: |-
        ordept.rs_repair(
            ${code}, ${interleaving},
            max_false_accept=${max_false_accept}, llr_scale=${llr_scale}, max_queries=${max_queries})

documentation: |-
    Stands where gr-satellites' Reed-Solomon Decoder stands, but also takes soft bits, with which it corrects far more.

    in: PDUs of float or int8 soft bits, where positive means 1, or of bytes. A frame may be shortened to any length.
    out: the data bytes, with "corrected_bits", "corrected_bytes" and "false_accept" added to the metadata.
    fail: the hard decisions on the data of a frame that could not be repaired, or a malformed PDU as it came.

    Code: the ID of an ORDEPT Code variable, or a name in quotes. 'ccsds_rs(255,223)' is CCSDS's code in the dual basis, and 'rs(255,223,0x187,112,11)' is the same in the conventional basis.
    Interleaving Depth: the number of codewords in a frame.
    Max False Accept: at most this share of noise is repaired into a codeword, whatever its magnitudes. No Repair passes only what came without an error, and No Bound (or 0) takes any repair that is found.
    LLR Scale: 'auto' takes soft values at any scale. A number turns them into LLRs, and holds the bound to that scale: 1 for true LLRs.
    Max Queries: bounds the time spent on a codeword.

file_format: 1
