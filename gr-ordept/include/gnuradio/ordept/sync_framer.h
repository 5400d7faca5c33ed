// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>
#include <gnuradio/ordept/code.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace gr::ordept {

//! A link whose packets follow a sync word. Bits take a byte each, and are in the order sent.
struct SyncFormat {
    std::vector<uint8_t> sync_word;
    //! Added to the bits after the sync word, and repeated as often as needed.
    std::vector<uint8_t> whitening;
    //! The length of every packet, or 0 if there is a length field.
    std::size_t bits = 0;
    //! Where the length field's bits lie after the sync word, the most significant first.
    std::vector<std::size_t> length_field;
    //! What to add to that field to get the number of bytes after the sync word.
    int length_add = 0;
    //! Limits on that number of bytes.
    std::size_t min_length = 1;
    std::size_t max_length = 2048;
    //! The least correlation coefficient of a sync word. If empty, it suits the word's length.
    std::optional<float> threshold;
    bool either_polarity = true;
    /*!
     * If this is set, a header follows the sync word: one word of this code, not whitened. The
     * length field then lies among its message bits. The packet, its length and its whitening all
     * begin after the header.
     */
    Code::sptr length_code = nullptr;
    //! A sync word with at most this many wrong signs counts, whatever its correlation.
    std::size_t sync_errors = 0;
};

struct SoftPacket {
    //! What followed the sync word and any coded header, dewhitened and in the right polarity.
    std::vector<float> soft;
    //! The number of symbols in the stream before the packet's first.
    uint64_t offset = 0;
    //! Of the sync word; negative if it came inverted.
    float correlation = 0;
    //! How many bits of the length field, or of its header, were flipped to get this length.
    uint32_t length_flips = 0;
};

/*!
 * Cuts soft packets out of a stream of soft symbols.
 *
 * Every sync word gives a packet, even inside another one, and a doubtful length field gives one
 * for each likely length. The code or CRC that follows tells the true ones. The packets do not
 * depend on how the stream is cut into calls. Use it from one thread at a time.
 */
class ORDEPT_API SyncFramer
{
public:
    //! Throws std::invalid_argument naming the setting at fault.
    explicit SyncFramer(const SyncFormat& format);
    ~SyncFramer();
    SyncFramer(const SyncFramer& other);
    SyncFramer& operator=(const SyncFramer& other);

    //! Takes the next symbols, and returns the packets that they complete, as they end.
    std::vector<SoftPacket> push(const float* symbols, std::size_t count);

    float threshold() const;

private:
    class Impl;
    std::unique_ptr<Impl> d_impl;
};

} // namespace gr::ordept
