// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::ordept {

inline constexpr int max_length = 16384;
//! The limit on n-k. For a code whose repeated positions are merged, it holds after merging.
inline constexpr int max_redundancy = 512;
//! Up to this length, a code of any rate is within the limit on n-k.
inline constexpr int max_length_at_any_rate = max_redundancy;

//! A binary matrix, row by row, one bit a byte.
struct BitMatrix {
    std::size_t rows = 0;
    std::size_t columns = 0;
    std::vector<uint8_t> bits;
};

/*!
 * Says that alpha to alpha^2t are roots of every codeword, which allows algebraic decoding.
 * The first bit is the highest power of x. The code may be shortened.
 */
struct BchTraits {
    //! A primitive polynomial with its top term, of degree 2 to 16. Alpha is a root of it.
    uint32_t field_polynomial = 0;
    int t = 0;
    //! Whether the last bit is an overall parity, and no part of the polynomial.
    bool extended = false;
};

/*!
 * A Reed-Solomon code over GF(2^m), whose symbols are sent as m bits each. The first symbol is the
 * highest power of x. With b = alpha^root_step, the roots are b^first_root, b^(first_root+1), ...
 */
struct ReedSolomonForm {
    //! A primitive polynomial with its top term, of degree m from 3 to 10. Alpha is a root of it.
    uint32_t field_polynomial = 0;
    //! The number of roots, which is n-k in symbols.
    int check_symbols = 0;
    int first_root = 1;
    int root_step = 1;
    //! The element that each bit of a symbol stands for, in the order sent. If it is empty, those
    //! are alpha^(m-1) down to 1.
    std::vector<uint16_t> basis;
};

//! What a construction knows about its code beyond the matrix.
struct CodeTraits {
    std::string name;
    //! A proven lower bound on the minimum distance. A short search may raise it.
    int distance_bound = 1;
    //! Empty, or n bits added to every codeword, as a CRC's initial value and final XOR are.
    std::vector<uint8_t> offset;
    std::optional<BchTraits> bch = std::nullopt;
    //! For from_generator(): merge repeated positions, even if the code fits the limits without.
    bool merges_repeats = false;
};

struct CodeTables;
struct Repeats;

/*!
 * An immutable binary block code, safe to share between threads.
 *
 * Copies share their tables. Factories throw std::invalid_argument naming the cause.
 */
class ORDEPT_API Code
{
public:
    using sptr = std::shared_ptr<Code>;

    //! Redundant rows are allowed. Systematic, with the parity as late in the word as it can be.
    static sptr from_parity_check(const BitMatrix& h, const CodeTraits& traits = {});

    //! As from_parity_check(), with row r of H in bit r of each column.
    static sptr from_columns(const std::vector<uint64_t>& columns, const CodeTraits& traits = {});

    /*!
     * Encodes as message times G. A row that depends on earlier rows is dropped.
     *
     * If n-k is past the limit, or the traits ask for it, positions with equal columns are merged
     * into one and those with columns of zeros are left out. A Decoder then searches that shorter
     * code, but all inputs and outputs are still those of the n bits that are sent.
     */
    static sptr from_generator(const BitMatrix& g, const CodeTraits& traits = {});

    /*!
     * The cyclic or shortened cyclic code of x^degree + low_terms: message first, highest
     * power first. With `extended`, the last of the n bits is an overall parity.
     */
    static sptr from_polynomial(int n,
                                int degree,
                                uint64_t low_terms,
                                bool extended = false,
                                const CodeTraits& traits = {});

    /*!
     * The binary form of a Reed-Solomon code, shortened to its last n bits, with the message first.
     * Its decoders correct symbol errors algebraically.
     */
    static sptr
    from_reed_solomon(int n, const ReedSolomonForm& form, const CodeTraits& traits = {});

    int n() const;
    int k() const;
    //! The length of the code that a Decoder searches: n, unless repeated positions are merged.
    int merged_length() const;
    const std::string& name() const;
    //! The minimum distance, or a lower bound on it unless distance_is_exact().
    int distance() const;
    bool distance_is_exact() const;
    //! Whether all codewords, less the offset, have even weight.
    bool is_even() const;
    //! n bits: the codeword of the all-zero message.
    const std::vector<uint8_t>& offset() const;
    //! Where each message bit stands in a codeword; empty if the code is not systematic.
    const std::vector<int>& message_positions() const;

    //! n-k independent rows.
    BitMatrix parity_check() const;
    BitMatrix generator() const;

    //! k bits in and n bits out for each word, one bit a byte. Only the lowest bit counts.
    void encode(const uint8_t* messages, std::size_t words, uint8_t* codewords) const;
    //! The inverse of encode(), on codewords.
    void extract_messages(const uint8_t* codewords, std::size_t words, uint8_t* messages) const;

    //! For the library's own use: the tables of all n positions. Throws if n-k is past the limit.
    const CodeTables& tables() const { return d_repeats ? unmerged_tables() : *d_tables; }
    //! For the library's own use. It is null unless repeated positions are merged.
    const Repeats* repeats() const { return d_repeats.get(); }

private:
    explicit Code(std::shared_ptr<const CodeTables> tables);
    explicit Code(std::shared_ptr<const Repeats> repeats);
    const CodeTables& unmerged_tables() const;

    //! Exactly one of these is set.
    std::shared_ptr<const CodeTables> d_tables;
    std::shared_ptr<const Repeats> d_repeats;
};

} // namespace gr::ordept
