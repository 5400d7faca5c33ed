# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_numba_decoder_fb
label: ORDEPT Decoder (Python)
category: '[ORDEPT]'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: code
-   id: threshold
    label: Threshold
    dtype: raw
    default: "'auto'"
-   id: max_candidates
    label: Max Candidates
    dtype: int
    default: '8'
    hide: part
-   id: max_queries
    label: Max Queries
    dtype: int
    default: '4096'
    hide: part
-   id: parity_skip
    label: Parity Skip
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: positive_bit
    label: Positive Value Means
    dtype: enum
    default: '1'
    options: ['1', '0']
    option_labels: [Bit 1 (GNU Radio), Bit 0 (most papers)]
    hide: ${ 'part' if positive_bit == '1' else 'none' }
-   id: output
    label: Output
    dtype: enum
    default: message
    options: [message, codeword]
    option_labels: [Message, Codeword]
-   id: status
    label: Status Port
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part

inputs:
-   domain: stream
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
- ${ isinstance(code, ordept.Code) or ordept.Code(code).n > 0 }
- ${ threshold == 'auto' or threshold >= 0 }
- ${ max_candidates >= 1 }
- ${ max_queries >= 1 }

templates:
    imports: from gnuradio import ordept
    make: |-
        ordept.numba_decoder_fb(
            ${code}, output='${output}', status=${status}, threshold=${threshold},
            max_candidates=${max_candidates}, max_queries=${max_queries},
            parity_skip=${parity_skip}, positive_bit=${positive_bit})
    callbacks:
    - set_threshold(${threshold})
    - set_options(max_candidates=${max_candidates})
    - set_options(max_queries=${max_queries})
    - set_options(parity_skip=${parity_skip})

documentation: |-
    ORDEPT with thresholding, written in Python and numba to be read and modified: see \
    gnuradio/ordept/reference/search.py. It gives the words of ORDEPT Decoder, more slowly, and \
    takes a few seconds to compile before the flowgraph starts.

    n soft values in, k message bits or n codeword bits out, one bit a byte. A positive soft value \
    means bit 1, and NaN is an erasure. Tags move with their word.

    Code: the ID of an ORDEPT Code variable, or a name in quotes.
    Threshold: accept the first candidate whose flipped bits weigh less than this. 'auto' works at \
    any scale; a number needs true LLRs.
    Max Candidates, Max Queries: limits on the search for one word.
    Parity Skip: where all codewords have even weight, skip the patterns that cannot be completed.
    Status Port: one byte a word; 0 is CLEAN, 1 CORRECTED, 2 FAILED (the output is then the hard \
    decision).

file_format: 1
