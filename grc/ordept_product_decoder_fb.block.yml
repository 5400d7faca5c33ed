# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_product_decoder_fb
label: ORDEPT Product Decoder
category: '[ORDEPT]'
flags: [python]

parameters:
-   id: code
    label: Product Code
    dtype: raw
    default: "'ebch(32,26)^2'"
-   id: iterations
    label: Max Iterations
    dtype: int
    default: '32'
-   id: options
    label: Other Options
    dtype: raw
    default: '{}'
    hide: ${ 'none' if options else 'part' }
-   id: output
    label: Output
    dtype: enum
    default: message
    options: [message, codeword]
    option_labels: [Message, Frame]
-   id: status
    label: Status Port
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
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
-   label: llr
    domain: stream
    dtype: float

outputs:
-   label: out
    domain: stream
    dtype: byte
-   label: status
    domain: stream
    dtype: byte
    hide: ${ not status }

asserts:
- ${ isinstance(ordept.parse_code(code), ordept.ProductCode) }
- ${ 1 <= iterations <= 1000 }
- ${ isinstance(options, dict) }
- ${ not (align_tag and length_tag) }

templates:
    imports: from gnuradio import ordept
    make: |-
        ordept.product_decoder_fb(
            ${code}, output='${output}', status=${status}, iterations=${iterations},
            align_tag=${align_tag}, length_tag=${length_tag}, **${options})

documentation: |-
    Decodes the rows and columns of each frame in turn, until all of them check.

    It needs true LLRs, positive for bit 1, such as ORDEPT Demapper gives.

    Product Code: the ID of an ORDEPT Product Code variable, or a name in quotes.
    Max Iterations: most frames need two or three; only the hardest use more.
    Other Options: a dictionary such as {'max_queries': 4096}. The defaults need no tuning.
    Status Port: one byte a frame; 0 is CLEAN, 1 CORRECTED, 2 FAILED (the output is then the last \
    estimate of each bit).

    Align Tag, Length Tag: as for ORDEPT Decoder, with frames for words.

file_format: 1
