"""From a network to its steady state: packing, the equations, the march, Newton and stability."""
