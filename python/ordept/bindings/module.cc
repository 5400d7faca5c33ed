// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

PYBIND11_MODULE(_ordept, module)
{
    using namespace gr::ordept::bindings;

    bind_code(module);
    bind_weights(module);
    bind_decoder(module);
    bind_product(module);
    bind_ofec(module);
    bind_simulation(module);
    bind_packet_repair(module);
    bind_fm(module);
    bind_framers(module);
    bind_adsb(module);
    bind_ais(module);
    bind_modems(module);
}
