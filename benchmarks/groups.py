"""An SEIR model of any number of groups, all in contact, whose R0 is known without the library."""

import numpy as np


def contacts(groups: int) -> np.ndarray:
    return np.round(np.random.default_rng(0).uniform(0.1, 1, (groups, groups)) / groups, 4)


def expected_r0(groups: int) -> float:
    return float(np.abs(np.linalg.eigvals(contacts(groups))).max() * 0.2 / (0.21 * 0.11))


def paper_file(groups: int) -> str:
    """Four states a group."""
    rates = {f"b{i}_{j}": rate for (i, j), rate in np.ndenumerate(contacts(groups))}
    rates |= {"sigma": 0.2, "gamma": 0.1, "mu": 0.01}
    lines = ["format: 1", f"parameters: [{', '.join(rates)}]", "models:", "  printed:", "    equations:"]
    for i in range(groups):
        force = " + ".join(f"b{i}_{j}*I{j}" for j in range(groups))
        lines += [
            f"      S{i}: mu - S{i}*({force}) - mu*S{i}",
            f"      E{i}: S{i}*({force}) - (sigma + mu)*E{i}",
            f"      I{i}: sigma*E{i} - (gamma + mu)*I{i}",
            f"      R{i}: gamma*I{i} - mu*R{i}",
        ]
    lines += [f"    infected: [{', '.join(f'E{i}, I{i}' for i in range(groups))}]", "scenarios:", "  base:"]
    lines += [f"    parameters: {{{', '.join(f'{name}: {rate}' for name, rate in rates.items())}}}"]
    return "\n".join(
        [*lines, f"claims: [{{id: r0, quantity: r0, scenario: base, printed: {expected_r0(groups):.4f}}}]"]
    )
