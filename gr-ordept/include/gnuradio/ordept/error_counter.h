// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ordept/api.h>

#include <cstdint>

namespace gr::ordept {

struct ErrorCounts {
    uint64_t bits = 0;
    uint64_t bit_errors = 0;
    uint64_t words = 0;
    uint64_t word_errors = 0;

    //! Both are 0 before the first word.
    double ber() const { return share(bit_errors, bits); }
    double bler() const { return share(word_errors, words); }

private:
    static double share(uint64_t part, uint64_t whole)
    {
        return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
    }
};

/*!
 * Compares two streams of one bit a byte, in whole words.
 *
 * Its optional outputs give the BER and the BLER after each word. Port "counts" publishes a
 * dictionary of the ErrorCounts and both rates, and any message on port "reset" clears them.
 */
class ORDEPT_API error_counter_bf : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<error_counter_bf>;

    static constexpr int max_window = 100'000'000;

    /*!
     * \param word_length bits a word
     * \param window count only this many of the latest words; 0 counts all
     * \param report_every words between messages; 0 sends none
     */
    static sptr make(int word_length, int window = 0, int report_every = 1000);

    //! Both are safe while it runs. A reset keeps the word alignment.
    virtual ErrorCounts counts() const = 0;
    virtual void reset() = 0;
};

} // namespace gr::ordept
