# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_demapper
label: ORDEPT Demapper
category: '[ORDEPT]/Link Tools'
flags: [python]

parameters:
-   id: type
    label: Input Type
    dtype: enum
    default: complex
    options: [complex, float]
    option_labels: [Complex, Float]
    option_attributes:
        letter: [c, f]
    hide: part
-   id: constellation
    label: Constellation
    dtype: raw
    default: digital.constellation_bpsk()
-   id: noise_power
    label: Noise Power
    dtype: raw
    default: "'auto'"
-   id: averaging
    label: Averaging (symbols)
    dtype: int
    default: '10000'
    hide: ${ 'part' if noise_power == 'auto' else 'all' }
-   id: pre_diff_code
    label: Undo Pre-Diff Code
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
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
    dtype: float

asserts:
- ${ hasattr(constellation, 'points') }
- ${ noise_power == 'auto' or noise_power > 0 }
- ${ averaging > 0 }

templates:
    imports: |-
        from gnuradio import digital
        from gnuradio import ordept
    make: |-
        ordept.demapper_${type.letter}f(
            ${constellation}, ${noise_power}, averaging=${averaging},
            pre_diff_code=${pre_diff_code}, length_tag=${length_tag})
    callbacks:
    - set_noise_power(${noise_power})

documentation: |-
    Turns the symbols of any constellation into true LLRs, log(P1/P0), highest bit first. A \
    numeric threshold, confidence and soft output all need these.

    Noise Power: the mean squared noise of a sample, for a signal at the constellation's own \
    scale: N0 for complex input, N0/2 for float. 'auto' estimates it, and the signal's amplitude, \
    from the symbols; it starts again when the level jumps.
    Averaging: about how many symbols the estimate remembers.
    Undo Pre-Diff Code: Yes behind Constellation Modulator, which relabels the points of some \
    constellations; No behind Constellation Encoder or Chunks to Symbols. Differential encoding \
    itself is not undone.
    Length Tag: the key of a tagged stream's length tags, to be rewritten.

file_format: 1
