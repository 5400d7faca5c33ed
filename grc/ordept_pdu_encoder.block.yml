# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_pdu_encoder
label: ORDEPT PDU Encoder
category: '[ORDEPT]/Block Codes'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: code
-   id: packed
    label: Packed
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']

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

templates:
    imports: from gnuradio import ordept
    make: ordept.pdu_encoder(${code}, packed=${packed})

documentation: |-
    Encodes PDUs of any whole number of words, and keeps their metadata. A malformed PDU is logged \
    and passed unchanged to the fail port, and the next one is served.

    Code: the ID of an ORDEPT Code variable, or a name in quotes.

    Packed: input and output hold eight bits a byte, the first highest, and zeros fill the last \
    byte. Otherwise each byte is 0 or 1.

file_format: 1
