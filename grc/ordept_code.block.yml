# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_ordept_code
label: ORDEPT Code
category: '[ORDEPT]'
flags: [show_id, python]

parameters:
-   id: value
    label: Value
    dtype: raw
    default: 'None'
    hide: all
-   id: name
    label: Name or File
    dtype: string
    default: ebch(32,21)

value: ${ ordept.Code(name) }

asserts:
- ${ len(name) > 0 }

templates:
    imports: from gnuradio import ordept
    var_make: self.${id} = ${id} = ordept.Code(${name})

documentation: |-
    A binary block code for the ORDEPT blocks. Other fields can use its length and message length, \
    as code.n and code.k.

    Name or File: bch(n,k), ebch(n,k), hamming(n,k), golay(23,12), golay(24,12), qr(n,k), \
    rm(r,m), polar(n,k), capolar(n,k), nr(32,k), cyclic(n,k,poly), crc(n,k,poly), rs(n,k), \
    rs(n,k,poly,first_root,step), ccsds_rs(n,k), pocsag, or the path of a matrix file.

    In a Reed-Solomon name, n and k count symbols. But code.n and code.k always count bits, and \
    so do the blocks.

    In bits, n may be up to 16384, and n-k up to 512.

file_format: 1
