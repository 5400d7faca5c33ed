// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/packets/hdlc_stream.h"
#include "core/soft/chance.h"

#include <array>
#include <vector>

namespace gr::ordept::hdlc {

/*!
 * Repairs frames by flipping channel symbols, within the false-accept bound.
 *
 * A wrong symbol can change the bit stuffing or a flag, so a frame is no word of a block code.
 * Instead a *walk* sets out from every place where a frame may start, with a list of hypotheses.
 * Each is a deframer that assumes its own set of wrong symbols. At a weak symbol it forks, as long
 * as the bound can afford the flips. That also limits the list, and ends a walk on noise at once.
 */
class Search
{
public:
    Search(const Stream& stream, const HdlcSettings& settings);

    //! Appends the frames that close before `end`. Of overlapping ones the likeliest counts.
    void advance(Position end, std::vector<HdlcFrame>& frames);
    //! Gives up on all that would overlap a frame that closed at `end`.
    void skip_to(Position end);
    //! The start of the earliest frame that may yet be found.
    Position earliest_start() const;

private:
    //! More flips than this would need a bound above 0.01 and erasures for all of them.
    static constexpr std::size_t max_flips = 8;

    struct Hypothesis {
        //! What its flips do to the bits from the walk's position on.
        uint64_t errors = 0;
        Destuffer destuffer;
        //! The sum of the flipped symbols' magnitudes.
        float weight = 0;
        uint32_t flip_count = 0;
        //! Counted from the walk's start.
        std::array<int32_t, max_flips> flips{};
    };

    struct Walk {
        Position start = 0;
        Position position = 0;
        //! The scale and the limit were taken from the symbols up to here.
        Position measured = 0;
        float llr_scale = 0;
        float max_weight = 0;
        std::vector<Hypothesis> hypotheses;
    };

    struct Repair {
        HdlcFrame frame;
        Position end;
    };

    bool may_start_at(Position start) const;
    void open_walk(Position start);
    void walk_to(Walk& walk, Position end);
    ChanceBound chance_bound(Position start, Position end) const;
    void set_limit(Walk& walk, Position end) const;
    void fork(Walk& walk, Position count) const;
    bool take_bits(const Walk& walk, Hypothesis& hypothesis, unsigned bits, Position count);
    void offer(const Walk& walk, const Hypothesis& hypothesis, Position end);

    const Stream& d_stream;
    const HdlcSettings d_settings;
    const LineDecoder d_line;
    //! The symbols before a frame that its opening flag depends on.
    const Position d_lead_in;
    //! From the start of the shortest frame to the sixth one of its closing flag.
    const Position d_min_symbols;
    //! For each way in which a flag can be wrong, the symbols of the lead-in that alone cause it.
    std::array<uint32_t, 256> d_flag_causes{};
    Position d_next_start = 0;
    std::vector<Walk> d_walks;
    std::vector<Repair> d_repairs;
};

} // namespace gr::ordept::hdlc
