"""The classes of `secondsheet.qcd`."""
