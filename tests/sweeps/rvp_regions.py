"""How near the continuation from five input regions comes to the exact pole, at β = 4."""

import secondsheet as ss

REGIONS = [
    (0.05 + 0.05j, 0.45 + 0.3j),
    (0.05 + 0.35j, 0.45 + 0.6j),
    (0.05 + 0.65j, 0.45 + 0.9j),
    (0.05 + 1.1j, 0.45 + 1.35j),
    (0.05 + 1.4j, 0.45 + 1.65j),
]
# The coupling, and the pole's κ = √(1+t) from √t = 0.835621765024i and 0.43233502548i.
EXACT = {8: (1 - 0.835621765024**2) ** 0.5, 1: -((1 - 0.43233502548**2) ** 0.5)}

print("| Im √t | c = 8 | c = 8, symmetric | c = 1 | c = 1, symmetric |\n|---|---|---|---|---|")
for low, high in REGIONS:
    cells = [f"{low.imag:g} to {high.imag:g}"]
    for c, kappa in EXACT.items():
        exact = ss.PadePole(kappa, [])
        for symmetric in (False, True):
            pole = ss.rvp_pole(ss.Model(beta=4, c=c), (low, high), symmetric=symmetric)
            sheet = "" if pole.sheet == exact.sheet else ", wrong sheet"
            cells.append(f"{abs(pole.sqrt_t - exact.sqrt_t):.0e} ({pole.spread:.0e}){sheet}")
    print(f"| {' | '.join(cells)} |", flush=True)
