"""Scale functions by mpmath, from closed-form transforms. Shares no code with riskcore."""

import mpmath as mp


def claim_transform(law, s):
    """E exp(-s Y) for Re s > 0."""
    match law["law"]:
        case "exponential":
            return law["rate"] / (law["rate"] + s)
        case "gamma" | "erlang":
            return (1 + s / law["rate"]) ** -mp.mpf(law["shape"])
        case "hyperexponential":
            total = mp.fsum(law["weights"])
            pairs = zip(law["weights"], law["rates"], strict=True)
            return mp.fsum(mp.mpf(w) * r / (r + s) for w, r in pairs) / total
        case "phase_type":
            matrix, size = mp.matrix(law["generator"]), len(law["initial"])
            ends = mp.lu_solve(s * mp.eye(size) - matrix, -matrix * mp.ones(size, 1))
            return mp.fdot(law["initial"], ends) / mp.fsum(law["initial"])
        case "pareto":
            z = s * law["scale"]
            return law["shape"] * mp.exp(z) * mp.expint(mp.mpf(law["shape"]) + 1, z)
        case "weibull" if law["shape"] == 0.5:
            root = 1 / (2 * mp.sqrt(s * law["scale"]))
            return mp.sqrt(mp.pi) * root * mp.exp(root**2) * mp.erfc(root)
        case "weibull" if law["shape"] == 2:
            z = s * law["scale"] / 2
            return 1 - mp.sqrt(mp.pi) * z * mp.exp(z**2) * mp.erfc(z)
        case "lognormal":  # the trapezoid rule, on a ray along which nothing oscillates
            step, sigma, turn = mp.mpf(1) / 12, mp.mpf(law["sigma"]), mp.arg(s)
            size, total = abs(s) * mp.exp(law["mu"]), 0
            for k in range(-170, 171):
                z = k * step
                total += mp.exp(-size * mp.exp(sigma * z) - (z - 1j * turn / sigma) ** 2 / 2)
            total *= step / mp.sqrt(2 * mp.pi)
            return total if turn else total.real
        case "mixture":
            pairs = zip(law["weights"], law["parts"], strict=True)
            return mp.fsum(w * claim_transform(part, s) for w, part in pairs) / mp.fsum(
                law["weights"]
            )
    raise NotImplementedError(law)


def mean(law):
    match law["law"]:
        case "pareto":
            return law["scale"] / (mp.mpf(law["shape"]) - 1)
        case "weibull":
            return law["scale"] * mp.gamma(1 + 1 / mp.mpf(law["shape"]))
        case "lognormal":
            return mp.exp(law["mu"] + mp.mpf(law["sigma"]) ** 2 / 2)
    return -mp.diff(lambda s: claim_transform(law, s), 0)


def _power(model, s):
    """The claims' part of kappa for a scale of 1, in a model with infinitely many claims."""
    alpha, start = mp.mpf(model["alpha"]), mp.mpf(model.get("tempering", 0))
    if model["kind"] == "stable":
        return s**alpha
    if alpha == 0:
        return s / start - mp.log(1 + s / start)
    if alpha == 1:
        return (s + start) * mp.log(1 + s / start) - s
    tangent = start**alpha + alpha * start ** (alpha - 1) * s
    return mp.gamma(-alpha) * ((s + start) ** alpha - tangent)


def exponent(model):
    """kappa, as a function of s."""
    variance = mp.mpf(model.get("sigma", 0)) ** 2
    if model["kind"] in ("stable", "tempered_stable"):
        return lambda s: (
            model["drift"] * s + variance * s**2 / 2 + model["scale"] * _power(model, s)
        )
    if model["kind"] == "brownian":
        return lambda s: model["drift"] * s + variance * s**2 / 2
    return lambda s: (
        model["premium"] * s
        + variance * s**2 / 2
        + model["intensity"] * (claim_transform(model["claims"], s) - 1)
    )


def invert(transform, x, shift=0, digits=20):
    """The inverse Laplace transform at x of a function without singularities right of `shift`."""
    with mp.workdps(digits):
        shifted = mp.invertlaplace(lambda s: transform(s + shift), x, method="cohen")
        return float(shifted * mp.exp(mp.mpf(shift) * x))


def w(model, discount, x, shift, derivative=0):
    """W or W' at x > 0; `shift` is any number not below Phi."""
    kappa = exponent(model)
    start = (
        0
        if model["kind"] != "cramer_lundberg" or model.get("sigma")
        else 1 / mp.mpf(model["premium"])
    )
    return invert(lambda s: s**derivative / (kappa(s) - discount) - derivative * start, x, shift)


def ruin(model, x, digits=30):
    """The probability of ruin under a positive drift."""
    kappa = exponent(model)

    def transform(s):
        if "drift" in model:
            return 1 / s - model["drift"] / kappa(s)
        return 1 / s - (model["premium"] - model["intensity"] * mean(model["claims"])) / kappa(s)

    return invert(transform, x, digits=digits)


def w_with_atoms(premium, intensity, sizes, weights, discount, x, derivative=0):
    """The exact series over the number of claims, for a law of a few atoms and no Brownian term."""
    with mp.workdps(80):
        growth, total, n = (mp.mpf(intensity) + discount) / premium, 0, 0
        sums = {mp.mpf(0): mp.mpf(1)}
        while sums:
            for place, weight in sums.items():
                t = x - place
                terms = (
                    mp.binomial(derivative, k)
                    * growth ** (derivative - k)
                    * t ** (n - k)
                    / mp.factorial(n - k)
                    for k in range(min(derivative, n) + 1)
                )
                total += (
                    weight
                    * (-mp.mpf(intensity) / premium) ** n
                    * mp.exp(growth * t)
                    * mp.fsum(terms)
                )
            longer = {}
            for place, weight in sums.items():
                for size, share in zip(sizes, weights, strict=True):
                    if place + size <= x:
                        longer[place + size] = longer.get(place + size, 0) + weight * share
            sums, n = longer, n + 1
        return float(total / premium)
