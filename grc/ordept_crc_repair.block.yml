# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_crc_repair
label: ORDEPT CRC Repair
category: '[ORDEPT]/Packets'
flags: [python]

parameters:
-   id: num_bits
    label: CRC Size (bits)
    dtype: int
    default: '32'
-   id: poly
    label: CRC Polynomial
    dtype: hex
    default: '0x4C11DB7'
-   id: initial_value
    label: Initial Register Value
    dtype: hex
    default: '0xFFFFFFFF'
    hide: part
-   id: final_xor
    label: Final XOR Value
    dtype: hex
    default: '0xFFFFFFFF'
    hide: part
-   id: input_reflected
    label: LSB-First Input
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: result_reflected
    label: LSB-First Result
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: swap_endianness
    label: LSB CRC in PDU
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: discard_crc
    label: Discard CRC
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: skip_header_bytes
    label: Header Bytes to Skip
    dtype: int
    default: '0'
    hide: part
-   id: max_false_accept
    label: Max False Accept
    dtype: real
    default: '1e-3'
-   id: llr_scale
    label: LLR Scale
    dtype: raw
    default: "'auto'"
    hide: part
-   id: lsb_first
    label: Soft Bit Order
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [MSB First, LSB First]
    hide: part
-   id: max_queries
    label: Max Queries
    dtype: int
    default: '65536'
    hide: part

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: ok
    optional: true
-   domain: message
    id: fail
    optional: true

asserts:
- ${ num_bits in range(8, 65, 8) }
- ${ int(str(poly), 0) % 2 ** num_bits > 0 }
- ${ skip_header_bytes >= 0 }
- ${ 0 <= max_false_accept <= 1 }
- ${ llr_scale == 'auto' or llr_scale > 0 }
- ${ max_queries >= 1 }

templates:
    imports: from gnuradio import ordept
    make: |-
        ordept.crc_repair(
            ${num_bits}, ${poly}, ${initial_value}, ${final_xor},
            ${input_reflected}, ${result_reflected}, ${swap_endianness},
            ${discard_crc}, ${skip_header_bytes},
            max_false_accept=${max_false_accept}, llr_scale=${llr_scale},
            lsb_first=${lsb_first}, max_queries=${max_queries})

documentation: |-
    Stands where CRC Check stands, with the same CRC parameters, but takes soft bits and repairs packets that fail their CRC.

    in: PDUs of float or int8 soft bits, eight for each byte; positive means 1. Lengths may vary, up to 2048 bytes of payload and CRC.
    ok: the bytes, with "corrected_bits" and "false_accept" added to the metadata.
    fail: the hard decisions of a packet that could not be repaired, or a malformed PDU as it came.

    Max False Accept: at most this share of noise is repaired into a packet, whatever its magnitudes. 0 lifts the bound, and then most noise passes a short CRC.
    LLR Scale: 'auto' takes soft values at any scale. A number turns them into LLRs, and holds the bound to that scale: 1 for true LLRs.
    Max Queries: bounds the time spent on a packet.

file_format: 1
