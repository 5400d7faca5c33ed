// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/rs_frames.h>

#include "core/packets/length_code.h"
#include "core/packets/llr_scale.h"
#include "core/packets/reed_solomon/evidence.h"
#include "core/packets/reed_solomon/found_frames.h"
#include "core/packets/sync_search.h"
#include "core/support/require.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace gr::ordept {

namespace {

//! A header offers at most this many lengths: those that weigh at most this many sound bits more
//! than the likeliest. One that is not promising offers fewer, as it is nearly always false.
constexpr std::size_t max_tried_lengths = 32;
constexpr std::size_t max_unpromising_lengths = 4;
constexpr float max_extra_weight = 3;
//! Only the likeliest length of a promising header gets the whole search. All others together get
//! fewer queries than that has by default.
constexpr uint32_t quick_queries = 2048;
//! A frame's length must be this many times as likely as all other lengths together.
constexpr double least_length_odds = 100;

//! A sync word and header are promising if they have this much evidence against noise. Noise has
//! 13 less than once a minute at 9600 baud. Less is asked of a short word, which cannot give more.
double promising_evidence(const SyncFormat& format)
{
    const Code::sptr& code = format.length_code;
    const std::size_t known_bits = format.sync_word.size() + (code ? code->n() - code->k() : 0);
    return std::min(13.0, 0.4 * known_bits);
}

RepairSettings with_quick_search(RepairSettings settings)
{
    const uint32_t queries = std::min(settings.decoder.max_queries, quick_queries);
    settings.decoder.set("max_queries", std::to_string(queries));
    return settings;
}

SyncFormat checked_framing(const RsLink& link, const RsRepairer& repairer)
{
    SyncFormat format = link.framing;
    require(repairer.symbol_bits() == 8, "the deframer needs a code whose symbols are bytes");
    require(format.length_field.empty() || format.length_code,
            "the deframer needs a fixed length, or a length field with a length_code");
    require(link.repair.decoder.positive_bit == 1,
            "positive_bit does not apply here: the sync word gives the polarity");
    if (format.bits > 0) {
        repairer.output_bytes(format.bits);
    } else {
        format.min_length = std::max(format.min_length, repairer.check_bytes() + 1);
        format.max_length = std::min(format.max_length, repairer.max_bytes());
        require(format.min_length <= format.max_length,
                "min_length and max_length allow none of the code's lengths, " +
                    std::to_string(repairer.check_bytes() + 1) + " to " +
                    std::to_string(repairer.max_bytes()));
    }
    return format;
}

} // namespace

//! A sync word that may yet give a frame.
struct FrameStart {
    SyncMatch match{};
    //! How much of the frame it waits for, or 0 while it waits for the header.
    std::size_t bytes = 0;
    HeaderReading header;
    //! The evidence against noise of the sync word and the likeliest header.
    double evidence = 0;
    //! The lengths that are left to try, the longest first.
    std::vector<std::size_t> lengths;
    bool has_sure_length = false;
    //! Once a length has been decoded: the codeword, and what turns its symbols into LLRs.
    std::vector<uint8_t> codeword;
    Limiter to_llrs;
    double false_accept = 0;
};

class RsDeframer::Impl
{
public:
    explicit Impl(const RsLink& link)
        : whole(link.coding, link.repair), quick(link.coding, with_quick_search(link.repair)),
          search(checked_framing(link, whole)), d_length_code(search.format()),
          d_interleaving(link.coding.interleaving), d_llr_scale(link.repair.llr_scale),
          d_promising(promising_evidence(link.framing))
    {
    }

    void await(FrameStart start);
    //! Does all that is due by this place in the stream, and returns the frames that it settles.
    std::vector<RsFrame> advance_to(uint64_t place);

    RsRepairer whole;
    RsRepairer quick;
    SyncSearch search;

private:
    uint64_t begin_of(const FrameStart& start) const
    {
        return start.match.offset - search.format().sync_word.size();
    }
    bool step(FrameStart& start);
    void read_header(FrameStart& start);
    void decode(FrameStart& start);
    std::vector<uint8_t> sent_bits(const std::vector<uint8_t>& codeword, std::size_t bytes) const;
    bool settle_length(const FrameStart& start);
    RsFrame frame_of(const FrameStart& start, std::size_t bytes) const;

    LengthCode d_length_code;
    std::size_t d_interleaving;
    std::optional<float> d_llr_scale;
    double d_promising;
    //! By the place in the stream that each waits for, and then by offset.
    std::map<std::pair<uint64_t, uint64_t>, FrameStart> d_starts;
    FoundFrames d_found;
    std::vector<RsFrame> d_delivered;
};

void RsDeframer::Impl::await(FrameStart start)
{
    const uint64_t offset = start.match.offset;
    const uint64_t due = offset + search.header_bits() + 8 * start.bytes;
    d_starts.emplace(std::pair(due, offset), std::move(start));
}

std::vector<RsFrame> RsDeframer::Impl::advance_to(uint64_t place)
{
    const auto is_open = [this](uint64_t before, double least_evidence) {
        const auto later = d_starts.lower_bound({ before + search.longest_span(), 0 });
        return std::any_of(d_starts.begin(), later, [&](const auto& entry) {
            const FrameStart& start = entry.second;
            return start.bytes > 0 && begin_of(start) < before && start.evidence >= least_evidence;
        });
    };
    while (!d_starts.empty() && d_starts.begin()->first.first <= place) {
        // The start stays in the queue during its step, which the interrupt check may abandon.
        const bool goes_on = step(d_starts.begin()->second);
        FrameStart start = std::move(d_starts.extract(d_starts.begin()).mapped());
        if (goes_on) {
            await(std::move(start));
        }
        d_found.deliver(is_open, d_delivered);
    }
    search.forget_old_symbols();
    return std::exchange(d_delivered, {});
}

//! Returns whether the start needs more symbols, and then sets how many.
bool RsDeframer::Impl::step(FrameStart& start)
{
    if (start.bytes == 0) {
        read_header(start);
    } else if (start.codeword.empty()) {
        decode(start);
        start.lengths.pop_back();
    }
    if (start.codeword.empty()) {
        start.bytes = start.lengths.empty() ? 0 : start.lengths.back();
        return start.bytes > 0;
    }
    const std::size_t longest = search.format().max_length;
    if (settle_length(start) || start.bytes >= longest) {
        return false;
    }
    // The symbols that follow the codeword tell whether it goes on with zeros.
    start.bytes = std::min(2 * start.bytes - start.codeword.size() + 2, longest);
    return true;
}

void RsDeframer::Impl::read_header(FrameStart& start)
{
    start.header = d_length_code.read(search.symbols(start.match, 0));
    std::vector<LengthGuess>& guesses = start.header.guesses;
    const auto is_impossible = [&](const LengthGuess& guess) {
        return guess.bytes % d_interleaving != 0;
    };
    guesses.erase(std::remove_if(guesses.begin(), guesses.end(), is_impossible), guesses.end());
    if (guesses.empty()) {
        return;
    }

    const LengthGuess& likeliest = guesses.front();
    const Code::sptr& code = search.format().length_code;
    const std::vector<uint8_t> sent = d_length_code.sent_bits(start.header, likeliest);
    start.evidence = evidence_against_noise(start.header.soft.data(), sent.data(), sent.size()) -
                     (code ? code->k() : 0) * std::log(2.0);
    const bool is_promising = start.evidence >= d_promising;
    for (const LengthGuess& guess : guesses) {
        if (start.lengths.size() < (is_promising ? max_tried_lengths : max_unpromising_lengths) &&
            guess.weight <= likeliest.weight + max_extra_weight) {
            start.lengths.push_back(guess.bytes);
        }
    }
    start.has_sure_length = start.lengths.size() == 1 && is_promising;
    std::sort(start.lengths.rbegin(), start.lengths.rend());
}

void RsDeframer::Impl::decode(FrameStart& start)
{
    const bool deserves_whole_search =
        start.evidence >= d_promising && start.bytes == start.header.guesses.front().bytes;
    const std::vector<float> soft = search.packet(start.match, 8 * start.bytes);
    const RepairedFrame& frame =
        (deserves_whole_search ? whole : quick).repair(soft.data(), soft.size());
    if (frame.status == Status::failed) {
        return;
    }
    std::vector<uint8_t> codeword = frame.bytes;
    codeword.insert(codeword.end(), frame.check_bytes.begin(), frame.check_bytes.end());
    // The false-accept bound is for random bits, and says nothing of the few codewords that repeat
    // themselves on the air. A carrier, a preamble or a tone explains those just as well.
    if (is_periodic(sent_bits(codeword, start.bytes).data(), soft.size())) {
        return;
    }
    // Nor is data random: a longer frame often begins with zeros. Those make a codeword of any
    // length, so only a header that leaves no doubt can vouch for a frame of zeros.
    const auto is_zero = [](uint8_t byte) { return byte == 0; };
    if (std::all_of(codeword.begin(), codeword.end(), is_zero) && !start.has_sure_length) {
        return;
    }
    start.codeword = std::move(codeword);
    start.false_accept = frame.false_accept;
    start.to_llrs =
        d_llr_scale ? Limiter{ *d_llr_scale } : limiter_to_llrs(soft.data(), soft.size());
}

//! The whitened bits of the codeword, cut or filled with zeros to this many bytes.
std::vector<uint8_t> RsDeframer::Impl::sent_bits(const std::vector<uint8_t>& codeword,
                                                 std::size_t bytes) const
{
    std::vector<uint8_t> bits(8 * bytes);
    for (std::size_t bit = 0; bit < bits.size(); ++bit) {
        const unsigned byte = bit / 8 < codeword.size() ? codeword[bit / 8] : 0;
        bits[bit] = (byte >> (7 - bit % 8) & 1) ^ search.whitening(bit);
    }
    return bits;
}

/*!
 * Offers the frame and returns true if its length is beyond doubt.
 *
 * The code is cyclic, so a codeword remains one if zeros are added to its end or taken from there.
 * One decoding therefore gives the codeword of every length that could be mistaken for its own.
 * Bytes that have yet to come can only lower the evidence for a longer frame, and are left out.
 */
bool RsDeframer::Impl::settle_length(const FrameStart& start)
{
    std::vector<float> llrs = search.symbols(start.match, 8 * start.bytes);
    std::transform(llrs.begin(), llrs.end(), llrs.begin(), start.to_llrs);
    const std::size_t head = llrs.size() - 8 * start.bytes;
    const std::vector<uint8_t> body = sent_bits(start.codeword, start.bytes);
    std::vector<Evidence> of_first_bytes(start.bytes + 1);
    for (std::size_t byte = 0; byte < start.bytes; ++byte) {
        of_first_bytes[byte + 1] = of_first_bytes[byte];
        of_first_bytes[byte + 1].add(&llrs[head + 8 * byte], &body[8 * byte], 8);
        of_first_bytes[byte + 1].pay_for_free_bits(8);
    }

    std::size_t shortest = start.codeword.size();
    while (shortest > 0 && start.codeword[shortest - 1] == 0) {
        --shortest;
    }
    // The evidence takes data for random, and would cut a frame of zeros down to one byte. Such a
    // frame has come this far only because its header leaves no doubt.
    shortest = shortest > 0 ? shortest : start.codeword.size();
    const std::size_t sync_bits = search.format().sync_word.size();
    std::vector<std::pair<double, const LengthGuess*>> lengths;
    for (const LengthGuess& guess : start.header.guesses) {
        if (guess.bytes >= shortest) {
            const std::vector<uint8_t> bits = d_length_code.sent_bits(start.header, guess);
            const double of_header = evidence_against_noise(
                start.header.soft.data() + sync_bits, bits.data() + sync_bits, head - sync_bits);
            lengths.emplace_back(
                of_header + of_first_bytes[std::min(guess.bytes, start.bytes)].value(), &guess);
        }
    }
    const auto [most, best] = *std::max_element(lengths.begin(), lengths.end());
    double others = -1;
    for (const auto& length : lengths) {
        others += std::exp(length.first - most);
    }
    if (best->bytes > start.bytes || others * least_length_odds > 1) {
        return false;
    }
    std::vector<uint8_t> sent = d_length_code.sent_bits(start.header, *best);
    Evidence evidence = of_first_bytes[best->bytes];
    evidence.add(llrs.data(), sent.data(), head);
    sent.insert(sent.end(), body.begin(), body.begin() + 8 * best->bytes);
    // Noise gives many weak starts, and a frame that waited for each would often be late.
    d_found.offer({ frame_of(start, best->bytes),
                    begin_of(start),
                    std::move(sent),
                    evidence.value(),
                    std::min(d_promising, start.evidence) });
    return true;
}

RsFrame RsDeframer::Impl::frame_of(const FrameStart& start, std::size_t bytes) const
{
    RsFrame frame{ start.codeword,
                   start.match.offset + search.header_bits(),
                   start.match.correlation };
    frame.bytes.resize(bytes);
    const std::vector<float> soft = search.packet(start.match, 8 * bytes);
    for (std::size_t byte = 0; byte < bytes; ++byte) {
        unsigned flips = frame.bytes[byte];
        for (std::size_t bit = 0; bit < 8; ++bit) {
            flips ^= soft[8 * byte + bit] > 0 ? 0x80 >> bit : 0;
        }
        frame.corrected_bits += __builtin_popcount(flips);
        frame.corrected_bytes += flips != 0 ? 1 : 0;
    }
    frame.bytes.resize(bytes - whole.check_bytes());
    frame.false_accept = start.false_accept;
    return frame;
}

RsDeframer::RsDeframer(const RsLink& link) : d_impl(std::make_unique<Impl>(link)) {}
RsDeframer::~RsDeframer() = default;
RsDeframer::RsDeframer(RsDeframer&& other) noexcept = default;
RsDeframer& RsDeframer::operator=(RsDeframer&& other) noexcept = default;

std::vector<RsFrame> RsDeframer::push(const float* symbols, std::size_t count)
{
    for (const SyncMatch& match : d_impl->search.push(symbols, count)) {
        FrameStart start;
        start.match = match;
        d_impl->await(std::move(start));
    }
    return d_impl->advance_to(d_impl->search.end());
}

std::vector<RsFrame> RsDeframer::flush()
{
    std::vector<RsFrame> frames = d_impl->advance_to(UINT64_MAX);
    d_impl->search.forget_all_symbols();
    return frames;
}

void RsDeframer::set_interrupt_check(const std::function<void()>& check)
{
    d_impl->whole.set_interrupt_check(check);
    d_impl->quick.set_interrupt_check(check);
}

} // namespace gr::ordept
