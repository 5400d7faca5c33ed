// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/weights/collision_search.h"

#include <gnuradio/ordept/weights.h>

#include <algorithm>
#include <unordered_set>

namespace gr::ordept {
namespace {

constexpr double work_for_light_codewords = 6e8;

//! Keeps the first words in the order of weight and then label, which is a fair choice among words
//! of equal weight.
class LightestWords : public WordCollector
{
public:
    struct Word {
        int weight;
        uint64_t label;
        std::vector<int> positions;
    };

    LightestWords(const CollisionSearch& search, int n, std::size_t count)
        : WordCollector(n), d_search(search), d_count(count)
    {
    }

    void take(int weight, uint64_t label) override
    {
        if (d_labels.insert(label).second) {
            d_words.push_back({ weight, label, d_search.current_word() });
            if (d_words.size() / 2 >= d_count) {
                drop_the_heaviest();
            }
        }
    }

    const std::vector<Word>& sorted()
    {
        drop_the_heaviest();
        std::sort(d_words.begin(), d_words.end(), comes_first);
        return d_words;
    }

private:
    static bool comes_first(const Word& a, const Word& b)
    {
        return std::pair(a.weight, a.label) < std::pair(b.weight, b.label);
    }

    void drop_the_heaviest()
    {
        if (d_words.size() <= d_count) {
            return;
        }
        const auto dropped = d_words.begin() + static_cast<std::ptrdiff_t>(d_count);
        std::nth_element(d_words.begin(), dropped, d_words.end(), comes_first);
        label_limits[dropped->weight] = dropped->label;
        std::fill(label_limits.begin() + dropped->weight + 1, label_limits.end(), 0);
        std::for_each(
            dropped, d_words.end(), [&](const Word& word) { d_labels.erase(word.label); });
        d_words.erase(dropped, d_words.end());
    }

    const CollisionSearch& d_search;
    std::size_t d_count;
    std::vector<Word> d_words;
    std::unordered_set<uint64_t> d_labels;
};

} // namespace

BitMatrix light_codewords(const Code& code, std::size_t count)
{
    CollisionSearch search(code);
    LightestWords lightest(search, code.n(), count);
    search.run(count > 0 ? work_for_light_codewords : 0, lightest);

    const auto& words = lightest.sorted();
    const std::size_t n = code.n();
    BitMatrix matrix{ words.size(), n, std::vector<uint8_t>(words.size() * n) };
    for (std::size_t row = 0; row < words.size(); ++row) {
        for (const int position : words[row].positions) {
            matrix.bits[row * n + position] = 1;
        }
    }
    return matrix;
}

} // namespace gr::ordept
