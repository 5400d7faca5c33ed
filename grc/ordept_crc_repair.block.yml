# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_crc_repair
label: ORDEPT CRC Repair
category: '[ORDEPT]/Packets'
flags: [python]

parameters:
# The default is Custom, because a flowgraph that was saved without this field means its numbers.
-   id: crc
    label: CRC
    dtype: string
    default: Custom
    options: [Custom, CRC-8/AUTOSAR, CRC-8/BLUETOOTH, CRC-8/CDMA2000, CRC-8/DARC, CRC-8/DVB-S2,
        CRC-8/GSM-A, CRC-8/GSM-B, CRC-8/HITAG, CRC-8/I-432-1, CRC-8/I-CODE, CRC-8/LTE,
        CRC-8/MAXIM-DOW, CRC-8/MIFARE-MAD, CRC-8/NRSC-5, CRC-8/OPENSAFETY, CRC-8/ROHC,
        CRC-8/SAE-J1850, CRC-8/SMBUS, CRC-8/TECH-3250, CRC-8/WCDMA, CRC-16/ARC, CRC-16/CDMA2000,
        CRC-16/CMS, CRC-16/DDS-110, CRC-16/DECT-R, CRC-16/DECT-X, CRC-16/DNP, CRC-16/EN-13757,
        CRC-16/GENIBUS, CRC-16/GSM, CRC-16/IBM-3740, CRC-16/IBM-SDLC, CRC-16/ISO-IEC-14443-3-A,
        CRC-16/KERMIT, CRC-16/LJ1200, CRC-16/M17, CRC-16/MAXIM-DOW, CRC-16/MCRF4XX, CRC-16/MODBUS,
        CRC-16/NRSC-5, CRC-16/OPENSAFETY-A, CRC-16/OPENSAFETY-B, CRC-16/PROFIBUS, CRC-16/RIELLO,
        CRC-16/SPI-FUJITSU, CRC-16/T10-DIF, CRC-16/TELEDISK, CRC-16/TMS37157, CRC-16/UMTS,
        CRC-16/USB, CRC-16/XMODEM, CRC-24/BLE, CRC-24/FLEXRAY-A, CRC-24/FLEXRAY-B,
        CRC-24/INTERLAKEN, CRC-24/LTE-A, CRC-24/LTE-B, CRC-24/MODE-S, CRC-24/OPENPGP, CRC-24/OS-9,
        CRC-32/AIXM, CRC-32/AUTOSAR, CRC-32/BASE91-D, CRC-32/BZIP2, CRC-32/CD-ROM-EDC, CRC-32/CKSUM,
        CRC-32/ISCSI, CRC-32/ISO-HDLC, CRC-32/JAMCRC, CRC-32/MEF, CRC-32/MPEG-2, CRC-32/XFER]
# Companion hides why an assert failed, but shows why a dtype did. So this hidden field reports a
# wrong name, with the nearest right ones. It is evaluated before the block's imports.
-   id: crc_lookup
    label: CRC
    dtype: ${ (crc == 'Custom' or __import__('gnuradio.ordept').ordept.crc_parameters(crc)) and 'raw' }
    hide: all
-   id: byte_order
    label: CRC Byte Order
    dtype: enum
    default: usual
    options: [usual, big, little]
    option_labels: [Usual, High Byte First, Low Byte First]
    hide: ${ 'all' if crc == 'Custom' else 'part' if byte_order == 'usual' else 'none' }
-   id: num_bits
    label: CRC Size (bits)
    dtype: int
    default: '32'
    hide: ${ 'none' if crc == 'Custom' else 'all' }
-   id: poly
    label: CRC Polynomial
    dtype: hex
    default: '0x4C11DB7'
    hide: ${ 'none' if crc == 'Custom' else 'all' }
-   id: initial_value
    label: Initial Register Value
    dtype: hex
    default: '0xFFFFFFFF'
    hide: ${ 'part' if crc == 'Custom' else 'all' }
-   id: final_xor
    label: Final XOR Value
    dtype: hex
    default: '0xFFFFFFFF'
    hide: ${ 'part' if crc == 'Custom' else 'all' }
-   id: input_reflected
    label: LSB-First Input
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if crc == 'Custom' else 'all' }
-   id: result_reflected
    label: LSB-First Result
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if crc == 'Custom' else 'all' }
-   id: swap_endianness
    label: LSB CRC in PDU
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if crc == 'Custom' else 'all' }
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
    # No correction can meet a bound as small as No Repair's.
    options: ['1e-3', '1e-300', '0']
    option_labels: ['1e-3', No Repair, No Bound]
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
- ${ crc != 'Custom' or num_bits in range(8, 65, 8) }
- ${ crc != 'Custom' or int(str(poly), 0) % 2 ** num_bits > 0 }
- ${ skip_header_bytes >= 0 }
- ${ 0 <= max_false_accept <= 1 }
- ${ llr_scale == 'auto' or llr_scale > 0 }
- ${ max_queries >= 1 }

templates:
    imports: from gnuradio import ordept
    make: |-
        ordept.crc_repair(
            % if crc() == 'Custom':
            ${num_bits}, ${poly}, ${initial_value}, ${final_xor},
            ${input_reflected}, ${result_reflected}, ${swap_endianness},
            % else:
            ${crc},
            % if byte_order != 'usual':
            swap_endianness=${byte_order == 'little'},
            % endif
            % endif
            discard_crc=${discard_crc}, skip_header_bytes=${skip_header_bytes},
            max_false_accept=${max_false_accept}, llr_scale=${llr_scale},
            lsb_first=${lsb_first}, max_queries=${max_queries})

documentation: |-
    Stands where CRC Check stands, but takes soft bits and repairs packets that fail their CRC.

    in: PDUs of float or int8 soft bits, eight for each byte; positive means 1. Lengths may vary, up to 2048 bytes of payload and CRC.
    ok: the bytes, with "corrected_bits" and "false_accept" added to the metadata.
    fail: the hard decisions of a packet that could not be repaired, or a malformed PDU as it came.

    CRC: a name of the RevEng catalogue. Pick one, or type an alias such as CRC-32, X-25 or CRC-16/CCITT-FALSE. Custom shows the parameters of CRC Check.

    CRC Byte Order: Usual is low byte first for a reflected CRC, and high byte first for any other. With its defaults, CRC Append sends CRC-32 high byte first.

    Soft Bit Order: the order of each byte's soft bits in the PDU, whatever the CRC is.

    Max False Accept: at most this share of noise is repaired into a packet, whatever its magnitudes. No Repair passes only what came without an error, and No Bound (or 0) takes any repair that is found, so that most noise passes a short CRC.
    LLR Scale: 'auto' takes soft values at any scale. A number turns them into LLRs, and holds the bound to that scale: 1 for true LLRs.
    Max Queries: bounds the time spent on a packet.

file_format: 1
