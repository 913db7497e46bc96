"""Small detectors, each of which looks for one kind of fault and returns findings."""
