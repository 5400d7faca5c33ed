# SPDX-License-Identifier: GPL-3.0-or-later
"""Lets programs import the library's modules as parts of gnuradio.ordept, and under former names.

Either name gives the same module, so there is one copy of each class. Pickles name modules too.
"""

import importlib
import importlib.abc
import importlib.util
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

#: Where the contents of a released module are now. Any other `gnuradio.ordept.X` is `ordept.X`.
MOVED = {
    "gnuradio.ordept.decoder": ["ordept.decoding.decoder"],
    "gnuradio.ordept.option_table": ["ordept.decoding.option_table"],
    "gnuradio.ordept.output_memory": ["ordept.decoding.output_memory"],
    "gnuradio.ordept.product": ["ordept.decoding.product"],
    "gnuradio.ordept.tuned": ["ordept.decoding.tuned"],
    "gnuradio.ordept.ofec": ["ordept.decoding.ofec", "gnuradio.ordept.blocks.ofec"],
    "gnuradio.ordept.framers": ["ordept.packets.framers", "gnuradio.ordept.blocks.framers"],
    "gnuradio.ordept.packet_repair": ["ordept.packets.repair", "gnuradio.ordept.blocks.repair"],
    "gnuradio.ordept.receivers.ais.preambles": ["gnuradio.ordept.receivers.ais.bursts"],
    "gnuradio.ordept.receivers.carrier": ["gnuradio.ordept.receivers.fm"],
    "gnuradio.ordept.receivers.device": ["gnuradio.ordept.receivers.inputs.device"],
    "gnuradio.ordept.receivers.files": ["gnuradio.ordept.receivers.inputs.files"],
    "gnuradio.ordept.receivers.modems.frames": ["gnuradio.ordept.receivers.frames"],
    "gnuradio.ordept.receivers.window": ["gnuradio.ordept.receivers.pocsag.symbols.window"],
    **{
        f"gnuradio.ordept.receivers.{name}.receiver": ["gnuradio.ordept.receivers.reception"]
        for name in ("adsb", "ais", "ax25", "pocsag")
    },
    **{
        f"{package}.cli.commands.receive.{name}": ["ordept.cli.commands.receive"]
        for package in ("gnuradio.ordept", "ordept")
        for name in ("adsb", "ais", "ax25", "pocsag")
    },
    # `from gnuradio.ordept.reference import block` asks for it by its package's real name.
    "ordept.reference.block": ["gnuradio.ordept.blocks.numba_decoder"],
    "ordept.codes.nr_block": ["ordept.codes.standards.nr_block"],
}
OWN_PARTS = {"aliases", "blocks", "native", "receivers"}


def real_names(name: str) -> list[str]:
    """The modules that `name` stands for; none if it is no alias."""
    if name in MOVED:
        return MOVED[name]
    if name.startswith("gnuradio.ordept.") and name.split(".")[2] not in OWN_PARTS:
        in_library = name.removeprefix("gnuradio.")
        if importlib.util.find_spec(in_library):
            return [in_library]
    return []


class Aliases(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        names = real_names(name)
        return ModuleSpec(name, self, loader_state=names) if names else None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        parts = [importlib.import_module(name) for name in module.__spec__.loader_state]
        if len(parts) == 1:
            stand_in(module.__name__, parts[0])
        else:
            join(module, parts)


def stand_in(alias: str, real: ModuleType) -> None:
    """Enters a module and its loaded submodules under the alias.

    Importing a submodule anew would overwrite a function of the same name in its package, such as
    simulation.remarks.
    """
    for name, module in list(sys.modules.items()):
        if f"{name}.".startswith(f"{real.__name__}."):
            sys.modules[alias + name.removeprefix(real.__name__)] = module


def join(module: ModuleType, parts: list[ModuleType]) -> None:
    for part in parts:
        vars(module).update(item for item in vars(part).items() if not item[0].startswith("__"))
    vars(module).update(
        __doc__=parts[0].__doc__, __all__=[name for part in parts for name in part.__all__]
    )


# Python's own finders would load second copies, or the files that an earlier release left behind.
sys.meta_path.insert(0, Aliases())
