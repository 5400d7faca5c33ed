// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/soft/coverage.h"

namespace gr::ordept {

//! Whether soft output looks for the close rivals of the decided word, or rests on the codewords
//! that the search has met. An iterative decoder needs no more than those.
enum class Estimate : uint8_t { calibrated, rough };

//! What a search knows of a word once it has weighed every codeword.
struct ExactProbabilities {
    float confidence = 0;
    //! This is empty without the option soft_output.
    std::vector<float> extrinsic;
};

//! An estimate of the codewords that a search did not find.
struct Unlisted {
    double mass;
    //! How many bits they differ from the best candidate in, on average; 0 if unknown.
    float mean_distance;
    //! Unless this is null, nothing needs estimating. It holds until the next word is searched.
    const ExactProbabilities* exact = nullptr;
};

} // namespace gr::ordept
