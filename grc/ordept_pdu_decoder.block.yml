# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_pdu_decoder
label: ORDEPT PDU Decoder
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
-   id: packed
    label: Packed
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: confidence
    label: Confidence (true LLRs)
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if confidence else 'part' }
-   id: reject_failed
    label: Reject Failed
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if reject_failed else 'part' }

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
- ${ threshold == 'auto' or threshold >= 0 }
- ${ not tuned or algorithm in ('ordept', 'ordept-sogrand') }
- ${ max_candidates is None or max_candidates >= 1 }
- ${ max_queries is None or max_queries >= 1 }
- ${ 0 <= flips <= 24 }
- ${ 0 <= theta <= 1 }
- ${ 0 <= min_confidence <= 1 }
- ${ 0 <= max_false_accept <= 1 }
- ${ not confidence or algorithm.startswith('ordept') }

templates:
    imports: from gnuradio import ordept
    make: |-
        ordept.pdu_decoder(
            ${code}, '${algorithm}',
            packed=${packed}, confidence=${confidence}, reject_failed=${reject_failed},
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
            positive_bit=${positive_bit})
    callbacks:
    - ${ 'set_ebn0(%s)' % ebn0 if tuned() else '' }
    - ${ 'set_threshold(%s)' % threshold if algorithm == 'ordept' and not tuned() else '' }
    - ${ 'set_max_candidates(%s)' % max_candidates if algorithm not in ('ordept-ml', 'chase2', 'gcd') and not tuned() else '' }
    - ${ 'set_max_queries(%s)' % max_queries if algorithm != 'chase2' else '' }
    - ${ 'set_option("flips", %s)' % flips if algorithm == 'chase2' else '' }
    - ${ 'set_option("theta", %s)' % theta if algorithm == 'ordept-sogrand' and not tuned() else '' }
    - ${ 'set_parity_skip(%s)' % parity_skip if algorithm not in ('ordept-ml', 'chase2', 'gcd') and not tuned() else '' }
    - ${ 'set_min_confidence(%s)' % min_confidence if algorithm.startswith('ordept') else '' }
    - ${ 'set_max_false_accept(%s)' % max_false_accept if algorithm.startswith('ordept') else '' }

documentation: |-
    Soft-decodes PDUs of any whole number of words, given as floats or signed bytes. A malformed \
    PDU is logged and passed unchanged to the fail port, and the next one is served.

    The metadata is kept, and gains 'status' (0 CLEAN, 1 CORRECTED, 2 FAILED) and \
    'corrected_bits', with one element a word, and the count 'failed_words'.

    A positive soft value means bit 1, as everywhere in GNU Radio. With the wrong sign many codes \
    give valid, complemented words and report no failure. NaN is an erasure.

    Packed: the output holds eight bits a byte, and the input may be padded to a multiple of eight \
    values.
    Confidence: adds 'confidence', the probability that each word is right. Needs true LLRs and an \
    ORDEPT algorithm. True LLRs come from ORDEPT Demapper; GNU Radio's own soft decoder does not \
    give them.
    Reject Failed: a packet with a FAILED word goes to the fail port.

    Code: the ID of an ORDEPT Code variable, or a name in quotes.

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
