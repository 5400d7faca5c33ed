# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_radio_source
label: ORDEPT Radio Source
category: '[ORDEPT]/Receivers'
flags: [python, throttle]

parameters:
-   id: device
    label: Device
    dtype: string
    default: rtlsdr
-   id: frequency
    label: Frequency (Hz)
    dtype: real
    default: 439.9875e6
-   id: sample_rate
    label: Output Rate (Hz)
    dtype: real
    default: 48e3
-   id: gain
    label: Gain (dB)
    dtype: raw
    default: None
-   id: ppm
    label: Clock Error (ppm)
    dtype: real
    default: '0'
-   id: device_rate
    label: Radio's Rate (Hz)
    dtype: real
    default: '0'
    hide: part
-   id: antenna
    label: Antenna
    dtype: string
    default: ''
    hide: ${ 'none' if antenna else 'part' }
-   id: bias_tee
    label: Bias Tee
    dtype: enum
    default: None
    options: [None, 'False', 'True']
    option_labels: [Unchanged, 'Off', 'On']
    hide: ${ 'none' if str(bias_tee) == 'True' else 'part' }

outputs:
-   domain: stream
    dtype: complex

asserts:
- ${ frequency > 0 and sample_rate > 0 and device_rate >= 0 }

templates:
    imports: from gnuradio.ordept import receivers
    make: |-
        receivers.radio_source(
            ${device}, ${frequency}, ${sample_rate}, ${gain}, ${ppm}, ${device_rate} or None,
            antenna=${antenna} or None, bias_tee=${bias_tee})

documentation: |-
    IQ at the rate that you ask for, centred on the frequency, from any SoapySDR radio. It picks the radio's own rate, tunes beside its DC spike, and ends the stream if the radio stops. Its attribute "error" then says why.

    Device: a driver such as rtlsdr, or arguments such as driver=hackrf,serial=1234.
    Gain: None is one that suits the radio.
    Clock Error: how fast the radio's clock is, as for rtl_fm -p.
    Radio's Rate: 0 is one that it works well at.

    Antenna: the name of one of the radio's inputs, such as RX2. Empty leaves the choice to the radio.

    Bias Tee: powers an amplifier through the antenna's cable. It is an error on a radio that has none.

file_format: 1
