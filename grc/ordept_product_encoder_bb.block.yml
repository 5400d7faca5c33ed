# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_product_encoder_bb
label: ORDEPT Product Encoder
category: '[ORDEPT]/Product Codes and OFEC'
flags: [python]

parameters:
-   id: code
    label: Product Code
    dtype: raw
    default: "'ebch(32,26)^2'"
-   id: align_tag
    label: Align Tag
    dtype: string
    default: ''
    hide: ${ 'none' if align_tag else 'part' }
-   id: length_tag
    label: Length Tag
    dtype: string
    default: ''
    hide: ${ 'none' if length_tag else 'part' }

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ isinstance(ordept.parse_code(code), ordept.ProductCode) }
- ${ not (align_tag and length_tag) }

templates:
    imports: from gnuradio import ordept
    make: ordept.product_encoder_bb(${code}, align_tag=${align_tag}, length_tag=${length_tag})

documentation: |-
    Encodes a stream with a product code: k message bits in, a frame of n bits out, one bit a byte.

    Product Code: the ID of an ORDEPT Product Code variable, or a name in quotes.

    Align Tag, Length Tag: as for ORDEPT Encoder, with frames for words.

file_format: 1
