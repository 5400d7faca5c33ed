# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_adsb_frames
label: ORDEPT ADS-B Frames
category: '[ORDEPT]/Receivers'
flags: [python]

parameters:
-   id: print_frames
    label: Print Frames
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: frames
    optional: true

templates:
    imports: from gnuradio.ordept import receivers
    make: receivers.adsb_frames(${print_frames})

documentation: |-
    Takes the candidates of ORDEPT ADS-B Demod that ORDEPT CRC Repair accepts, and passes on each DF17 or DF18 transmission once.

    A repaired frame from an address not heard in the last minute must meet a false-accept bound of 1e-6. Frames are printed as dump1090 --raw prints them.

file_format: 1
