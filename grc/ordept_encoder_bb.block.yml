# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_encoder_bb
label: ORDEPT Encoder
category: '[ORDEPT]/Block Codes'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: code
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
- ${ isinstance(code, ordept.Code) or ordept.Code(code).n > 0 }
- ${ not (align_tag and length_tag) }

templates:
    imports: from gnuradio import ordept
    make: ordept.encoder_bb(${code}, align_tag=${align_tag}, length_tag=${length_tag})

documentation: |-
    Encodes a stream: k message bits in, n code bits out, one bit a byte. Put Unpack K Bits before \
    it for packed bytes.

    Code: the ID of an ORDEPT Code variable, or a name in quotes.

    Align Tag: each tag with this key starts a word. Nothing comes out before the first one, and a \
    partial word before one is dropped.
    Length Tag: the same for a tagged stream, whose lengths are rewritten. Name at most one of the \
    two. Other tags move with their word.

file_format: 1
