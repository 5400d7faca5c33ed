// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/weights/tableau.h"

#include "core/support/row_space.h"

#include <algorithm>

namespace gr::ordept {

Tableau::Tableau(const Code& code, std::mt19937_64& random)
    : d_stride(limbs_for(code.n() - code.k()) + 1), d_rows(code.k() * d_stride), d_places(code.n()),
      d_refusals(code.n())
{
    // The reduced G and the reduced H hold the same bits, so the smaller one is taken.
    const bool from_generator = 2 * code.k() < code.n();
    const BitMatrix matrix = from_generator ? code.generator() : code.parity_check();
    RowSpace space;
    for (std::size_t i = 0; i < matrix.rows; ++i) {
        space.add(BitVector(&matrix.bits[i * matrix.columns], matrix.columns));
    }
    space.reduce();
    std::vector<int> others;
    for (int position = 0; position < code.n(); ++position) {
        if (std::count(space.pivots().begin(), space.pivots().end(), position) == 0) {
            others.push_back(position);
        }
    }
    d_information = from_generator ? space.pivots() : others;
    d_checks = from_generator ? others : space.pivots();

    std::vector<uint64_t> check_labels(d_checks.size());
    for (std::size_t check = 0; check < d_checks.size(); ++check) {
        d_places[d_checks[check]] = ~static_cast<int>(check);
        check_labels[check] = random();
    }
    for (std::size_t i = 0; i < d_information.size(); ++i) {
        d_places[d_information[i]] = static_cast<int>(i);
        uint64_t* row = &d_rows[i * d_stride];
        uint64_t label = random();
        for (std::size_t check = 0; check < d_checks.size(); ++check) {
            const uint64_t bit = from_generator ? space.basis()[i][d_checks[check]]
                                                : space.basis()[check][d_information[i]];
            row[check / 64] |= bit << (check % 64);
            label ^= check_labels[check] & -bit;
        }
        row[d_stride - 1] = label;
    }
}

std::vector<int> Tableau::move_checks_to(const std::vector<int>& order, std::size_t count)
{
    std::vector<uint64_t> movable(d_stride - 1);
    for (std::size_t check = 0; check < d_checks.size(); ++check) {
        flip_bit(movable.data(), check);
    }
    std::size_t placed = 0;
    const auto keep_if_a_check = [&](int position) {
        const int check = ~d_places[position];
        if (check >= 0 && (movable[check / 64] >> (check % 64) & 1) != 0) {
            flip_bit(movable.data(), check);
            ++placed;
        }
    };
    // Those that are checks already come first, so that none is moved out and in again.
    std::for_each_n(order.begin(), count, keep_if_a_check);
    for (auto position = order.begin(); placed < count; ++position) {
        const int index = d_places[*position];
        for (std::size_t limb = 0; index >= 0 && limb < movable.size(); ++limb) {
            if (const uint64_t choices = row(index)[limb] & movable[limb]; choices != 0) {
                exchange(index, static_cast<int>(64 * limb) + lowest_bit(choices));
                break;
            }
        }
        keep_if_a_check(*position);
    }
    std::for_each_n(order.begin(), count, [&](int position) {
        d_refusals[position] += d_places[position] >= 0 ? 1 : 0;
    });

    std::vector<int> others;
    for (std::size_t limb = 0; limb < movable.size(); ++limb) {
        for (uint64_t bits = movable[limb]; bits != 0; bits &= bits - 1) {
            others.push_back(static_cast<int>(64 * limb) + lowest_bit(bits));
        }
    }
    return others;
}

// Every other word with a one at the check position gets the row's word added. That gives it a one
// at the row's former position, which is what the check's bit stands for from now on.
void Tableau::exchange(int row, int check)
{
    const std::size_t stride = d_stride;
    std::vector<uint64_t> added(this->row(row), this->row(row) + stride);
    flip_bit(added.data(), check);
    for (uint64_t *word = d_rows.data(), *end = word + d_rows.size(); word != end; word += stride) {
        const uint64_t mask = -(word[check / 64] >> (check % 64) & 1);
        for (std::size_t limb = 0; limb < stride; ++limb) {
            word[limb] ^= added[limb] & mask;
        }
    }
    flip_bit(added.data(), check);
    std::copy(added.begin(), added.end(), &d_rows[row * stride]);

    std::swap(d_information[row], d_checks[check]);
    std::swap(d_places[d_information[row]], d_places[d_checks[check]]);
}

} // namespace gr::ordept
