"""The live dashboard. It holds no solver logic: it shows the events of `sscwlp.solve`."""
