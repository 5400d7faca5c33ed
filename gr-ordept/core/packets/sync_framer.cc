// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/sync_framer.h>

#include "core/packets/length_code.h"
#include "core/packets/sync_search.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace gr::ordept {

namespace {

//! The symbols that are taken at a time, which bounds the memory.
constexpr std::size_t framed_at_once = 4096;
//! Other lengths are tried while their flipped bits weigh less than this share of one good bit more
//! than those of the likeliest.
constexpr float doubtful_share = 0.6;
constexpr std::size_t max_guesses = 8;

} // namespace

class SyncFramer::Impl
{
public:
    explicit Impl(const SyncFormat& format) : search(format), d_length_code(format)
    {
        if (!format.length_code && !format.length_field.empty()) {
            d_field_end =
                *std::max_element(format.length_field.begin(), format.length_field.end()) + 1;
        }
    }

    void push(const float* symbols, std::size_t count, std::vector<SoftPacket>& packets);

    SyncSearch search;

private:
    //! A sync word whose packet has yet to arrive.
    struct Pending {
        SyncMatch match;
        //! 0 until the length field has been read.
        std::size_t bits;
        //! The bits of a plain length field that were flipped, as a mask.
        uint32_t flipped_length_bits;
        //! The number of bits of a coded header that were flipped.
        uint32_t header_flips;
    };

    void await(const Pending& packet);
    void guess_plain_lengths(const SyncMatch& match);
    void guess_coded_lengths(const SyncMatch& match);
    SoftPacket cut(const Pending& packet) const;

    LengthCode d_length_code;
    //! The bits of the packet up to the end of a plain length field.
    std::size_t d_field_end = 0;
    //! By the place in the stream that each waits for, and then by offset.
    std::multimap<std::pair<uint64_t, uint64_t>, Pending> d_pending;
};

void SyncFramer::Impl::push(const float* symbols,
                            std::size_t count,
                            std::vector<SoftPacket>& packets)
{
    for (const SyncMatch& match : search.push(symbols, count)) {
        await({ match, search.format().bits, 0, 0 });
    }
    while (!d_pending.empty() && d_pending.begin()->first.first <= search.end()) {
        const Pending packet = d_pending.extract(d_pending.begin()).mapped();
        if (packet.bits > 0) {
            packets.push_back(cut(packet));
        } else if (search.format().length_code) {
            guess_coded_lengths(packet.match);
        } else {
            guess_plain_lengths(packet.match);
        }
    }
    search.forget_old_symbols();
}

void SyncFramer::Impl::await(const Pending& packet)
{
    const uint64_t offset = packet.match.offset;
    const uint64_t due = offset + search.header_bits() + std::max(packet.bits, d_field_end);
    d_pending.emplace(std::pair(due, offset), packet);
}

void SyncFramer::Impl::guess_plain_lengths(const SyncMatch& match)
{
    struct Guess {
        float weight;
        uint32_t flips;
    };
    // Bits that make no possible length must not crowd out those that do.
    constexpr std::size_t max_listed = 8 * max_guesses;
    const SyncFormat& format = search.format();
    const std::vector<float> start = search.packet(match, d_field_end);
    std::vector<Guess> guesses{ { 0, 0 } };
    uint32_t field = 0;
    for (const std::size_t index : format.length_field) {
        const float soft = start[index];
        const float magnitude = std::isnan(soft) ? 0 : std::fabs(soft);
        field = field << 1 | (soft > 0 ? 1 : 0);
        const std::size_t parents = guesses.size();
        for (std::size_t parent = 0; parent < parents; ++parent) {
            const Guess child{ guesses[parent].weight + magnitude, guesses[parent].flips << 1 | 1 };
            guesses[parent].flips <<= 1;
            if (child.weight < doubtful_share * match.amplitude) {
                guesses.push_back(child);
            }
        }
        std::stable_sort(guesses.begin(), guesses.end(), [](const Guess& a, const Guess& b) {
            return a.weight < b.weight;
        });
        guesses.resize(std::min(guesses.size(), max_listed));
    }

    const auto shortest = static_cast<int64_t>(std::max(format.min_length, (d_field_end + 7) / 8));
    std::size_t made = 0;
    for (const Guess& guess : guesses) {
        const int64_t bytes = int64_t{ field ^ guess.flips } + format.length_add;
        if (bytes >= shortest && bytes <= static_cast<int64_t>(format.max_length) &&
            made++ < max_guesses) {
            await({ match, static_cast<std::size_t>(8 * bytes), guess.flips, 0 });
        }
    }
}

void SyncFramer::Impl::guess_coded_lengths(const SyncMatch& match)
{
    const HeaderReading reading = d_length_code.read(search.symbols(match, 0));
    for (std::size_t rank = 0; rank < std::min(reading.guesses.size(), max_guesses); ++rank) {
        const LengthGuess& guess = reading.guesses[rank];
        if (guess.weight >= reading.guesses[0].weight + doubtful_share) {
            break;
        }
        const std::vector<uint8_t> sent = d_length_code.sent_bits(reading, guess);
        uint32_t flips = 0;
        for (std::size_t bit = search.format().sync_word.size(); bit < sent.size(); ++bit) {
            flips += (reading.soft[bit] > 0) != (sent[bit] != 0) ? 1 : 0;
        }
        await({ match, 8 * guess.bytes, 0, flips });
    }
}

SoftPacket SyncFramer::Impl::cut(const Pending& packet) const
{
    const SyncMatch& match = packet.match;
    SoftPacket result{ search.packet(match, packet.bits),
                       match.offset + search.header_bits(),
                       match.correlation,
                       packet.header_flips };
    // The field must agree with the packet's length, also where no CRC covers it.
    uint32_t flips = packet.flipped_length_bits;
    for (auto index = search.format().length_field.rbegin(); flips != 0; ++index, flips >>= 1) {
        if ((flips & 1) != 0) {
            float& soft = result.soft[*index];
            soft = soft > 0 ? -match.amplitude : match.amplitude;
            ++result.length_flips;
        }
    }
    return result;
}

SyncFramer::SyncFramer(const SyncFormat& format) : d_impl(std::make_unique<Impl>(format)) {}
SyncFramer::~SyncFramer() = default;
SyncFramer::SyncFramer(const SyncFramer& other) : d_impl(std::make_unique<Impl>(*other.d_impl)) {}

SyncFramer& SyncFramer::operator=(const SyncFramer& other)
{
    if (this != &other) {
        d_impl = std::make_unique<Impl>(*other.d_impl);
    }
    return *this;
}

std::vector<SoftPacket> SyncFramer::push(const float* symbols, std::size_t count)
{
    std::vector<SoftPacket> packets;
    for (std::size_t done = 0; done < count; done += framed_at_once) {
        d_impl->push(symbols + done, std::min(framed_at_once, count - done), packets);
    }
    return packets;
}

float SyncFramer::threshold() const { return d_impl->search.threshold(); }

} // namespace gr::ordept
