"""Signal processing: series, Fourier and response spectra, orbits and intensities."""
