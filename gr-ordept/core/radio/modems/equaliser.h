// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ordept/api.h>

#include <cstddef>
#include <vector>

namespace gr::ordept::radio {

//! For each group, writes how alike its symbols' magnitudes are: their squared mean over their mean
//! square. That is 2/π for Gaussian noise and 1 for two clean levels. One level alone gives 0.
ORDEPT_API void measure_evenness(const float* symbols, std::size_t groups, float* evenness);

/*!
 * Writes the weighted sum of the `features` and a constant that comes closest to the `targets`.
 *
 * Each group gets its own least-squares fit. In that, the groups around it count by their `weights`
 * times the `window`, whose middle is at the group itself. The window ends where its burst does.
 */
ORDEPT_API void fit_groups(const std::vector<const float*>& features,
                           const float* targets,
                           const float* weights,
                           std::size_t bursts,
                           std::size_t groups_each,
                           const std::vector<float>& window,
                           float* fitted);

} // namespace gr::ordept::radio
