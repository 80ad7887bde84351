"""The modules of `pynini.lib`."""


def __getattr__(name: str) -> object:
    if name in ("edit_transducer", "features", "paradigms", "rule_cascade", "stringfile"):
        raise ModuleNotFoundError(f"wmta.pynini leaves out the module pynini.lib.{name}")
    raise AttributeError(name)
