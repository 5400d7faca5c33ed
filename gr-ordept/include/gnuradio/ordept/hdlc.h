// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace gr::ordept {

struct HdlcSettings {
    //! The channel keeps its level for a 1 and changes it for a 0, so polarity does not matter.
    bool nrzi = true;
    //! The bits went through the scrambler 1 + x^12 + x^17, as on AX.25 at 9600 baud.
    bool g3ruh = false;
    //! The channel is coded differentially once more, as a coherent MSK demodulator sees it.
    bool differential = false;
    //! In bytes, without the frame check sequence (FCS). The shortest AX.25 frame has 15.
    std::size_t min_length = 15;
    std::size_t max_length = 10000;
    //! Drops frames that do not begin with two AX.25 callsigns.
    bool check_callsigns = false;
    //! The largest share of false starts that may be repaired into a frame. 0 repairs nothing.
    double max_false_accept = 0.01;
    //! What turns symbols into LLRs. If empty, each frame takes the scale that suits it best, up
    //! to the one that its magnitudes suggest.
    std::optional<float> llr_scale;
};

struct HdlcFrame {
    //! Without the FCS.
    std::vector<uint8_t> bytes;
    //! The number of symbols in the stream before the frame's first.
    uint64_t offset = 0;
    //! The number of channel symbols that were flipped.
    uint32_t corrected_bits = 0;
    //! The least max_false_accept that accepts this frame: 0 if it is clean.
    double false_accept = 0;
    //! The squared mean of the symbols' magnitudes over their variance, in dB. Noise gives 2.4.
    double snr = 0;
};

/*!
 * Finds HDLC frames, such as AX.25's and AIS's, in soft channel symbols, and repairs them.
 *
 * A positive symbol is a 1, NaN is an erasure and an infinity is certain. The frames do not depend
 * on how the stream is cut into calls. Use it from one thread at a time.
 */
class ORDEPT_API HdlcDeframer
{
public:
    //! Throws std::invalid_argument naming the setting at fault.
    explicit HdlcDeframer(const HdlcSettings& settings = {});
    ~HdlcDeframer();
    HdlcDeframer(HdlcDeframer&& other) noexcept;
    HdlcDeframer& operator=(HdlcDeframer&& other) noexcept;
    HdlcDeframer(const HdlcDeframer&) = delete;
    HdlcDeframer& operator=(const HdlcDeframer&) = delete;

    //! Takes the next symbols, and returns the frames that they complete, in order.
    std::vector<HdlcFrame> push(const float* symbols, std::size_t count);

    //! A frame whose closing flag is damaged waits for the next flag. This returns it at once.
    std::vector<HdlcFrame> flush();

private:
    class Impl;
    std::unique_ptr<Impl> d_impl;
};

} // namespace gr::ordept
