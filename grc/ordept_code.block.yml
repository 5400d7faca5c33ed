# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_ordept_code
label: ORDEPT Code
category: '[ORDEPT]/Block Codes'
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

    Name or File: a family's member such as ebch(32,21), rs(255,223) or pac(128,64); a standard's \
    code such as ft8, rds(A) or pdcch(216,40); an operation such as punctured(golay(24,12),0-3); \
    or the path of a matrix file. The command "gr_ordept info" lists all the names.

    In a Reed-Solomon name, n and k count symbols. But code.n and code.k always count bits, and \
    so do the blocks.

    In bits, n may be up to 16384, and n-k up to 512.

file_format: 1
