// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/repeats.h"

#include <algorithm>
#include <stdexcept>

namespace gr::ordept {

void add_to_each(const std::vector<uint8_t>& bits, std::size_t words, uint8_t* bytes)
{
    for (std::size_t word = 0; word < words; ++word, bytes += bits.size()) {
        std::transform(bits.begin(), bits.end(), bytes, bytes, std::bit_xor<>());
    }
}

Code::Code(std::shared_ptr<const CodeTables> tables) : d_tables(std::move(tables)) {}
Code::Code(std::shared_ptr<const Repeats> repeats) : d_repeats(std::move(repeats)) {}

int Code::n() const { return d_repeats ? static_cast<int>(d_repeats->groups.n()) : d_tables->n; }
int Code::k() const { return d_repeats ? d_repeats->shorter->k() : d_tables->k; }
int Code::merged_length() const { return d_repeats ? d_repeats->shorter->n() : n(); }
const std::string& Code::name() const { return d_repeats ? d_repeats->name : d_tables->name; }
int Code::distance() const { return (d_repeats ? d_repeats->distance : d_tables->distance).bound; }

bool Code::distance_is_exact() const
{
    return (d_repeats ? d_repeats->distance : d_tables->distance).exact;
}

bool Code::is_even() const
{
    return d_repeats ? d_repeats->is_even : d_tables->syndromes.parity_bit() != 0;
}

const std::vector<uint8_t>& Code::offset() const
{
    return d_repeats ? d_repeats->offset : d_tables->offset;
}

const std::vector<int>& Code::message_positions() const
{
    return d_repeats ? d_repeats->message_positions : d_tables->messages.positions();
}

const CodeTables& Code::unmerged_tables() const
{
    if (n() - k() > max_redundancy) {
        throw std::invalid_argument(
            name() + " has n-k = " + std::to_string(n() - k()) + ", past the limit of " +
            std::to_string(max_redundancy) +
            "; it fits only a block decoder, which merges its repeated positions");
    }
    const auto build = [&] {
        return from_generator(generator(), { name(), distance(), offset() });
    };
    return *d_repeats->unmerged.get(build)->d_tables;
}

BitMatrix Code::parity_check() const
{
    if (d_repeats) {
        return d_repeats->parity_check();
    }
    const std::size_t length = n();
    BitMatrix h{ d_tables->checks.size(), length, {} };
    h.bits.resize(h.rows * length);
    for (std::size_t row = 0; row < h.rows; ++row) {
        kernels::bit_kernels().unpack(
            d_tables->checks[row].limbs().data(), 0, 1, length, &h.bits[row * length]);
    }
    return h;
}

BitMatrix Code::generator() const
{
    if (d_repeats) {
        return d_repeats->generator();
    }
    BitMatrix g{ static_cast<std::size_t>(k()), static_cast<std::size_t>(n()), {} };
    g.bits.resize(g.rows * g.columns);
    std::vector<uint8_t> unit(g.rows);
    for (std::size_t row = 0; row < g.rows; ++row) {
        unit[row] = 1;
        d_tables->messages.encode(unit.data(), 1, &g.bits[row * g.columns]);
        unit[row] = 0;
    }
    return g;
}

void Code::encode(const uint8_t* messages, std::size_t words, uint8_t* codewords) const
{
    if (d_repeats) {
        return d_repeats->encode(messages, words, codewords);
    }
    d_tables->messages.encode(messages, words, codewords);
    if (d_tables->has_offset) {
        add_to_each(d_tables->offset, words, codewords);
    }
}

void Code::extract_messages(const uint8_t* codewords, std::size_t words, uint8_t* messages) const
{
    if (d_repeats) {
        return d_repeats->extract_messages(codewords, words, messages);
    }
    constexpr std::size_t batch = 64;
    const auto& kernels = kernels::bit_kernels();
    std::vector<uint64_t> packed(batch * limbs_for(n()));
    std::vector<uint64_t> scratch(batch * d_tables->messages.scratch_limbs());
    for (std::size_t first = 0; first < words; first += batch) {
        const std::size_t count = std::min(batch, words - first);
        kernels.pack(codewords + first * n(), count, n(), packed.data());
        d_tables->extract_messages(
            kernels, packed.data(), count, scratch.data(), messages + first * k());
    }
}

void CodeTables::extract_messages(const kernels::BitKernels& kernels,
                                  const uint64_t* codewords,
                                  std::size_t words,
                                  uint64_t* scratch,
                                  uint8_t* out) const
{
    messages.extract(kernels, codewords, words, scratch, out);
    if (!offset_message.empty()) {
        add_to_each(offset_message, words, out);
    }
}

} // namespace gr::ordept
