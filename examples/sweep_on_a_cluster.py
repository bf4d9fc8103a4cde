"""How hot does the boiler wall's worst tube run as its feed flow falls? Solved on a Dask cluster."""

from pathlib import Path

from distributed import Client, LocalCluster

import hydronet as hn

# Each worker imports this file again, and must not start a cluster of its own.
if __name__ == "__main__":
    network = hn.load(Path(__file__).parents[1] / "models" / "once_through_wall.toml")
    # For a cluster that is already running, write Client("tcp://its-address:8786").
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        table = hn.sweep(
            network,
            {"separator.pressure [MPa]": [14, 18], "feed.inflow [kg/s]": [70, 80, 90, 100]},
            report="wall.highest_outlet_temperature",
            executor=client.get_executor(),
        )
    print(table)
