"""The peer at plant scale: Leiden clustering (Traag, Waltman and van Eck, 2019), set to chase efficacy."""

import igraph
import leidenalg
import numpy as np

from cellstudio.model import Layout, Shop


def leiden(shop: Shop, seed: int = 1) -> Layout:
    """The bipartite constant Potts model at resolution L / (1 + L), with three updates of L from 0.4."""
    rows = len(shop.machines)
    machine_of, part_of = shop.marks
    graph = igraph.Graph(n=rows + len(shop.parts), edges=np.column_stack([machine_of, rows + part_of]))
    graph.vs["type"] = [0] * rows + [1] * len(shop.parts)
    layouts, efficacy = [], 0.4
    for _ in range(3):
        layers = leidenalg.CPMVertexPartition.Bipartite(graph, resolution_parameter_01=efficacy / (1 + efficacy))
        optimiser = leidenalg.Optimiser()
        optimiser.set_rng_seed(seed)
        optimiser.optimise_partition_multiplex(layers, layer_weights=[1, -1, -1])
        cells = np.array(layers[0].membership)
        layouts.append(Layout(shop, cells[:rows], cells[rows:]))
        efficacy = float(layouts[-1].measures.efficacy)
    return max(layouts, key=lambda layout: layout.measures.efficacy)
