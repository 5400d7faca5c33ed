# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_hdlc_deframer
label: ORDEPT HDLC Deframer
category: '[ORDEPT]/Packets'
flags: [python]

parameters:
-   id: g3ruh
    label: G3RUH Scrambler
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: nrzi
    label: NRZI
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: differential
    label: Coherent MSK
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: min_length
    label: Min Length (bytes)
    dtype: int
    default: '15'
    hide: part
-   id: max_length
    label: Max Length (bytes)
    dtype: int
    default: '10000'
    hide: part
-   id: check_callsigns
    label: Check Callsigns
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: max_false_accept
    label: Max False Accept
    dtype: real
    default: '0.01'
    options: ['0.01', '0', '1']
    option_labels: ['0.01', No Repair, No Bound]
-   id: llr_scale
    label: LLR Scale
    dtype: raw
    default: "'auto'"
    hide: part

inputs:
-   domain: stream
    dtype: float

outputs:
-   domain: message
    id: out
    optional: true

asserts:
- ${ 1 <= min_length <= max_length <= 65536 }
- ${ 0 <= max_false_accept <= 1 }
- ${ llr_scale == 'auto' or llr_scale > 0 }

templates:
    imports: from gnuradio import ordept
    make: |-
        ordept.hdlc_deframer(
            g3ruh=${g3ruh}, nrzi=${nrzi}, differential=${differential},
            min_length=${min_length}, max_length=${max_length}, check_callsigns=${check_callsigns},
            max_false_accept=${max_false_accept}, llr_scale=${llr_scale})

documentation: |-
    Finds HDLC frames, such as AX.25's and AIS's, and repairs those with a few wrong symbols. It stands for the slicer, the NRZI decoder, the descrambler and the deframer, or for gr-satellites' AX.25 Deframer.

    in: soft channel symbols at any scale, one float for each, straight from the clock recovery.
    out: the frames without their FCS. The metadata has "corrected_bits", "false_accept", "snr" and "offset".

    G3RUH Scrambler: on for AX.25 at 4800 and 9600 baud.
    Coherent MSK: undoes one more differential coding, which a coherent MSK or GMSK demodulator leaves.
    Check Callsigns: drops frames that do not begin with two regular callsigns. Some satellites send such frames.
    Max False Accept: the bound on repair, as for ORDEPT CRC Repair. No Repair (or 0) passes only what came without an error, and No Bound (or 1) takes any repair that is found.
    LLR Scale: 'auto' takes symbols at any scale, with clicks and steps in level. A number turns them into LLRs: give 1 for true LLRs in fast fading.

file_format: 1
