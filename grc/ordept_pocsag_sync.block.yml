# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_pocsag_sync
label: POCSAG Sync
category: '[ORDEPT]'
flags: [python]

parameters:
-   id: sample_rate
    label: Sample rate
    dtype: real
    default: samp_rate
-   id: baud_rates
    label: Baud rates
    dtype: int_vector
    default: '[512, 1200, 2400]'

inputs:
-   label: audio
    domain: stream
    dtype: float

outputs:
-   label: llr
    domain: stream
    dtype: float

asserts:
- ${ len(baud_rates) > 0 and set(baud_rates) <= {512, 1200, 2400} }
- ${ 2 * min(baud_rates) <= sample_rate <= 4e6 }

templates:
    imports: from gnuradio.ordept import receivers
    make: receivers.pocsag_sync(${sample_rate}, ${baud_rates})

documentation: |-
    Finds POCSAG batches in FM discriminator audio, at any level, DC offset and polarity, and recovers their timing.

    Each batch leaves as 512 true LLRs, tagged "pocsag_batch". Feed them to an ORDEPT decoder for the code "pocsag", and to POCSAG Pages.

file_format: 1
