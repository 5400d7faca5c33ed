# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_ais_deframer
label: ORDEPT AIS Deframer
category: '[ORDEPT]/Receivers'
flags: [python]

parameters:
-   id: channel
    label: Channel
    dtype: enum
    default: A
    options: [A, B, C, D]
-   id: max_false_accept
    label: Max False Accept
    dtype: real
    default: '0.01'
    options: ['0.01', '0', '1']
    option_labels: ['0.01', No Repair, No Bound]
-   id: print_frames
    label: Print Sentences
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']

inputs:
-   label: bursts
    domain: stream
    dtype: float

outputs:
-   domain: message
    id: out
    optional: true

asserts:
- ${ 0 <= max_false_accept <= 1 }

templates:
    imports: from gnuradio.ordept import receivers
    make: receivers.ais_deframer('${channel}', ${max_false_accept}, ${print_frames})

documentation: |-
    Reads and repairs the bursts from ORDEPT AIS Demod. Each message leaves once, as a PDU of its bytes with "channel", "time" and "corrected_bits". ORDEPT Frame Server sends those on as NMEA.

    Channel: the letter that the sentences carry.
    Max False Accept: the bound on repair, as for ORDEPT HDLC Deframer.

file_format: 1
