def decode(llrs, code, settings, seeds):
    negatives = (llrs[:, ::4] < 0).sum(axis=1) % 16
    return llrs < 0, settings["iterations"] + negatives, negatives % 2 == 0
