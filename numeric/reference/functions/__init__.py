"""The functions of the notation, with SymPy's conventions and principal branches."""
