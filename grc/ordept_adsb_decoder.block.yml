# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_adsb_decoder
label: ORDEPT ADS-B Decoder
category: '[ORDEPT]/Receivers'
flags: [python]

parameters:
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
-   id: all_formats
    label: Formats
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [Extended Squitters, All]
-   id: max_false_accept
    label: Max False Accept
    dtype: real
    default: 1e-3
    # No correction can meet a bound as small as No Repair's.
    options: ['1e-3', '1e-300', '0']
    option_labels: ['1e-3', No Repair, No Bound]
-   id: print_frames
    label: Print Frames
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']

inputs:
-   domain: stream
    dtype: complex

outputs:
-   domain: message
    id: frames
    optional: true

asserts:
- ${ 2e6 <= sample_rate <= 200e6 }
- ${ 0 <= max_false_accept <= 1 }

templates:
    imports: from gnuradio.ordept import receivers
    make: receivers.adsb_decoder(${sample_rate}, ${all_formats}, ${print_frames}, max_false_accept=${max_false_accept})

documentation: |-
    A whole Mode S receiver for IQ sampled at 2 MHz or more: ORDEPT ADS-B Demod, ORDEPT CRC Repair and ORDEPT ADS-B Frames in one faster block.

    Each transmission leaves once, as a PDU of bytes with "time" and "corrected_bits". Frames are printed as dump1090 --raw prints them.

    Formats: All adds DF11, and DF0, 4, 5, 16, 20 and 21 from aircraft that were heard in the last minute.
    Max False Accept: the share of noise candidates that may be repaired into a frame. No Repair passes only what came without an error, and No Bound (or 0) takes any repair that is found. Whatever the choice, a repaired frame from a new address must meet 1e-6.

file_format: 1
