// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/algebra/error_locator.h"

#include "kernels/chien.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace gr::ordept {

ErrorLocator::ErrorLocator(const GaloisField& field, int length, int roots, int highest_degree)
    : d_field(field), d_length(length), d_roots(roots)
{
    tabulate_terms(highest_degree);
}

// An error at position p is a root at x = alpha^(p + 1 - length). From one position to the next,
// c x^j grows by alpha^j, so it goes round one of gcd(j, order) cycles.
void ErrorLocator::tabulate_terms(int highest_degree)
{
    const std::size_t order = d_field.order();
    d_term_starts.resize(highest_degree * order);
    for (std::size_t j = 1; j <= static_cast<std::size_t>(highest_degree); ++j) {
        const std::size_t cycles = std::gcd(j, order);
        const std::size_t period = order / cycles;
        for (std::size_t cycle = 0; cycle < cycles; ++cycle) {
            for (std::size_t step = 0; step < period + d_length + kernels::chien_slack; ++step) {
                const std::size_t exponent = (cycle + j * step) % order;
                if (step < period) {
                    const std::size_t log_c = (exponent + j * (d_length - 1)) % order;
                    d_term_starts[(j - 1) * order + log_c] = static_cast<uint32_t>(d_terms.size());
                }
                d_terms.push_back(d_field.power(exponent));
            }
        }
    }
}

template <bool binary>
int ErrorLocator::solve(const Logs& sums, const uint16_t* erased, int erasures, Logs& locator) const
{
    constexpr int step = binary ? 2 : 1;
    const GaloisField& field = d_field;
    const int highest_degree = (d_roots + erasures) / 2;
    const auto add_to = [&](uint32_t& term, uint32_t log_of_product) {
        term = field.log(field.power(term) ^ field.power(log_of_product));
    };
    std::fill_n(locator.begin(), highest_degree + 1, field.log(0));
    locator[0] = 0;
    for (int done = 0; done < erasures; ++done) {
        for (int i = done; i >= 0; --i) {
            add_to(locator[i + 1], locator[i] + (d_length - 1 - erased[done]));
        }
    }
    // The locator as it was before its degree last grew, and room for the next such copy.
    std::array<Logs, 2> copies;
    uint32_t* earlier = copies[0].data();
    uint32_t* spare = copies[1].data();
    earlier[0] = 0;
    std::copy_n(&locator[1], erasures, earlier + 1);
    int degree = erasures;
    int earlier_degree = erasures;
    uint32_t earlier_discrepancy = 0;
    for (int index = erasures, shift = 1; index < d_roots; index += step, shift += step) {
        GaloisField::Element sum = 0;
        for (int i = 0; i <= degree; ++i) {
            spare[i] = locator[i];
            sum ^= field.power(locator[i] + sums[index - i]);
        }
        if (sum == 0) {
            continue;
        }
        const int new_degree = std::max(degree, index + 1 + erasures - degree);
        if (new_degree > highest_degree) {
            return -1;
        }
        const uint32_t discrepancy = field.log(sum);
        const uint32_t factor = field.add_logs(discrepancy, field.order() - earlier_discrepancy);
        for (int i = 0; i <= earlier_degree; ++i) {
            add_to(locator[i + shift], factor + earlier[i]);
        }
        if (new_degree > degree) {
            std::swap(earlier, spare);
            earlier_degree = std::exchange(degree, new_degree);
            earlier_discrepancy = discrepancy;
            shift = 0;
        }
    }
    return degree;
}

template int ErrorLocator::solve<true>(const Logs&, const uint16_t*, int, Logs&) const;
template int ErrorLocator::solve<false>(const Logs&, const uint16_t*, int, Logs&) const;

bool ErrorLocator::find_roots(const Logs& locator, int degree, int first, uint16_t* positions) const
{
    const std::size_t order = d_field.order();
    std::array<const uint16_t*, max_redundancy / 2> terms;
    std::size_t count = 0;
    for (int j = 1; j <= degree; ++j) {
        if (locator[j] < order) {
            terms[count++] = &d_terms[d_term_starts[(j - 1) * order + locator[j]]];
        }
    }
    return kernels::find_roots_kernel()(terms.data(), count, first, d_length, positions) == degree;
}

} // namespace gr::ordept
