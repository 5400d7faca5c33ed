// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/puncture.h>

#include "checks.h"
#include "signatures.h"
#include "word_block.h"

#include <algorithm>

namespace gr::ordept {

namespace {

enum class Direction : uint8_t { remove, insert };

std::vector<std::size_t> sent_positions(const std::string& pattern)
{
    require(pattern.find_first_not_of("01") == std::string::npos &&
                pattern.find('1') != std::string::npos,
            "pattern must be made of 0s and 1s, with at least one 1");
    std::vector<std::size_t> positions;
    for (std::size_t i = 0; i < pattern.size(); ++i) {
        if (pattern[i] == '1') {
            positions.push_back(i);
        }
    }
    return positions;
}

template <typename Interface, typename Item, Direction direction>
class pattern_impl final : public Interface, public WordBlock
{
    static constexpr bool removes = direction == Direction::remove;

public:
    pattern_impl(std::size_t period, const std::vector<std::size_t>& sent, const Framing& framing)
        : gr::block((removes ? "ordept_puncture_" : "ordept_depuncture_") +
                        std::string(2, type_letter<Item>),
                    one_stream(sizeof(Item)),
                    one_stream(sizeof(Item))),
          WordBlock(removes ? period : sent.size(), removes ? sent.size() : period, framing),
          d_period(period), d_sent(sent)
    {
    }

private:
    void process(const void* input, std::size_t periods, void* const* outputs) override
    {
        const auto* in = static_cast<const Item*>(input);
        auto* out = static_cast<Item*>(outputs[0]);
        if constexpr (!removes) {
            std::fill_n(out, periods * d_period, Item{ 0 });
        }
        for (std::size_t start = 0; start < periods * d_period; start += d_period) {
            for (const std::size_t position : d_sent) {
                if constexpr (removes) {
                    *out++ = in[start + position];
                } else {
                    out[start + position] = *in++;
                }
            }
        }
    }

    const std::size_t d_period;
    const std::vector<std::size_t> d_sent;
};

} // namespace

template <typename Item>
typename puncture<Item>::sptr puncture<Item>::make(const std::string& pattern,
                                                   const Framing& framing)
{
    return gnuradio::make_block_sptr<pattern_impl<puncture, Item, Direction::remove>>(
        pattern.size(), sent_positions(pattern), framing);
}

template <typename Item>
typename depuncture<Item>::sptr depuncture<Item>::make(const std::string& pattern,
                                                       const Framing& framing)
{
    return gnuradio::make_block_sptr<pattern_impl<depuncture, Item, Direction::insert>>(
        pattern.size(), sent_positions(pattern), framing);
}

template class puncture<uint8_t>;
template class puncture<float>;
template class depuncture<int8_t>;
template class depuncture<float>;

} // namespace gr::ordept
