# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_ordept_product_code
label: ORDEPT Product Code
category: '[ORDEPT]/Product Codes and OFEC'
flags: [show_id, python]

parameters:
-   id: value
    label: Value
    dtype: raw
    default: 'None'
    hide: all
-   id: row_code
    label: Row Code
    dtype: string
    default: ebch(32,26)
-   id: column_code
    label: Column Code
    dtype: string
    default: ''
    hide: ${ 'none' if column_code else 'part' }

value: ${ ordept.ProductCode(row_code, column_code or None) }

asserts:
- ${ len(row_code) > 0 }

templates:
    imports: from gnuradio import ordept
    var_make: self.${id} = ${id} = ordept.ProductCode(${row_code}, ${column_code} or None)

documentation: |-
    A code whose frames are arrays, sent row by row, with a codeword in each row and each column. \
    Other fields can use its frame length and message length, as code.n and code.k.

    Row Code, Column Code: names or files, as for ORDEPT Code. Without a column code, the row code \
    serves as both.

file_format: 1
