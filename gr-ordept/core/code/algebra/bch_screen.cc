// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/algebra/bch_screen.h"

#include "core/code/algebra/galois_field.h"

namespace gr::ordept {
namespace {

//! Appends the maps of `count` bits, a multiple of four, given what each bit maps to.
template <typename Image>
void append_nibble_maps(std::size_t count, Image image_of, std::vector<kernels::NibbleMap>& maps)
{
    for (std::size_t first = 0; first < count; first += 4) {
        kernels::NibbleMap& map = maps.emplace_back();
        for (std::size_t bits = 1; bits < map.size(); ++bits) {
            map[bits] = map[bits & (bits - 1)] ^ image_of(first + lowest_bit(bits));
        }
    }
}

} // namespace

bool BchScreen::suits(const CodeTables& code)
{
    return code.bch && code.bch->field_polynomial < 512 &&
           code.bch->t <= int{ kernels::ScreenedCode::largest_t };
}

BchScreen::BchScreen(const CodeTables& code)
{
    const BchTraits traits = code.bch.value_or(BchTraits{});
    const GaloisField field(traits.field_polynomial);
    const std::size_t order = field.order();
    const std::size_t length = code.n - (traits.extended ? 1 : 0);
    d_sizes.t = traits.t;
    d_sizes.bytes = (length + 7) / 8;
    d_sizes.length = length;
    d_sizes.highest_bit = static_cast<uint8_t>((order + 1) / 2);
    d_sizes.polynomial = static_cast<uint8_t>(traits.field_polynomial);

    // As in BchDecoder, the bit at position p is the term x^(length - 1 - p).
    for (std::size_t j = 1; j < 2 * d_sizes.t; j += 2) {
        const auto value = [&](std::size_t position) {
            return position < length ? field.power(j * (length - 1 - position) % order) : 0;
        };
        append_nibble_maps(8 * d_sizes.bytes, value, d_sums);
    }
    for (std::size_t element = 0; element <= order; ++element) {
        const auto product = [&](std::size_t bit) {
            return (order >> bit) != 0 ? field.power(field.log(element) + bit) : 0;
        };
        append_nibble_maps(8, product, d_products);
    }
    for (std::size_t exponent = 0; exponent < length; ++exponent) {
        for (std::size_t j = 1; j <= d_sizes.t; ++j) {
            d_root_powers.push_back(field.power(j * (order - exponent) % order));
        }
    }
}

kernels::ScreenedCode BchScreen::for_kernel() const
{
    kernels::ScreenedCode code = d_sizes;
    code.sums = d_sums.data();
    code.products = d_products.data();
    code.root_powers = d_root_powers.data();
    return code;
}

} // namespace gr::ordept
