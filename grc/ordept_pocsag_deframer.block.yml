# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_pocsag_deframer
label: ORDEPT POCSAG Deframer
category: '[ORDEPT]/Receivers'
flags: [python]

parameters:
-   id: min_confidence
    label: Min Confidence
    dtype: real
    default: '0.9'
-   id: keep_doubtful
    label: Doubtful Pages
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [Drop, Mark]
-   id: message_type
    label: Message Type
    dtype: enum
    default: auto
    options: [auto, numeric, alpha, skyper]
    option_labels: [Automatic, Numeric, Alphanumeric, Skyper]
    hide: part
-   id: charset
    label: Character Set
    dtype: enum
    default: US
    options: [US, DE, DK, ES, FI, FR, GB, IT, 'NO', PT, SE, SI]
    hide: part
-   id: print_pages
    label: Print Pages
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']

inputs:
-   label: llr
    domain: stream
    dtype: float

outputs:
-   domain: message
    id: pages
    optional: true

asserts:
- ${ 0 <= min_confidence <= 1 }

templates:
    imports: from gnuradio.ordept import receivers
    make: |-
        receivers.pocsag_deframer(
            ${print_pages}, min_confidence=${min_confidence}, keep_doubtful=${keep_doubtful},
            message_type='${message_type}', charset='${charset}')

documentation: |-
    Decodes the batches from ORDEPT POCSAG Sync, and gives pages. It is an ORDEPT decoder and ORDEPT POCSAG Pages in one block, and has the parameters and the PDUs of the latter.

file_format: 1
