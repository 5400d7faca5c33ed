# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_pocsag_sync
label: ORDEPT POCSAG Sync
category: '[ORDEPT]/Receivers'
flags: [python]

parameters:
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
-   id: baud_rates
    label: Baud Rates
    dtype: int_vector
    default: '[512, 1200, 2400]'
-   id: envelope
    label: Envelope Input
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']

inputs:
-   label: audio
    domain: stream
    dtype: float
-   label: envelope
    domain: stream
    dtype: float
    hide: ${ not envelope }

outputs:
-   label: llr
    domain: stream
    dtype: float

asserts:
- ${ len(baud_rates) > 0 and set(baud_rates) <= {512, 1200, 2400} }
- ${ 2 * min(baud_rates) <= sample_rate <= 4e6 }

templates:
    imports: from gnuradio.ordept import receivers
    make: receivers.pocsag_sync(${sample_rate}, ${baud_rates}, envelope=${envelope})

documentation: |-
    Finds POCSAG batches in FM discriminator audio, at any level, DC offset and polarity, and recovers their timing.

    Each batch leaves as 512 true LLRs, tagged "pocsag_batch". Feed them to an ORDEPT decoder for the code "pocsag", and to ORDEPT POCSAG Pages.

    Envelope Input: takes both outputs of ORDEPT FM Channel. That hears weaker signals, tells fades from data, and gives each page its tuning error.

file_format: 1
