"""Match the bins of a list without coordinates to the bays of a drawing."""
