// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/weights/collision_search.h"

#include <gnuradio/ordept/weights.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace gr::ordept {
namespace {

//! The lightest weights are watched closely. For the others, an error of 1% does no harm.
constexpr int closely_watched_weights = 3;
constexpr std::size_t most_closely_watched_words = 1 << 19;
constexpr std::size_t most_other_watched_words = 1 << 14;

//! Heavy words get fewer examples, to bound the memory.
std::size_t most_examples(int weight) { return std::clamp((1 << 15) / weight, 64, 4096); }

//! An open-addressed set of labels. The lowest two bits of an entry count its finds, up to three.
class FindCounts
{
public:
    std::size_t size() const { return d_size; }

    void count(uint64_t label)
    {
        if (2 * d_size >= d_entries.size()) {
            rebuild(std::max<std::size_t>(2 * d_entries.size(), 64), UINT64_MAX);
        }
        uint64_t& entry = entry_of(label);
        d_size += entry == 0 ? 1 : 0;
        entry = (label & ~finds_mask) | std::min((entry & finds_mask) + 1, finds_mask);
    }

    void keep_below(uint64_t limit) { rebuild(d_entries.size(), limit); }

    uint64_t words_with_finds(uint64_t finds) const
    {
        return std::count_if(d_entries.begin(), d_entries.end(), [&](uint64_t entry) {
            return (entry & finds_mask) == finds;
        });
    }

private:
    static constexpr uint64_t finds_mask = 3;

    uint64_t& entry_of(uint64_t label)
    {
        const std::size_t mask = d_entries.size() - 1;
        std::size_t index = label >> 2 & mask;
        while (d_entries[index] != 0 && (d_entries[index] ^ label) > finds_mask) {
            index = (index + 1) & mask;
        }
        return d_entries[index];
    }

    void rebuild(std::size_t entries, uint64_t limit)
    {
        std::vector<uint64_t> old(entries);
        old.swap(d_entries);
        d_size = 0;
        for (const uint64_t entry : old) {
            if (entry != 0 && entry < limit) {
                entry_of(entry) = entry;
                ++d_size;
            }
        }
    }

    std::vector<uint64_t> d_entries;
    std::size_t d_size = 0;
};

//! Counts the finds of each word. When a weight has too many words, it stops watching half of them.
class FindsByWeight : public WordCollector
{
public:
    FindsByWeight(const CollisionSearch& search, int n)
        : WordCollector(n), counts(n + 1), examples(n + 1), d_search(search)
    {
    }

    void take(int weight, uint64_t label) override
    {
        keep_example(weight, label);
        FindCounts& words = counts[weight];
        const std::size_t before = words.size();
        words.count(label);
        if (words.size() != before && words.size() % most_other_watched_words == 0 &&
            (words.size() >= most_closely_watched_words || !is_closely_watched(weight))) {
            label_limits[weight] /= 2;
            words.keep_below(label_limits[weight]);
        }
    }

    std::vector<FindCounts> counts;
    //! For each weight, the words with the lowest labels, which are as good as a random choice.
    std::vector<std::map<uint64_t, std::vector<int>>> examples;

private:
    void keep_example(int weight, uint64_t label)
    {
        auto& kept = examples[weight];
        const bool is_full = kept.size() >= most_examples(weight);
        if ((is_full && label > kept.rbegin()->first) || kept.count(label) > 0) {
            return;
        }
        kept.emplace(label, d_search.current_word());
        if (is_full) {
            kept.erase(std::prev(kept.end()));
        }
    }

    bool is_closely_watched(int weight) const
    {
        return std::count_if(counts.begin(), counts.begin() + weight, [](const auto& words) {
                   return words.size() > 0;
               }) < closely_watched_weights;
    }

    const CollisionSearch& d_search;
};

} // namespace

struct WeightSampler::State {
    explicit State(const Code& code) : search(code), finds(search, code.n()) {}

    CollisionSearch search;
    FindsByWeight finds;
};

WeightSampler::WeightSampler(const Code& code) : d_state(std::make_unique<State>(code)) {}

WeightSampler::~WeightSampler() = default;

void WeightSampler::run(double work) { d_state->search.run(work, d_state->finds); }

std::vector<WeightSample> WeightSampler::samples() const
{
    const auto& [search, finds] = *d_state;
    const auto least_expected = search.least_expected_finds();
    std::vector<WeightSample> samples;
    samples.reserve(finds.counts.size());
    for (std::size_t weight = 0; weight < finds.counts.size(); ++weight) {
        const FindCounts& words = finds.counts[weight];
        samples.push_back({ std::ldexp(static_cast<double>(finds.label_limits[weight]), -64),
                            words.size(),
                            words.words_with_finds(1),
                            words.words_with_finds(2),
                            search.is_exhausted() ? INFINITY : search.expected_finds()[weight],
                            search.is_exhausted() ? INFINITY : least_expected[weight] });
    }
    return samples;
}

std::vector<std::vector<int>> WeightSampler::examples(int weight) const
{
    std::vector<std::vector<int>> words;
    for (const auto& [label, ones] : d_state->finds.examples.at(weight)) {
        words.push_back(ones);
    }
    return words;
}

} // namespace gr::ordept
