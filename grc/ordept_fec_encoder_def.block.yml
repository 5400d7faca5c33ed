# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_ordept_encoder_def
label: ORDEPT Encoder Definition
category: '[ORDEPT]/Block Codes'
flags: [show_id, python]

parameters:
-   id: value
    label: Value
    dtype: raw
    default: 'None'
    hide: all
-   id: code
    label: Code
    dtype: raw
    default: code
-   id: ndim
    label: Parallelism
    dtype: enum
    default: '0'
    options: ['0', '1', '2']
-   id: dim1
    label: Dimension 1
    dtype: int
    default: '1'
    hide: ${ 'none' if int(ndim) >= 1 else 'all' }
-   id: dim2
    label: Dimension 2
    dtype: int
    default: '1'
    hide: ${ 'none' if int(ndim) >= 2 else 'all' }

value: ${ ordept.fec_encoder.make(code) }

asserts:
- ${ isinstance(code, ordept.Code) or ordept.Code(code).n > 0 }
- ${ dim1 >= 1 and dim2 >= 1 }

templates:
    imports: from gnuradio import ordept
    var_make: |-
        self.${id} = ${id} = ${'[' * int(ndim)}ordept.fec_encoder.make(${code})\
        ${' for _ in range(%s)]' % dim2 if ndim == '2' else ''}\
        ${' for _ in range(%s)]' % dim1 if ndim != '0' else ''}

documentation: |-
    An encoder object for gr-fec's streaming, threaded, tagged and async encoders and its BER \
    curve generator. Leave their puncture pattern at '11'.

    Code: the ID of an ORDEPT Code variable, or a name in quotes.

    Parallelism: 0 makes one object, 1 a list (for threads, or one for each point of BER Curve \
    Gen.), 2 a list of lists. Give each FEC block a definition of its own.

    A packet may hold any whole number of words, below the MTU. gr-fec's packed async blocks drop \
    bits past the last whole byte, and its async blocks stop for good at a malformed PDU; the \
    ORDEPT PDU blocks do neither.

file_format: 1
