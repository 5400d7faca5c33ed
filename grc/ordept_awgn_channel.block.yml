# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_awgn_channel
label: ORDEPT AWGN Channel
category: '[ORDEPT]/Link Tools'
flags: [python]

parameters:
-   id: type
    label: IO Type
    dtype: enum
    default: complex
    options: [complex, float]
    option_labels: [Complex, Float]
    option_attributes:
        letter: [c, f]
    hide: part
-   id: ebn0
    label: Eb/N0 (dB)
    dtype: real
    default: '5.0'
-   id: rate
    label: Code Rate
    dtype: real
    default: '1.0'
-   id: bits_per_symbol
    label: Bits per Symbol
    dtype: real
    default: '1'
-   id: samples_per_symbol
    label: Samples per Symbol
    dtype: real
    default: '1'
    hide: ${ 'part' if samples_per_symbol == 1 else 'none' }
-   id: signal_power
    label: Signal Power
    dtype: real
    default: '1.0'
    hide: ${ 'part' if signal_power == 1 else 'none' }
-   id: seed
    label: Seed
    dtype: int
    default: '0'
    hide: part

inputs:
-   domain: stream
    dtype: ${ type }

outputs:
-   domain: stream
    dtype: ${ type }

asserts:
- ${ 0 < rate <= 1 }
- ${ bits_per_symbol > 0 }
- ${ samples_per_symbol > 0 }
- ${ signal_power > 0 }
- ${ seed >= 0 }

templates:
    imports: from gnuradio import ordept
    make: |-
        ordept.awgn_channel_${type.letter}${type.letter}(
            ${ebn0}, ${rate}, bits_per_symbol=${bits_per_symbol},
            samples_per_symbol=${samples_per_symbol}, signal_power=${signal_power}, seed=${seed})
    callbacks:
    - set_ebn0(${ebn0})
    - set_rate(${rate})

documentation: |-
    Adds white Gaussian noise for a given Eb/N0. Every sample is drawn afresh, so the tails are \
    true, unlike those of Channel Model and Fast Noise Source. The signal is not delayed.

    Code Rate: k/n, such as code.k / code.n.
    Signal Power: the mean squared magnitude of an input sample. It is not measured. Note that \
    digital.constellation_qpsk() has power 4.
    Seed: the same seed always gives the same noise, so give two channels different seeds.

file_format: 1
