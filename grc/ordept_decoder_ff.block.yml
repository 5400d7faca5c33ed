# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_decoder_ff
label: ORDEPT Soft-Output Decoder
category: '[ORDEPT]'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: code
-   id: algorithm
    label: Algorithm
    dtype: enum
    default: ordept
    options: [ordept, ordept-ml, ordept-sogrand]
    option_labels: [ORDEPT, ORDEPT (maximum likelihood), ORDEPT (SOGRAND stop)]
-   id: threshold
    label: Threshold
    dtype: raw
    default: "'auto'"
    hide: ${ 'none' if algorithm == 'ordept' and not tuned else 'all' }
-   id: max_candidates
    label: Max Candidates
    dtype: raw
    default: ''
    hide: ${ 'all' if algorithm in ('ordept-ml', 'chase2', 'gcd') or tuned else 'part' }
-   id: max_queries
    label: Max Queries
    dtype: raw
    default: ''
    hide: ${ 'all' if algorithm == 'chase2' else 'part' }
-   id: tuned
    label: Tuned File
    category: Search
    dtype: file_open
    default: ''
    hide: ${ 'none' if tuned else 'part' if algorithm in ('ordept', 'ordept-sogrand') else 'all' }
-   id: ebn0
    label: Eb/N0 (dB)
    category: Search
    dtype: real
    default: '5.0'
    hide: ${ 'none' if tuned else 'all' }
-   id: theta
    label: Theta
    category: Search
    dtype: real
    default: '1e-3'
    hide: ${ 'none' if algorithm == 'ordept-sogrand' and not tuned else 'all' }
-   id: parity_skip
    label: Parity Skip
    category: Search
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'all' if algorithm in ('ordept-ml', 'chase2', 'gcd') or tuned else 'part' }
-   id: min_confidence
    label: Min Confidence (true LLRs)
    category: Search
    dtype: real
    default: '0'
    hide: ${ 'part' if algorithm.startswith('ordept') else 'all' }
-   id: max_false_accept
    label: Max False Accept
    category: Search
    dtype: real
    default: '0'
    hide: ${ 'part' if algorithm.startswith('ordept') else 'all' }
-   id: positive_bit
    label: Positive Value Means
    category: Search
    dtype: enum
    default: '1'
    options: ['1', '0']
    option_labels: [Bit 1 (GNU Radio), Bit 0 (most papers)]
    hide: ${ 'part' if positive_bit == '1' else 'none' }
-   id: output
    label: Output (true LLRs in)
    dtype: enum
    default: posterior
    options: [posterior, extrinsic]
    option_labels: [Posterior, Extrinsic]
-   id: status
    label: Status Port
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'all' if confidence else 'part' }
-   id: confidence
    label: Confidence Port (true LLRs)
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if confidence else 'part' }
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
    dtype: float

outputs:
-   label: out
    domain: stream
    dtype: float
# Companion numbers hidden ports too, so confidence cannot be shown without status.
-   label: status
    domain: stream
    dtype: byte
    hide: ${ not (status or confidence) }
-   label: confidence
    domain: stream
    dtype: float
    hide: ${ not confidence }

asserts:
- ${ isinstance(code, ordept.Code) or ordept.Code(code).n > 0 }
- ${ threshold == 'auto' or threshold >= 0 }
- ${ not tuned or algorithm in ('ordept', 'ordept-sogrand') }
- ${ max_candidates is None or max_candidates >= 1 }
- ${ max_queries is None or max_queries >= 1 }
- ${ 0 <= theta <= 1 }
- ${ 0 <= min_confidence <= 1 }
- ${ 0 <= max_false_accept <= 1 }
- ${ not (align_tag and length_tag) }

templates:
    imports: from gnuradio import ordept
    make: |-
        ordept.decoder_ff(
            ${code}, '${algorithm}', output='${output}',
            status=${status() or confidence()}, confidence=${confidence},
            align_tag=${align_tag}, length_tag=${length_tag},
        % if tuned():
            tuned=${tuned}, ebn0=${ebn0},
        % endif
        % if algorithm == 'ordept' and not tuned():
            threshold=${threshold},
        % endif
        % if max_candidates and algorithm not in ('ordept-ml', 'chase2', 'gcd') and not tuned():
            max_candidates=${max_candidates},
        % endif
        % if max_queries and algorithm != 'chase2':
            max_queries=${max_queries},
        % endif
        % if algorithm == 'ordept-sogrand' and not tuned():
            theta=${theta},
        % endif
        % if algorithm not in ('ordept-ml', 'chase2', 'gcd') and not tuned():
            parity_skip=${parity_skip},
        % endif
        % if algorithm.startswith('ordept') and min_confidence != '0':
            min_confidence=${min_confidence},
        % endif
        % if algorithm.startswith('ordept') and max_false_accept != '0':
            max_false_accept=${max_false_accept},
        % endif
            positive_bit=${positive_bit})
    callbacks:
    - ${ 'set_ebn0(%s)' % ebn0 if tuned() else '' }
    - ${ 'set_threshold(%s)' % threshold if algorithm == 'ordept' and not tuned() else '' }
    - ${ 'set_max_candidates(%s)' % max_candidates if algorithm not in ('ordept-ml', 'chase2', 'gcd') and not tuned() else '' }
    - ${ 'set_max_queries(%s)' % max_queries if algorithm != 'chase2' else '' }
    - ${ 'set_option("theta", %s)' % theta if algorithm == 'ordept-sogrand' and not tuned() else '' }
    - ${ 'set_parity_skip(%s)' % parity_skip if algorithm not in ('ordept-ml', 'chase2', 'gcd') and not tuned() else '' }
    - ${ 'set_min_confidence(%s)' % min_confidence if algorithm.startswith('ordept') else '' }
    - ${ 'set_max_false_accept(%s)' % max_false_accept if algorithm.startswith('ordept') else '' }

documentation: |-
    Soft in, soft out: n LLRs in and n LLRs out for each word. The input must be true LLRs. True \
    LLRs come from ORDEPT Demapper; GNU Radio's own soft decoder does not give them.

    Output: the posterior LLR of each code bit, or the extrinsic one (the posterior less the \
    input), which is what another decoder wants.

    The other fields are those of ORDEPT Decoder. A positive value means bit 1.

    Status Port: one byte a word; 0 is CLEAN, 1 CORRECTED, 2 FAILED (the output is then the hard \
    decision).
    Confidence Port: one float a word, the probability that the word is right. Needs true LLRs and \
    an ORDEPT algorithm, and shows the status port too.

file_format: 1
