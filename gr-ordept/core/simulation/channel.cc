// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/simulation/channel.h"

#include "core/support/aligned_vector.h"
#include "core/support/require.h"
#include "kernels/bits.h"
#include "kernels/noise.h"

#include <gnuradio/ordept/noise.h>

#include <algorithm>
#include <cmath>

namespace gr::ordept {
namespace {

uint64_t message_stream(uint64_t piece) { return 2 * piece; }
uint64_t noise_stream(uint64_t piece) { return 2 * piece + 1; }
uint64_t fading_stream(uint64_t piece) { return piece | uint64_t{ 1 } << 63; }
uint64_t silence_stream(uint64_t piece) { return piece | uint64_t{ 3 } << 62; }

//! The LLR of a bit that is not erased. It is finite, so that any decoder can add it up.
constexpr float certain_llr = 32;

//! The LLR of a hard decision on BPSK.
float hard_llr(double sigma)
{
    const double crossover = crossover_probability(sigma);
    return static_cast<float>(std::log((1 - crossover) / crossover));
}

/*!
 * Turns a piece's bits into true LLRs.
 *
 * A receiver that knows the gain can undo its phase, which leaves a real gain. Each axis of a
 * symbol is then a real channel of its own, with one bit on it, or two for 16QAM.
 */
class NoisyChannel
{
public:
    //! Pieces are padded to a multiple of this, which is whole symbols and whole vectors.
    static constexpr std::size_t bits_per_group = 2 * kernels::random_lanes;

    NoisyChannel(const Transmission& sent, std::size_t bits)
        : d_sent(sent), d_bits(bits), d_axes(sent.modulation == Modulation::qam16 ? bits / 2 : bits)
    {
        const bool is_binary =
            sent.channel == ChannelModel::bsc || sent.channel == ChannelModel::bec;
        require(!is_binary || sent.modulation == Modulation::bpsk,
                "the binary symmetric and erasure channels take no modulation");
    }

    //! `depths` is nullptr, or says for each bit how much of its signal a Bias takes away.
    void send(const uint8_t* bits, const float* depths, uint64_t piece, float* llrs)
    {
        GaussianNoise noise(d_sent.seed, noise_stream(piece));
        if (d_sent.modulation == Modulation::qam16) {
            set_amplitudes(piece, std::sqrt(0.4F)); // The four levels have a mean square of 5.
            send_four_levels(bits, noise, llrs);
        } else if (d_sent.channel == ChannelModel::rayleigh) {
            set_amplitudes(piece, 1);
            send_two_levels(bits, noise, llrs);
        } else if (d_sent.channel == ChannelModel::bec) {
            send_erasures(bits, noise, llrs);
        } else {
            const float deviation = 2 / d_sent.sigma;
            noise.fill(llrs, d_bits);
            kernels::noise_kernels().add_symbols(
                bits, d_bits, deviation / d_sent.sigma, deviation, llrs);
        }
        if (depths != nullptr) {
            remove_signal(bits, depths, piece, llrs);
        }
        if (d_sent.channel == ChannelModel::bsc) {
            const float size = hard_llr(d_sent.sigma);
            std::transform(
                llrs, llrs + d_bits, llrs, [size](float llr) { return std::copysign(size, llr); });
        }
    }

private:
    //! For each axis, where the least positive level arrives, in standard deviations of the noise.
    void set_amplitudes(uint64_t piece, float least_level)
    {
        const float unfaded = least_level / d_sent.sigma;
        if (d_sent.channel != ChannelModel::rayleigh) {
            d_amplitudes.resize(d_axes, unfaded);
            return;
        }
        const bool complex = d_sent.modulation != Modulation::bpsk;
        const std::size_t symbols = complex ? d_axes / 2 : d_axes;
        d_amplitudes.resize(d_axes);
        d_normals.resize(2 * symbols);
        GaussianNoise(d_sent.seed, fading_stream(piece)).fill(d_normals.data(), 2 * symbols);
        const auto amplitude = [unfaded, gains = d_normals.data()](std::size_t symbol) {
            const float real = gains[2 * symbol];
            const float imaginary = gains[2 * symbol + 1];
            return unfaded * std::sqrt((real * real + imaginary * imaginary) / 2);
        };
        for (std::size_t symbol = 0; symbol < symbols; ++symbol) {
            if (complex) {
                d_amplitudes[2 * symbol] = d_amplitudes[2 * symbol + 1] = amplitude(symbol);
            } else {
                d_amplitudes[symbol] = amplitude(symbol);
            }
        }
    }

    void send_two_levels(const uint8_t* bits, GaussianNoise& noise, float* llrs) const
    {
        noise.fill(llrs, d_axes);
        for (std::size_t i = 0; i < d_axes; ++i) {
            const auto level = static_cast<float>(2 * bits[i] - 1);
            llrs[i] = 2 * d_amplitudes[i] * (level * d_amplitudes[i] + llrs[i]);
        }
    }

    void send_erasures(const uint8_t* bits, GaussianNoise& noise, float* llrs) const
    {
        noise.fill(llrs, d_bits);
        const float limit = 1 / d_sent.sigma;
        std::transform(bits, bits + d_bits, llrs, llrs, [limit](uint8_t bit, float normal) {
            return static_cast<float>(2 * bit - 1) * (std::abs(normal) > limit ? 0 : certain_llr);
        });
    }

    //! Leaves the noise alone in each silent bit. Silence also deepens a fade, and always erases.
    void remove_signal(const uint8_t* bits, const float* depths, uint64_t piece, float* llrs)
    {
        float gain = d_sent.channel == ChannelModel::bec ? 0 : 1;
        if (d_sent.channel == ChannelModel::rayleigh) {
            gain = 1 / std::sqrt(1 + 1 / (2 * d_sent.sigma * d_sent.sigma));
        } else {
            set_amplitudes(piece, 1);
        }
        const float* const amplitudes = d_amplitudes.data();
        const std::size_t count = d_bits;
        // This multiplies where it could branch, since no processor could predict that branch.
        for (std::size_t i = 0; i < count; ++i) {
            const auto is_silent = static_cast<float>(depths[i] != 0);
            const float mean = static_cast<float>(4 * bits[i] - 2) * amplitudes[i] * amplitudes[i];
            llrs[i] = (llrs[i] - depths[i] * mean) * (1 - is_silent + is_silent * gain);
        }
    }

    void send_four_levels(const uint8_t* bits, GaussianNoise& noise, float* llrs)
    {
        d_samples.resize(d_axes);
        noise.fill(d_samples.data(), d_axes);
        for (std::size_t i = 0; i < d_axes; ++i) {
            const auto level =
                static_cast<float>((2 * bits[2 * i] - 1) * (3 - 2 * bits[2 * i + 1]));
            d_samples[i] += level * d_amplitudes[i];
        }
        kernels::noise_kernels().demap_four_levels(
            d_samples.data(), d_amplitudes.data(), d_axes, llrs);
    }

    const Transmission& d_sent;
    std::size_t d_bits;
    std::size_t d_axes;
    std::vector<float> d_normals;
    std::vector<float> d_amplitudes;
    std::vector<float> d_samples;
};

} // namespace

void send_pieces(const SimulatedCode& code,
                 const Transmission& sent,
                 const std::function<void(const Piece&)>& receive,
                 Silence* silence)
{
    constexpr std::size_t bits_per_row = 32 * kernels::random_lanes;
    constexpr std::size_t group = NoisyChannel::bits_per_group;
    const std::size_t n = code.n();
    const std::size_t k = code.k();
    const std::size_t capacity = words_per_piece(code.n());
    const std::size_t rows = capacity * k / bits_per_row + 1;
    const std::size_t padded_bits = (capacity * n + group - 1) / group * group;
    std::vector<uint64_t> packed(rows * bits_per_row / 64);
    std::vector<uint8_t> messages(capacity * k);
    std::vector<uint8_t> codewords(padded_bits);
    AlignedVector<float> llrs(padded_bits);
    NoisyChannel channel(sent, padded_bits);
    std::vector<float> depths(silence != nullptr ? padded_bits : 0);
    std::vector<Lot> lots(silence != nullptr ? capacity : 0);

    const uint64_t end = sent.first_word + sent.words;
    for (uint64_t word = sent.first_word; word < end;) {
        // Always the whole piece, since a word's last symbol may hold bits of the next word.
        const uint64_t piece = word / capacity;
        kernels::RandomState source = kernels::seeded_state(sent.seed, message_stream(piece));
        kernels::noise_kernels().draw_rows(
            source, rows, reinterpret_cast<uint32_t*>(packed.data()));
        kernels::bit_kernels().unpack(packed.data(), 0, 1, capacity * k, messages.data());
        code.encode(messages.data(), capacity, codewords.data());
        if (silence != nullptr) {
            silence->choose(silence_stream(piece), capacity, depths.data(), lots.data());
        }
        if (sent.own_channel) {
            sent.own_channel(codewords.data(), capacity, piece, llrs.data());
        } else {
            channel.send(
                codewords.data(), silence != nullptr ? depths.data() : nullptr, piece, llrs.data());
        }

        const std::size_t skipped = word % capacity;
        const std::size_t words = std::min<uint64_t>(capacity - skipped, end - word);
        receive({ messages.data() + skipped * k,
                  codewords.data() + skipped * n,
                  llrs.data() + skipped * n,
                  words,
                  silence != nullptr ? lots.data() + skipped : nullptr });
        word += words;
    }
}

} // namespace gr::ordept
