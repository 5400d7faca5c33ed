// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/batch/soft_writer.h"

namespace gr::ordept {

void SoftWriter::write(const uint64_t* hard_bits, const Outputs& out, std::size_t index)
{
    if (out.operations != nullptr) {
        out.operations[index] += d_decoder.operations();
    }
    if (out.confidence != nullptr) {
        out.confidence[index] = d_decoder.confidence();
    }
    if (out.log_false_accept != nullptr) {
        out.log_false_accept[index] = d_decoder.log_false_accept();
    }
    if (out.posterior != nullptr || out.extrinsic != nullptr) {
        write_llrs(out, index);
    }
    if (out.candidates != nullptr || out.candidate_weights != nullptr) {
        write_candidates(hard_bits, out, index);
    }
}

void SoftWriter::write_llrs(const Outputs& out, std::size_t index)
{
    const std::size_t n = d_word.n();
    const float sign = d_sign;
    // Without a candidate the code has told us nothing.
    const float* extrinsic = d_decoder.extrinsic();
    const auto write_extrinsic = [&](float* llrs) {
        if (extrinsic == nullptr) {
            std::fill_n(llrs, n, 0.0F);
        } else {
            std::transform(extrinsic, extrinsic + n, llrs, [=](float llr) { return sign * llr; });
        }
    };
    if (out.extrinsic != nullptr) {
        write_extrinsic(out.extrinsic + index * n);
    }
    if (out.posterior != nullptr) {
        float* posterior = out.posterior + index * n;
        write_extrinsic(posterior);
        std::transform(
            posterior, posterior + n, d_word.soft(), posterior, [=](float llr, float input) {
                // A mask takes NaN for 0 without a branch, so that this compiles to vector code.
                return llr + sign * magnitude_of(bits_of(input) & -int{ !std::isnan(input) });
            });
    }
}

void SoftWriter::write_candidates(const uint64_t* hard_bits, const Outputs& out, std::size_t index)
{
    d_sorted_candidates.clear();
    for (const auto& candidate : d_decoder.candidate_list().candidates()) {
        d_sorted_candidates.push_back(&candidate);
    }
    std::sort(
        d_sorted_candidates.begin(), d_sorted_candidates.end(), [](const auto* a, const auto* b) {
            return std::pair(a->weight, a) < std::pair(b->weight, b);
        });
    const std::size_t n = d_word.n();
    const std::size_t rows = d_list_size;
    for (std::size_t row = 0; row < rows; ++row) {
        const auto* candidate =
            row < d_sorted_candidates.size() ? d_sorted_candidates[row] : nullptr;
        if (out.candidate_weights != nullptr) {
            out.candidate_weights[index * rows + row] =
                candidate != nullptr ? candidate->weight : INFINITY;
        }
        if (out.candidates == nullptr) {
            continue;
        }
        uint8_t* codeword = out.candidates + (index * rows + row) * n;
        if (candidate == nullptr) {
            std::fill_n(codeword, n, 0);
            continue;
        }
        kernels::bit_kernels().unpack(hard_bits, 0, 1, n, codeword);
        const uint16_t* flips = d_decoder.candidate_list().flips(*candidate);
        std::for_each(
            flips, flips + candidate->size, [&](int position) { codeword[position] ^= 1; });
    }
}

} // namespace gr::ordept
