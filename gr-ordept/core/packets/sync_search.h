// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/sync_framer.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::ordept {

struct SyncMatch {
    //! The number of symbols in the stream up to the end of the sync word.
    uint64_t offset;
    //! It is negative if the word came inverted.
    float correlation;
    float amplitude;
};

//! Finds the sync words in a stream, and holds the symbols around them.
class SyncSearch
{
public:
    //! Throws std::invalid_argument naming the setting at fault.
    explicit SyncSearch(const SyncFormat& format);

    const SyncFormat& format() const { return d_format; }
    float threshold() const { return d_threshold; }
    //! The bits between the sync word and the packet, which only a coded header has.
    std::size_t header_bits() const { return d_header_bits; }
    //! The most symbols that a sync word, its header and its packet can take.
    std::size_t longest_span() const;
    //! The number of symbols so far.
    uint64_t end() const { return d_start + d_symbols.size(); }

    //! Takes the next symbols, and returns the sync words that end among them.
    std::vector<SyncMatch> push(const float* symbols, std::size_t count);
    //! Lets go of symbols that lie before every packet that is still to be completed.
    void forget_old_symbols();
    //! Lets go of all symbols, so that the next ones begin a new stream.
    void forget_all_symbols();

    //! The sync word, the header and the first `bits` of the packet, in the right polarity.
    //! Symbols that have not come are erasures.
    std::vector<float> symbols(const SyncMatch& match, std::size_t bits) const;
    //! The first `bits` of the packet alone, dewhitened.
    std::vector<float> packet(const SyncMatch& match, std::size_t bits) const;
    //! What the whitening adds to a bit of the packet.
    uint8_t whitening(std::size_t bit) const
    {
        return d_format.whitening.empty() ? 0 : d_format.whitening[bit % d_format.whitening.size()];
    }

private:
    void find_sync_words(std::size_t new_symbols, std::vector<SyncMatch>& matches) const;

    SyncFormat d_format;
    float d_threshold;
    std::size_t d_header_bits;
    //! The stream from d_start on.
    std::vector<float> d_symbols;
    uint64_t d_start = 0;
};

} // namespace gr::ordept
