// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/message_map.h"

#include "core/support/row_space.h"

#include <algorithm>

namespace gr::ordept {
namespace {

SystematicForm with_rising_parity(const SystematicForm& form)
{
    std::vector<int> preferred = form.parity_positions;
    std::sort(preferred.begin(), preferred.end());
    preferred.insert(preferred.end(), form.free_positions.begin(), form.free_positions.end());
    return { form.rows, preferred };
}

} // namespace

// The reduced echelon form is unique for a given order of the positions, so the result does not
// depend on the order of the checks.
SystematicForm::SystematicForm(std::vector<BitVector> checks, const std::vector<int>& preferred)
{
    RowSpace space;
    for (BitVector& check : checks) {
        space.add(std::move(check), preferred);
    }
    space.reduce();
    std::vector<const BitVector*> row_of_pivot(preferred.size());
    for (std::size_t row = 0; row < space.basis().size(); ++row) {
        row_of_pivot[space.pivots()[row]] = &space.basis()[row];
    }
    for (std::size_t position = 0; position < preferred.size(); ++position) {
        if (row_of_pivot[position] == nullptr) {
            free_positions.push_back(static_cast<int>(position));
        }
    }
    for (const int position : preferred) {
        if (row_of_pivot[position] != nullptr) {
            parity_positions.push_back(position);
            rows.push_back(*row_of_pivot[position]);
        }
    }
}

BitVector SystematicForm::parities_of(int position) const
{
    BitVector parities(std::max<std::size_t>(rows.size(), 1));
    for (std::size_t row = 0; row < rows.size(); ++row) {
        if (rows[row][position]) {
            parities.flip(row);
        }
    }
    return parities;
}

std::vector<BitVector> SystematicForm::generator_rows() const
{
    return null_space(rows, parity_positions, free_positions.size() + parity_positions.size());
}

MessageMap::MessageMap(const SystematicForm& form, std::vector<int> positions)
    : d_n(positions.size() + form.parity_positions.size()), d_k(positions.size()),
      d_positions(std::move(positions))
{
    // In the order of the word, parity bits that follow the message can be appended to it whole.
    const SystematicForm rising = with_rising_parity(form);
    d_parity_positions = rising.parity_positions;
    std::vector<BitVector> parities;
    for (std::size_t index = 0; index < d_k; ++index) {
        const auto position = static_cast<std::size_t>(d_positions[index]);
        parities.push_back(rising.parities_of(d_positions[index]));
        if (d_runs.empty() || d_runs.back().position + d_runs.back().length != position) {
            d_runs.push_back({ index, position, 0 });
        }
        ++d_runs.back().length;
    }
    d_forward = LinearMap(parities);
    // On a short word, a few lookups are quicker than copying each run.
    constexpr std::size_t longest_short_word = 128;
    if (!message_is_first() && d_n <= longest_short_word) {
        std::vector<BitVector> selection(d_n, BitVector(d_k));
        for (std::size_t index = 0; index < d_k; ++index) {
            selection[d_positions[index]].flip(index);
        }
        d_inverse = LinearMap(selection);
    }
}

MessageMap::MessageMap(const std::vector<BitVector>& generator,
                       const std::vector<BitVector>& inverse)
    : d_n(inverse.size()), d_k(generator.size()), d_forward(generator), d_inverse(inverse)
{
}

void MessageMap::place(const uint8_t* message, const uint64_t* parity, uint8_t* codeword) const
{
    for (const Run& run : d_runs) {
        const uint8_t* first = message + run.index;
        std::transform(first, first + run.length, codeword + run.position, [](uint8_t bit) {
            return static_cast<uint8_t>(bit & 1);
        });
    }
    uint64_t bits = 0;
    std::size_t index = 0;
    for (const int position : d_parity_positions) {
        bits = index % 64 == 0 ? parity[index / 64] : bits >> 1;
        codeword[position] = bits & 1;
        ++index;
    }
}

void MessageMap::append(const uint64_t* message, const uint64_t* parity, uint64_t* codeword) const
{
    const std::size_t whole = d_k / 64;
    const std::size_t shift = d_k % 64;
    for (std::size_t limb = 0; limb < whole; ++limb) {
        codeword[limb] = message[limb];
    }
    uint64_t carried = shift > 0 ? message[whole] & ((uint64_t{ 1 } << shift) - 1) : 0;
    for (std::size_t limb = 0; limb < limbs_for(d_n - d_k); ++limb) {
        codeword[whole + limb] = carried | parity[limb] << shift;
        carried = parity[limb] >> 1 >> (63 - shift);
    }
    if (whole + limbs_for(d_n - d_k) < limbs_for(d_n)) {
        codeword[limbs_for(d_n) - 1] = carried;
    }
}

void MessageMap::encode(const uint8_t* messages, std::size_t words, uint8_t* codewords) const
{
    constexpr std::size_t scratch = 1024;
    uint64_t packed[scratch];
    uint64_t mapped[scratch];
    uint64_t joined[scratch];
    const auto& kernels = kernels::bit_kernels();
    const std::size_t batch = scratch / limbs_for(d_n);
    const std::size_t parity_limbs = limbs_for(std::max<std::size_t>(d_n - d_k, 1));
    for (std::size_t first = 0; first < words; first += batch) {
        const std::size_t count = std::min(batch, words - first);
        kernels.pack(messages + first * d_k, count, d_k, packed);
        d_forward.apply(packed, count, mapped);
        if (d_positions.empty()) {
            kernels.unpack(mapped, limbs_for(d_n), count, d_n, codewords + first * d_n);
        } else if (message_is_first()) {
            for (std::size_t word = 0; word < count; ++word) {
                append(&packed[word * limbs_for(d_k)],
                       &mapped[word * parity_limbs],
                       &joined[word * limbs_for(d_n)]);
            }
            kernels.unpack(joined, limbs_for(d_n), count, d_n, codewords + first * d_n);
        } else {
            for (std::size_t word = first; word < first + count; ++word) {
                place(messages + word * d_k,
                      &mapped[(word - first) * parity_limbs],
                      codewords + word * d_n);
            }
        }
    }
}

std::size_t MessageMap::scratch_limbs() const
{
    if (message_is_first()) {
        return 0;
    }
    return packs_messages() ? limbs_for(d_k) : limbs_for(d_n * 8);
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
        prefetcher.during<kernels::cycles::extract_messages>();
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
