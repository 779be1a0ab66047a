"""Prints the simulated counts of the tutorial, which are kept as `docs/data/cells.csv`.

The genes that are on in each type are those of the myeloid model of Krumsiek and others (2011).
"""

import numpy as np

GENES_ON = {
    "progenitor": "Gata2 Cebpa Pu1",
    "erythrocyte": "Gata1 Fog1 Scl Eklf",
    "megakaryocyte": "Gata1 Fog1 Scl Fli1",
    "monocyte": "Cebpa Pu1 cJun EgrNab",
    "granulocyte": "Cebpa Pu1 Gfi1",
}
HOUSEKEEPING = ["Actb", "Gapdh", "B2m", "Hprt"]
CELLS_A_TYPE = 60
# The mean counts of a gene that is off, of one that is on, and of a housekeeping gene.
OFF, ON, EVERYWHERE = 0.2, 3, 20


def main() -> None:
    draw = np.random.default_rng(0)
    factors = list(dict.fromkeys(" ".join(GENES_ON.values()).split()))
    print("cell", "cell_type", *factors, *HOUSEKEEPING, sep=",")
    for number, name in enumerate(list(GENES_ON) * CELLS_A_TYPE, 1):
        rates = [ON if gene in GENES_ON[name].split() else OFF for gene in factors]
        depth = draw.lognormal(0, 0.4)
        counts = draw.poisson(depth * np.array(rates + [EVERYWHERE] * len(HOUSEKEEPING)))
        print(f"c{number}", name, *counts, sep=",")


if __name__ == "__main__":
    main()
