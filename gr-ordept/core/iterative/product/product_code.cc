// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/product.h>

#include "core/code/code_tables.h"
#include "core/support/transpose.h"

#include <stdexcept>

namespace gr::ordept {
namespace {

struct Shape {
    std::size_t rows;
    std::size_t columns;
};

using Conversion = void (Code::*)(const uint8_t*, std::size_t, uint8_t*) const;

void convert_frames(const ProductCode& product,
                    Conversion convert,
                    const uint8_t* in,
                    Shape from,
                    std::size_t frames,
                    uint8_t* out,
                    Shape to)
{
    std::vector<uint8_t> first(product.n());
    std::vector<uint8_t> second(product.n());
    for (std::size_t frame = 0; frame < frames; ++frame) {
        ((*product.row_code()).*
         convert)(in + frame * from.rows * from.columns, from.rows, first.data());
        transpose(first.data(), from.rows, to.columns, second.data());
        ((*product.column_code()).*convert)(second.data(), to.columns, first.data());
        transpose(first.data(), to.columns, to.rows, out + frame * to.rows * to.columns);
    }
}

Shape message_shape(const ProductCode& product)
{
    return { static_cast<std::size_t>(product.column_code()->k()),
             static_cast<std::size_t>(product.row_code()->k()) };
}

Shape frame_shape(const ProductCode& product)
{
    return { static_cast<std::size_t>(product.column_code()->n()),
             static_cast<std::size_t>(product.row_code()->n()) };
}

} // namespace

ProductCode::ProductCode(const Code::sptr& row_code, const Code::sptr& column_code)
    : d_row_code(row_code), d_column_code(column_code ? column_code : row_code)
{
    if (!d_row_code) {
        throw std::invalid_argument("a product code needs a row code");
    }
    // Components are decoded with nothing merged, and this throws if one does not fit that way.
    d_row_code->tables();
    d_column_code->tables();
    if (n() > max_frame_length) {
        throw std::invalid_argument("a frame of " + std::to_string(n()) +
                                    " bits is past the limit of " +
                                    std::to_string(max_frame_length));
    }
}

std::string ProductCode::name() const
{
    const bool is_square = &d_row_code->tables() == &d_column_code->tables();
    return d_row_code->name() + (is_square ? "^2" : "x" + d_column_code->name());
}

void ProductCode::encode(const uint8_t* messages, std::size_t frames, uint8_t* codewords) const
{
    convert_frames(*this,
                   &Code::encode,
                   messages,
                   message_shape(*this),
                   frames,
                   codewords,
                   frame_shape(*this));
}

void ProductCode::extract_messages(const uint8_t* codewords,
                                   std::size_t frames,
                                   uint8_t* messages) const
{
    if (d_row_code->tables().starts_with_message() &&
        d_column_code->tables().starts_with_message()) {
        const Shape message = message_shape(*this);
        for (std::size_t frame = 0; frame < frames; ++frame, codewords += n()) {
            for (std::size_t row = 0; row < message.rows; ++row) {
                messages =
                    std::copy_n(codewords + row * d_row_code->n(), message.columns, messages);
            }
        }
        return;
    }
    convert_frames(*this,
                   &Code::extract_messages,
                   codewords,
                   frame_shape(*this),
                   frames,
                   messages,
                   message_shape(*this));
}

} // namespace gr::ordept
