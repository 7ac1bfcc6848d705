"""Running every night: `ekijo serve` and the deployments."""
