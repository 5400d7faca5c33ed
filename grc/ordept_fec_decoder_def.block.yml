# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_ordept_decoder_def
label: ORDEPT Decoder Definition
category: '[ORDEPT]'
flags: [show_id, python]

parameters:
-   id: value
    label: Value
    dtype: raw
    default: 'None'
    hide: all
-   id: code
    label: Code
    dtype: raw
    default: code
-   id: algorithm
    label: Algorithm
    dtype: enum
    default: ordept
    options: [ordept, ordept-ml, ordept-sogrand, orbgrand, chase2, gcd]
    option_labels: [ORDEPT, ORDEPT (maximum likelihood), ORDEPT (SOGRAND stop), ORBGRAND, Chase-II, GCD]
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
-   id: flips
    label: Flips
    category: Search
    dtype: int
    default: '6'
    hide: ${ 'none' if algorithm == 'chase2' else 'all' }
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
-   id: ndim
    label: Parallelism
    dtype: enum
    default: '0'
    options: ['0', '1', '2']
-   id: dim1
    label: Dimension 1
    dtype: int
    default: '1'
    hide: ${ 'none' if int(ndim) >= 1 else 'all' }
-   id: dim2
    label: Dimension 2
    dtype: int
    default: '1'
    hide: ${ 'none' if int(ndim) >= 2 else 'all' }

value: ${ ordept.fec_decoder.make(code, algorithm) }

asserts:
- ${ isinstance(code, ordept.Code) or ordept.Code(code).n > 0 }
- ${ threshold == 'auto' or threshold >= 0 }
- ${ not tuned or algorithm in ('ordept', 'ordept-sogrand') }
- ${ max_candidates is None or max_candidates >= 1 }
- ${ max_queries is None or max_queries >= 1 }
- ${ 0 <= flips <= 24 }
- ${ 0 <= theta <= 1 }
- ${ 0 <= min_confidence <= 1 }
- ${ 0 <= max_false_accept <= 1 }
- ${ dim1 >= 1 and dim2 >= 1 }

templates:
    imports: from gnuradio import ordept
    var_make: |-
        self.${id} = ${id} = ${'[' * int(ndim)}ordept.fec_decoder.make(
            ${code}, '${algorithm}',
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
        % if algorithm == 'chase2':
            flips=${flips},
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
            positive_bit=${positive_bit})\
        ${' for _ in range(%s)]' % dim2 if ndim == '2' else ''}\
        ${' for _ in range(%s)]' % dim1 if ndim != '0' else ''}

documentation: |-
    A decoder object for gr-fec's streaming, threaded, tagged and async decoders and its BER curve \
    generator. It takes floats; a positive value means bit 1. Leave their puncture pattern at \
    '11', and use ORDEPT Depuncture instead.

    Code: the ID of an ORDEPT Code variable, or a name in quotes.

    Parallelism: 0 makes one object, 1 a list (for threads, or one for each point of BER Curve \
    Gen.), 2 a list of lists. Give each FEC block a definition of its own.

    A packet may hold any whole number of words, below the MTU. gr-fec's packed async blocks drop \
    bits past the last whole byte, and its async blocks stop for good at a malformed PDU; the \
    ORDEPT PDU blocks do neither.

    Algorithm: ORDEPT is the fastest. Its maximum-likelihood form has nothing to tune and the \
    lowest error rate.
    Threshold: accept the first candidate whose flipped bits weigh less than this. 'auto' works at \
    any scale; a number needs true LLRs.
    Max Candidates, Max Queries: limits on the search for one word. Leave them empty for the \
    algorithm's defaults.
    Tuned File, Eb/N0: take the threshold or theta, and the limits, from a file of 'gr_ordept \
    tune'. Needs true LLRs.
    Min Confidence: a less likely word is FAILED. Needs true LLRs; 0 is off.
    Max False Accept: the largest share of pure-noise words that may come out CORRECTED; 0 is off.

file_format: 1
