# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_adsb_demod
label: ORDEPT ADS-B Demod
category: '[ORDEPT]/Receivers'
flags: [python]

parameters:
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: samp_rate

inputs:
-   domain: stream
    dtype: complex

outputs:
-   domain: message
    id: candidates

asserts:
- ${ sample_rate >= 2e6 }

templates:
    imports: from gnuradio.ordept import receivers
    make: receivers.adsb_demod(${sample_rate})

documentation: |-
    Finds what may be Mode S extended squitters in IQ sampled at 2 MHz or more.

    Each candidate leaves as a PDU of 112 soft bits, with its "time" in seconds. Many are noise, and one transmission may give two. ORDEPT ADS-B Decoder is the whole receiver in one block. Feed them to ORDEPT CRC Repair set to CRC-24/MODE-S, and that to ORDEPT ADS-B Frames.

file_format: 1
