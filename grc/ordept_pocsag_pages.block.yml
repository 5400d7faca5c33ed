# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_pocsag_pages
label: ORDEPT POCSAG Pages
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
-   label: codeword
    domain: stream
    dtype: byte
-   label: confidence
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
    make: receivers.pocsag_pages(${min_confidence}, ${keep_doubtful}, '${message_type}', ${print_pages}, charset='${charset}')

documentation: |-
    Assembles POCSAG pages. Connect "llr" to ORDEPT POCSAG Sync, and the other inputs to an ORDEPT decoder that gives codewords and confidence.

    A page leaves as a PDU of its text in UTF-8, with the other fields of gr_ordept receive pocsag --json as metadata. Printed pages have their control characters escaped; the PDU's text does not.

    Min Confidence: a page less likely than this to be right is doubtful.
    Message Type: Automatic reads function 3 as text, and the others as whichever fits.
    Character Set: the national letters that stand in for some of ASCII's punctuation.

file_format: 1
