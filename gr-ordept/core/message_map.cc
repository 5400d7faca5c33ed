// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/message_map.h"

#include <algorithm>

namespace gr::ordept {

SystematicForm::SystematicForm(const uint64_t* columns, int n, const std::vector<int>& preferred)
{
    std::vector<bool> is_parity(n);
    for (const int position : preferred) {
        if (parity_columns.add(columns[position])) {
            parity_positions.push_back(position);
            is_parity[position] = true;
        }
    }
    for (int position = 0; position < n; ++position) {
        if (!is_parity[position]) {
            free_positions.push_back(position);
        }
    }
}

MessageMap::MessageMap(const uint64_t* columns,
                       const SystematicForm& form,
                       std::vector<int> positions)
    : d_n(positions.size() + form.parity_positions.size()), d_k(positions.size()),
      d_positions(std::move(positions)), d_parity_positions(form.parity_positions)
{
    std::vector<uint64_t> parities;
    for (std::size_t index = 0; index < d_k; ++index) {
        const auto position = static_cast<std::size_t>(d_positions[index]);
        parities.push_back(form.parity_columns.terms_of(columns[position]));
        if (d_runs.empty() || d_runs.back().position + d_runs.back().length != position) {
            d_runs.push_back({ index, position, 0 });
        }
        ++d_runs.back().length;
    }
    d_forward = LinearMap(parities);
}

MessageMap::MessageMap(const std::vector<BitVector>& generator,
                       const std::vector<BitVector>& inverse)
    : d_n(inverse.size()), d_k(generator.size()), d_forward(generator), d_inverse(inverse)
{
}

void MessageMap::place(const uint8_t* message, uint64_t parity, uint8_t* codeword) const
{
    for (const Run& run : d_runs) {
        const uint8_t* first = message + run.index;
        std::transform(first, first + run.length, codeword + run.position, [](uint8_t bit) {
            return static_cast<uint8_t>(bit & 1);
        });
    }
    for (const int position : d_parity_positions) {
        codeword[position] = parity & 1;
        parity >>= 1;
    }
}

void MessageMap::encode(const uint8_t* messages, std::size_t words, uint8_t* codewords) const
{
    constexpr std::size_t scratch = 1024;
    uint64_t packed[scratch];
    uint64_t mapped[scratch];
    const auto& kernels = kernels::bit_kernels();
    const std::size_t batch = scratch / limbs_for(d_n);
    for (std::size_t first = 0; first < words; first += batch) {
        const std::size_t count = std::min(batch, words - first);
        kernels.pack(messages + first * d_k, count, d_k, packed);
        d_forward.apply(packed, count, mapped);
        if (d_positions.empty()) {
            kernels.unpack(mapped, limbs_for(d_n), count, d_n, codewords + first * d_n);
            continue;
        }
        for (std::size_t word = first; word < first + count; ++word) {
            place(messages + word * d_k, mapped[word - first], codewords + word * d_n);
        }
    }
}

std::size_t MessageMap::scratch_limbs() const
{
    if (message_is_first()) {
        return 0;
    }
    return d_positions.empty() ? limbs_for(d_k) : limbs_for(d_n * 8);
}

std::pair<const uint64_t*, std::size_t>
MessageMap::pack_messages(const uint64_t* codewords,
                          std::size_t words,
                          uint64_t* scratch,
                          kernels::Prefetcher& prefetcher) const
{
    if (message_is_first()) {
        return { codewords, limbs_for(d_n) };
    }
    const std::size_t step = std::max<std::size_t>(32 / limbs_for(d_n), 1);
    for (std::size_t word = 0; word < words; word += step) {
        prefetcher.pass<160>();
        d_inverse.apply(codewords + word * limbs_for(d_n),
                        std::min(step, words - word),
                        scratch + word * limbs_for(d_k));
    }
    return { scratch, limbs_for(d_k) };
}

void MessageMap::extract(const kernels::BitKernels& kernels,
                         const uint64_t* codewords,
                         std::size_t words,
                         uint64_t* scratch,
                         uint8_t* messages) const
{
    if (packs_messages()) {
        kernels::Prefetcher idle;
        const auto [packed, stride] = pack_messages(codewords, words, scratch, idle);
        return kernels.unpack(packed, stride, words, d_k, messages);
    }
    auto* bytes = reinterpret_cast<uint8_t*>(scratch);
    kernels.unpack(codewords, limbs_for(d_n), words, d_n, bytes);
    for (std::size_t word = 0; word < words; ++word) {
        for (const Run& run : d_runs) {
            std::copy_n(
                bytes + word * d_n + run.position, run.length, messages + word * d_k + run.index);
        }
    }
}

} // namespace gr::ordept
