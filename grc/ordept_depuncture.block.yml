# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_depuncture
label: ORDEPT Depuncture
category: '[ORDEPT]/Link Tools'
flags: [python]

parameters:
-   id: type
    label: IO Type
    dtype: enum
    default: float
    options: [float, byte]
    option_labels: [Float, Byte]
    option_attributes:
        letters: [ff, bb]
    hide: part
-   id: pattern
    label: Pattern
    dtype: string
    default: "'1110'"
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
    dtype: ${ type }

outputs:
-   domain: stream
    dtype: ${ type }

asserts:
- ${ '1' in pattern and set(pattern) <= set('01') }
- ${ not (align_tag and length_tag) }

templates:
    imports: from gnuradio import ordept
    make: ordept.depuncture_${type.letters}(${pattern}, align_tag=${align_tag}, length_tag=${length_tag})

documentation: |-
    Inserts an erasure, the soft value 0, for each bit that was punctured.

    Pattern: a string of any length, repeated along the stream, with a 1 for each item that is \
    sent, such as '1' * 30 + '00'. The block works on whole patterns, so let the length divide n.

    Align Tag: each tag with this key starts a pattern. Nothing comes out before the first one, \
    and a partial pattern before one is dropped.
    Length Tag: the same for a tagged stream, whose lengths are rewritten. Name at most one of the \
    two. Other tags move with their pattern.

file_format: 1
