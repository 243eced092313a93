"""The settings of a suite of input motions, for every page that needs the suite."""
