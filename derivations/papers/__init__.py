"""The papers that ship with `workings`. Each module or package here has a `paper`."""

NAMES = ("cardell_kanouse", "romero_severson", "srivenkataramana_rao", "cdc_logistic", "rapatski")
