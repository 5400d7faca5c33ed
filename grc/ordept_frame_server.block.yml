# SPDX-License-Identifier: GPL-3.0-or-later
id: ordept_frame_server
label: ORDEPT Frame Server
category: '[ORDEPT]/Receivers'
flags: [python]

parameters:
-   id: stream
    label: Stream
    dtype: enum
    default: kiss
    options: [kiss, nmea, beast, json]
    option_labels: ['KISS (AX.25, AX100)', NMEA (AIS), Beast (ADS-B), JSON Lines (POCSAG)]
-   id: serve
    label: Serve TCP on
    dtype: string
    default: '8001'
-   id: udp
    label: Send UDP to
    dtype: string
    default: ''
    hide: ${ 'none' if udp else 'part' }

inputs:
-   domain: message
    id: in

asserts:
- ${ bool(serve or udp) }

templates:
    imports: from gnuradio.ordept import receivers
    make: receivers.frame_server('${stream}', serve=${serve}, udp=str(${udp}).replace(',', ' ').split())

documentation: |-
    Sends a deframer's PDUs to other programs, as gr_ordept receive does with --serve and --udp.

    Stream: KISS takes any PDU of bytes. NMEA takes those of ORDEPT AIS Deframer, and JSON Lines those of ORDEPT POCSAG Pages. Beast takes Mode S frames with their CRC, from ORDEPT ADS-B Decoder or ADS-B Frames. A PDU that does not suit the stream is dropped with a warning.
    Serve TCP on: PORT for clients on this computer, HOST:PORT for others, or empty for none.
    Send UDP to: addresses of the same form, with commas between them. Each frame is one datagram.

    A client that falls 1 MiB behind misses whole frames, and what clients send is ignored. They stay connected when the flowgraph is locked or run again.

file_format: 1
