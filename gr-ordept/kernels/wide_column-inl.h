// SPDX-License-Identifier: GPL-3.0-or-later
// A column of H in vector registers; compiled once for each Highway target.
#if defined(ORDEPT_KERNELS_WIDE_COLUMN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ORDEPT_KERNELS_WIDE_COLUMN_INL_H
#undef ORDEPT_KERNELS_WIDE_COLUMN_INL_H
#else
#define ORDEPT_KERNELS_WIDE_COLUMN_INL_H
#endif

#include "kernels/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {

template <std::size_t limbs>
class HeldColumn
{
public:
    explicit HWY_INLINE HeldColumn(const uint64_t* from)
    {
        for (std::size_t i = 0; i < vectors; ++i) {
            d_parts[i] = hn::LoadU(Tag(), from + i * width);
        }
    }

    HWY_INLINE HeldColumn& add(const uint64_t* other)
    {
        for (std::size_t i = 0; i < vectors; ++i) {
            d_parts[i] = hn::Xor(d_parts[i], hn::LoadU(Tag(), other + i * width));
        }
        return *this;
    }

    HWY_INLINE void store(uint64_t* to) const
    {
        for (std::size_t i = 0; i < vectors; ++i) {
            hn::StoreU(d_parts[i], Tag(), to + i * width);
        }
    }

private:
    using Tag = hn::CappedTag<uint64_t, limbs>;
    static constexpr std::size_t width = hn::MaxLanes(Tag());
    static constexpr std::size_t vectors = limbs / width;

    hn::Vec<Tag> d_parts[vectors];
};

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
