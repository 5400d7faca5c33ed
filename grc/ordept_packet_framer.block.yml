# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_packet_framer
label: ORDEPT Packet Framer
category: '[ORDEPT]/Packets'
flags: [python]

parameters:
-   id: sync_word
    label: Sync Word (bits)
    dtype: string
    default: '0010110111010100'
-   id: sizing
    label: Packet Length
    dtype: enum
    default: length
    options: [length, bits, length_field]
    option_labels: [Fixed Bytes, Fixed Bits, Length Field]
    hide: part
-   id: length
    label: Length
    dtype: int
    default: '32'
    hide: ${ 'all' if sizing == 'length_field' else 'none' }
-   id: length_field
    label: Length Field's Bits
    dtype: raw
    default: range(8)
    hide: ${ 'none' if sizing == 'length_field' else 'all' }
-   id: length_code
    label: Header Code
    dtype: raw
    default: None
    hide: ${ ('none' if length_code else 'part') if sizing == 'length_field' else 'all' }
-   id: length_add
    label: Add to Length
    dtype: int
    default: '3'
    hide: ${ 'none' if sizing == 'length_field' else 'all' }
-   id: min_length
    label: Min Length (bytes)
    dtype: int
    default: '1'
    hide: ${ 'part' if sizing == 'length_field' else 'all' }
-   id: max_length
    label: Max Length (bytes)
    dtype: int
    default: '2048'
    hide: ${ 'part' if sizing == 'length_field' else 'all' }
-   id: whitening
    label: Whitening
    dtype: raw
    default: None
    options: [None, "'pn9'", "'semtech'", "'ccsds'"]
-   id: lsb_first
    label: Bit Order
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [MSB First, LSB First]
    hide: part
-   id: threshold
    label: Threshold
    dtype: raw
    default: "'auto'"
    hide: part
-   id: sync_errors
    label: Sync Errors
    dtype: int
    default: '0'
    hide: part
-   id: either_polarity
    label: Either Polarity
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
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
- ${ length >= 1 }
- ${ 0 <= min_length <= max_length <= 65536 }
- ${ length_code is None or ordept.Code(length_code).k > max(length_field) }
- ${ 0 <= 4 * sync_errors < sync_word.count('0') + sync_word.count('1') }
- ${ threshold == 'auto' or 0 < threshold <= 1 }

templates:
    imports: from gnuradio import ordept
    make: |-
        ordept.packet_framer(
            ${sync_word},
            % if sizing == 'length_field':
            length_field=${length_field}, length_add=${length_add}, length_code=${length_code},
            min_length=${min_length}, max_length=${max_length},
            % else:
            ${sizing}=${length},
            % endif
            whitening=${whitening}, lsb_first=${lsb_first},
            threshold=${threshold}, sync_errors=${sync_errors}, either_polarity=${either_polarity})

documentation: |-
    Finds a sync word in soft symbols, and cuts out the soft bits that follow it, for ORDEPT CRC Repair, ORDEPT Reed-Solomon Repair or the PDU decoder.

    in: soft symbols at any scale, one float for each.
    out: PDUs of floats, dewhitened and in the right polarity. The metadata has "correlation", "length_flips" and "offset".

    Every match gives a packet, and a doubtful length field gives several. The CRC or code that follows drops the false ones. The framer waits while a block of ORDEPT that follows is behind.

    Length Field's Bits: where they lie after the sync word, the highest first. range(8) is the first byte.
    Header Code: None, or the code of a header that follows the sync word: the ID of an ORDEPT Code variable, or a name in quotes. The length field's bits are then bits of its message, and the packet and its whitening begin after it.
    Add to Length: what turns the field into the packet's number of bytes, with its CRC and any uncoded field.
    Whitening: None, 'pn9' (Texas Instruments' CC1101), 'semtech' (the SX12xx radios), 'ccsds', or the sequence as bytes.
    Threshold: the least correlation with the sync word, from 0 to 1. 'auto' suits its length.
    Sync Errors: a sync word with at most this many wrong signs counts, whatever its correlation.

file_format: 1
